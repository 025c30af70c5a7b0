import type { GaussianSplattingMaterial } from "@babylonjs/core/Materials/GaussianSplatting/gaussianSplattingMaterial.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { transmissionTargetOf } from "../../../content/babylon/gltf.js";
import {
  type HostListName,
  hostsOwnObjects,
  isCachedByBabylon,
  listNameOf,
  listOf,
  removeFromHost,
  texturesHeldBy,
} from "../../../content/babylon/host-lists.js";
import { removeFromRootNodes } from "../../../content/babylon/meshes.js";
import { freeFramebufferWith } from "../../../content/babylon/textures.js";
import { exempt } from "../../../content/kinds/exempt.js";
import type { GltfFeature } from "./feature.js";

/**
 * Some extensions make objects that the loader does not list, and leaves in the host: the node that turns an area
 * light, a splat's material, or a texture that is computed from others.
 */
export const strays: GltfFeature = ({ load: { host } }) => {
  // A texture is announced before its constructor has finished.
  const observer = exempt(
    host.onNewTextureAddedObservable.add((texture) => queueMicrotask(() => freeFramebufferWith(texture))),
  );
  return { afterLoader: takeStrays, finish: () => observer.remove() };
};

function takeStrays(container: AssetContainer): void {
  const { scene: host, meshes, lights, skeletons, morphTargetManagers } = container;
  const take = (name: HostListName, found: readonly object[]) => {
    const listed = new Set(listOf(container, name));
    const unlisted = [...new Set(found)].filter((object) => !listed.has(object));
    removeFromHost(host, name, unlisted);
    listOf(container, name).push(...unlisted);
  };
  const nodes = [...(meshes[0]?.getDescendants() ?? []), ...host.meshes.filter((mesh) => isViewOf(meshes, mesh))];
  for (const name of ["transformNodes", "meshes"] as const) {
    take(
      name,
      nodes.filter((node) => listNameOf(node) === name),
    );
  }
  for (const node of nodes) if (!node.parent) removeFromRootNodes(node);
  take(
    "geometries",
    meshes.flatMap((mesh) => (mesh as Mesh).geometry ?? []),
  );
  const hostWide = hostsOwnObjects(host).add(transmissionTargetOf(host));
  const isOwn = (object: object) => !hostWide.has(object) && !isCachedByBabylon(object);
  take("materials", meshes.flatMap<Material>((mesh) => mesh.material ?? []).filter(isOwn));

  // The loader also lists those that it has computed others from, and disposed.
  container.textures = container.textures.filter((texture) => texture.getScene());
  const sampled = container.materials.flatMap((material) => material.getActiveTextures());
  const textures = [...sampled, ...texturesHeldBy([...skeletons, ...morphTargetManagers, ...lights, ...meshes])].filter(
    isOwn,
  );
  take("textures", textures);
  take(
    "proceduralTextures",
    textures.filter((texture) => listOf(host, "proceduralTextures").includes(texture)),
  );
}

/** A cloud of splats is drawn through one hidden mesh for each camera. */
function isViewOf(clouds: readonly AbstractMesh[], { material }: AbstractMesh): boolean {
  const cloud = (material as Partial<GaussianSplattingMaterial> | null)?.getSourceMesh?.();
  return !!cloud && clouds.includes(cloud);
}
