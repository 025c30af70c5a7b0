import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { SpotLight } from "@babylonjs/core/Lights/spotLight.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.pure.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.pure.js";
import type { Node } from "@babylonjs/core/node.js";
import { postProcessesOf } from "./babylon-internals.js";
import type { ListName } from "./host-lists.js";
import { ownerOf, share, transfer } from "./ownership.js";
import { SceneContent } from "./scene-content.js";

/** Contents that stand for the application: each keeps alive what one node brought along from a scene. */
const keepers = new WeakSet<SceneContent>();

export function contentOwning(node: Node): SceneContent | null {
  const owner = ownerOf(node);
  return owner && !keepers.has(owner) ? owner : null;
}

/** Makes a node a root, where it stands in the world. */
export function detach(node: Node): void {
  if (node instanceof TransformNode) return void node.setParent(null);
  const { position } = node as { position?: Camera["position"] };
  if (position && node.parent) position.copyFrom(node.computeWorldMatrix(true).getTranslation());
  node.parent = null;
}

/** Gives a node and its descendants to a scene, or with `null` to the application. */
export function moveNode(node: Node, to: SceneContent | null): void {
  const family = [node, ...node.getDescendants()];
  const levelsOfDetail = family.flatMap((member) => ("getLODLevels" in member ? (member as Mesh).getLODLevels() : []));
  const nodes = [...new Set([...family, ...levelsOfDetail.flatMap(({ mesh }) => mesh ?? [])])];
  const heir = to ?? keeperOf(nodes);
  if (node.parent && ownerOf(node.parent) !== to) detach(node);
  moveNodes(nodes, heir);
}

function keeperOf(nodes: Node[]): SceneContent {
  const keeper = SceneContent.empty(nodes[0]!.getScene());
  keepers.add(keeper);
  keeper.enter();
  let alive = nodes.length;
  for (const node of nodes) node.onDisposeObservable.addOnce(() => void (--alive === 0 && keeper.dispose()));
  return keeper;
}

function listFor(node: Node): ListName | null {
  if (node instanceof TransformNode) return node instanceof AbstractMesh ? "meshes" : "transformNodes";
  if ("getProjectionMatrix" in node && "viewport" in node) return "cameras";
  return "canAffectMesh" in node ? "lights" : null;
}

/** Moves exactly these nodes, with what is attached to them, and shares the resources that they use. */
export function moveNodes(nodes: readonly Node[], to: SceneContent): void {
  const inList = <T extends Node>(name: ListName) => nodes.filter((node) => listFor(node) === name) as T[];
  const meshes = inList<AbstractMesh>("meshes");
  const lights = inList<Light>("lights");
  const moved = new Set<unknown>(nodes);
  const shareAll = (name: ListName, items: (object | null | undefined)[]) => {
    for (const item of new Set(items)) if (item) share(name, item, to);
  };
  const owners = [...new Set(nodes.map(ownerOf))].flatMap((owner) => owner?.container ?? []);

  const attached = {
    particleSystems: owners.flatMap((from) => from.particleSystems).filter(({ emitter }) => moved.has(emitter)),
    lensFlareSystems: owners
      .flatMap((from) => from.lensFlareSystems)
      .filter((flares) => moved.has(flares.getEmitter())),
    sounds: owners.flatMap((from) => from.sounds ?? []).filter((sound) => moved.has(soundAnchors.get(sound))),
    postProcesses: inList<Camera>("cameras").flatMap(postProcessesOf).filter(ownerOf),
    actionManagers: meshes.flatMap((mesh) => mesh.actionManager ?? []).filter(ownerOf),
  };
  const outermost = meshes.flatMap((mesh) => mesh.material ?? []);
  const multiMaterials = outermost.filter((material): material is MultiMaterial => "subMaterials" in material);
  const materials = outermost.flatMap((material) => (material as MultiMaterial).subMaterials ?? material);
  shareAll("multiMaterials", multiMaterials);
  shareAll("materials", materials);
  shareAll("textures", [
    ...[...new Set(materials)].flatMap((material: Material | null) => material?.getActiveTextures()),
    ...lights.map((light) => (light as SpotLight).projectionTexture),
    ...lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])].map((one) => one.getShadowMap())),
    ...attached.particleSystems.flatMap((system) => [system.particleTexture, system.noiseTexture]),
    ...attached.lensFlareSystems.flatMap((system) => system.lensFlares.map((flare) => flare.texture)),
  ]);
  for (const { geometry, skeleton, morphTargetManager: morphs } of meshes as Mesh[]) {
    shareAll("geometries", [geometry]);
    shareAll("skeletons", [skeleton]);
    shareAll("morphTargetManagers", [morphs]);
    for (const bone of skeleton?.bones ?? []) moved.add(bone);
    for (let index = 0; index < (morphs?.numTargets ?? 0); index++) moved.add(morphs?.getTarget(index));
  }
  const groups = owners.flatMap((from) => from.animationGroups);
  shareAll(
    "animationGroups",
    groups.filter((group) => group.targetedAnimations.some(({ target }) => moved.has(target))),
  );

  for (const [name, items] of Object.entries(attached)) transfer(name as ListName, items, to);
  for (const name of ["cameras", "lights", "transformNodes", "meshes"] as const) transfer(name, inList(name), to);
  const { rootNodes } = to.container;
  for (const node of nodes) if (!node.parent && !rootNodes.includes(node)) rootNodes.push(node);
}

/** The node that each loaded sound is attached to. Babylon's sounds do not tell. */
export const soundAnchors = new WeakMap<object, Node>();
