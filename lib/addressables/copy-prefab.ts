import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import { addToHost } from "../formats/host-lists.js";
import type { SceneContent } from "../formats/scene-content.js";
import type { PrefabInstance } from "./types.js";

type PrefabCopy = Pick<PrefabInstance, "rootNodes" | "skeletons" | "animationGroups" | "dispose">;

/** Instantiates a container, and tells which copy is of which node. Babylon's instanced meshes do not say. */
function instantiate(container: AssetContainer) {
  const copies = new Map<unknown, Node>();
  const observers = container.getNodes().map((node) => node.onClonedObservable.add((copy) => copies.set(node, copy)));
  try {
    return { entries: container.instantiateModelsToScene((name) => name, false), copies };
  } finally {
    for (const observer of observers) observer.remove();
  }
}

/** Gives a copy what Babylon's clone leaves out. */
function completeMesh(source: Mesh, copy: Mesh, copies: Map<unknown, Node>): void {
  for (const { distanceOrScreenCoverage, mesh } of source.getLODLevels()) {
    copy.addLODLevel(distanceOrScreenCoverage, (copies.get(mesh) as Mesh | undefined) ?? null);
  }
  if (!source.hasThinInstances) return;
  // Their matrices live in the geometry, which therefore cannot be shared.
  copy.makeGeometryUnique();
  const matrices = source.thinInstanceGetWorldMatrices().flatMap((matrix) => [...matrix.asArray()]);
  copy.thinInstanceSetBuffer("matrix", new Float32Array(matrices));
}

function copyParticles(source: IParticleSystem, emitter: Node): IParticleSystem {
  // Babylon's clone would download the texture again by its name, and its dispose would free the shared one.
  const { particleTexture } = source;
  source.particleTexture = null;
  const copy = source.clone(source.name, emitter)!;
  source.particleTexture = copy.particleTexture = particleTexture;
  const dispose = copy.dispose.bind(copy);
  copy.dispose = () => {
    copy.particleTexture = null;
    dispose();
  };
  return copy;
}

/** Puts a copy of a prefab's meshes and transform nodes, with what hangs on them, in its host. */
export function copyPrefab({ container, host }: SceneContent): PrefabCopy {
  // Outside the host, materials would miss changes to its fog and lights.
  addToHost(host, "materials", container.materials);
  addToHost(host, "multiMaterials", container.multiMaterials);
  const { entries, copies } = instantiate(container);
  const rootNodes = [...entries.rootNodes] as TransformNode[];
  const nodes = rootNodes.flatMap((root) => [root, ...root.getDescendants()]);
  for (const [source, copy] of copies as Map<Node, Node>) {
    copy.id = source.id;
    if ("getLODLevels" in source) completeMesh(source as Mesh, copy as Mesh, copies);
  }
  const morphTargetManagers = [...copies.values()].flatMap((copy) => (copy as Mesh).morphTargetManager ?? []);
  const particleSystems = container.particleSystems.flatMap((source) => {
    const emitter = copies.get(source.emitter);
    return emitter ? copyParticles(source, emitter) : [];
  });
  const skeletons = [...entries.skeletons];
  const animationGroups = [...entries.animationGroups];
  const dispose = () => {
    for (const part of [...animationGroups, ...particleSystems]) part.dispose();
    for (const skeleton of skeletons) for (const target of [skeleton, ...skeleton.bones]) host.stopAnimation?.(target);
    // Each node, because the application may have moved some out from under the roots.
    for (const node of nodes.toReversed()) if (!node.isDisposed()) node.dispose();
    for (const part of [...skeletons, ...morphTargetManagers]) part.dispose();
  };
  return { rootNodes, skeletons, animationGroups, dispose };
}
