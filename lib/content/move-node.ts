import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.pure.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.pure.js";
import type { Node } from "@babylonjs/core/node.js";
import { carrierOf, postProcessesOf } from "./babylon-internals.js";
import { texturesHeldBy, type ListName } from "./host-lists.js";
import { ownerOf, share, transfer } from "./ownership.js";
import { SceneContent } from "./scene-content.js";

/** Contents that stand for the application: each keeps alive what one node brought along from a scene. */
const keepers = new WeakSet<SceneContent>();

export function contentOwning(node: Node): SceneContent | null {
  const owner = ownerOf(node);
  return owner && !keepers.has(owner) ? owner : null;
}

export const isBone = (node: Node | null): boolean => node?.getClassName() === "Bone";

/** Makes a node a root, where it stands in the world. */
export function detach(node: Node): void {
  if (node instanceof TransformNode) {
    if (!isBone(node.parent)) return void node.setParent(null);
    // `setParent` overlooks the bone's pose, and the mesh that carries the skeleton.
    const { rotationQuaternion } = node;
    const world = node.computeWorldMatrix(true);
    world.decomposeToTransformNode(node.detachFromBone());
    if (!rotationQuaternion) node.rotation = node.rotationQuaternion!.toEulerAngles();
    return;
  }
  const { position } = node as { position?: Camera["position"] };
  if (position && node.parent) position.copyFrom(node.computeWorldMatrix(true).getTranslation());
  node.parent = null;
}

/** Frees these nodes and bones of the children that are not among them. */
export function detachOthers(nodes: ReadonlySet<Node>): void {
  for (const node of nodes) {
    for (const child of node.getDescendants(true)) if (!nodes.has(child) && !isBone(child)) detach(child);
  }
}

/** A node, its descendants, and what hangs on the bones of their skeletons, unless another mesh carries it. */
export function familyOf(node: Node): Node[] {
  const family = new Set([node]);
  for (const member of family) {
    const onBones = ((member as Mesh).skeleton?.bones ?? [])
      .flatMap((bone) => bone.getDescendants(true))
      .filter((child) => !isBone(child) && (carrierOf(child) ?? member) === member);
    for (const child of [...member.getDescendants(true), ...onBones]) family.add(child);
  }
  return [...family];
}

/** Gives a node and its family to a scene, or with `null` to the application. */
export function moveNode(node: Node, to: SceneContent | null): void {
  const family = familyOf(node);
  const heir = to ?? keeperOf(family);
  if ((node.parent && ownerOf(node.parent) !== to) || isBone(node.parent)) detach(node);
  moveNodes(family, heir);
}

function keeperOf(nodes: readonly Node[]): SceneContent {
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

/** Moves these nodes, with their levels of detail and what is attached to them, and shares the resources that they use. */
export function moveNodes(chosen: readonly Node[], to: SceneContent): void {
  const levelsOfDetail = chosen.flatMap((node) => (node as Mesh).getLODLevels?.() ?? []);
  const nodes = [...new Set([...chosen, ...levelsOfDetail.flatMap(({ mesh }) => mesh ?? [])])];
  const inList = <T extends Node>(name: ListName) => nodes.filter((node) => listFor(node) === name) as T[];
  const meshes = inList<Mesh>("meshes");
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
  const materials = [
    ...new Set(outermost.flatMap((material) => (material as MultiMaterial).subMaterials ?? material)),
  ].filter((material) => !!material);
  const textures = [
    ...materials.flatMap((material) => material.getActiveTextures()),
    ...texturesHeldBy([
      ...[...materials, ...lights, ...attached.particleSystems, ...attached.postProcesses],
      ...materials.flatMap((material) => (material as StandardMaterial).imageProcessingConfiguration ?? []),
      ...meshes.flatMap((mesh) => [mesh.morphTargetManager ?? [], mesh.skeleton ?? []].flat()),
      ...lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])]),
      ...attached.lensFlareSystems.flatMap((system) => system.lensFlares),
    ]),
  ];
  shareAll("multiMaterials", multiMaterials);
  shareAll("materials", materials);
  shareAll("textures", textures);
  shareAll(
    "reflectionProbes",
    owners.flatMap((from) => from.reflectionProbes ?? []).filter((probe) => textures.includes(probe.cubeTexture)),
  );
  for (const { geometry, skeleton, morphTargetManager: morphs } of meshes) {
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
