// What goes with a node when it moves to another owner. A new kind of object that hangs on nodes gets a line here.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { PhysicsConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { postProcessesOf, soundAnchorOf } from "./babylon-internals.js";
import { listNameOf, texturesHeldBy } from "./host-lists.js";

export interface Belongings {
  /** What serves these nodes alone, such as a body or a particle system. It moves with them. */
  readonly attachments: Set<object>;
  /** What other nodes may use too, such as a material. The old and the new owner share it. */
  readonly resources: Set<object>;
}

const subjects = new WeakMap<object, object>();

/** Says that one of our own objects, such as a handle or a script's attachment, goes wherever its subject goes. */
export function followSubject(thing: object, subject: object): void {
  subjects.set(thing, subject);
}

export function forgetSubject(thing: object): void {
  subjects.delete(thing);
}

const present = <T>(items: readonly (T | null | undefined)[]): T[] =>
  items.filter((item): item is T => item !== null && item !== undefined);

/** @param candidates Owned objects that no node and no list of the host leads to, such as physics aggregates. */
export function belongingsOf(host: Scene, nodes: readonly Node[], candidates: readonly object[]): Belongings {
  const moving = new Set<unknown>(nodes);
  const attachments = new Set([...nodes.flatMap(heldByNode), ...actingOnNodes(host, moving)]);
  for (const thing of candidates) if (isAttached(thing, moving, attachments)) attachments.add(thing);
  const resources = new Set(resourcesOf(host, nodes, [...attachments]));
  for (const thing of candidates) if (resources.has(subjects.get(thing)!)) resources.add(thing);
  return { attachments, resources };
}

function heldByNode(node: Node): object[] {
  const { actionManager, physicsBody, physicsImpostor } = node as Mesh;
  const observers = Object.values(node).flatMap((value) => (value instanceof Observable ? value.observers : []));
  return present<object>([
    actionManager,
    physicsBody,
    physicsImpostor,
    ...observers,
    ...(listNameOf(node) === "lights" ? ((node as Light).getShadowGenerators()?.values() ?? []) : []),
    ...(listNameOf(node) === "cameras" ? postProcessesOf(node as Camera) : []),
  ]);
}

function actingOnNodes(host: Scene, nodes: ReadonlySet<unknown>): object[] {
  return [
    ...host.particleSystems.filter(({ emitter }) => nodes.has(emitter)),
    ...(host.lensFlareSystems ?? []).filter((flares) => nodes.has(flares.getEmitter())),
    ...host.animatables.filter(({ target }) => nodes.has(target)),
  ];
}

function isAttached(thing: object, nodes: ReadonlySet<unknown>, attachments: ReadonlySet<unknown>): boolean {
  if (nodes.has(subjects.get(thing)) || nodes.has(soundAnchorOf(thing))) return true;
  const aggregate = thing as Partial<PhysicsAggregate>;
  if (nodes.has(aggregate.transformNode) && attachments.has(aggregate.body) && !!aggregate.shape) return true;
  // A joint to a body that stays behind ends with that body's scene.
  const joints = jointsOf(thing);
  return (
    joints.length > 0 &&
    joints.every((joint) => [joint.parentBody, joint.childBody].every((body) => attachments.has(body)))
  );
}

function jointsOf(constraint: Partial<PhysicsConstraint>) {
  try {
    return constraint.getBodiesUsingConstraint?.() ?? [];
  } catch {
    // Babylon throws for a constraint that joins nothing yet.
    return [];
  }
}

function resourcesOf(host: Scene, nodes: readonly Node[], attachments: readonly object[]): object[] {
  const meshes = nodes.filter((node): node is Mesh => listNameOf(node) === "meshes");
  const lights = nodes.filter((node) => listNameOf(node) === "lights");
  const outerMaterials = present(meshes.map((mesh) => mesh.material));
  const materials = present(
    outerMaterials.flatMap<Material | null>((each) => (each as MultiMaterial).subMaterials ?? each),
  );
  const skeletons = present(meshes.map((mesh) => mesh.skeleton));
  const morphs = present(meshes.map((mesh) => mesh.morphTargetManager));

  const imageProcessing = present(materials.map((each) => (each as StandardMaterial).imageProcessingConfiguration));
  const flares = attachments.flatMap((each) => (each as { lensFlares?: object[] }).lensFlares ?? []);
  const textureHolders = [materials, lights, attachments, imageProcessing, skeletons, morphs, flares].flat();
  const textures = [...materials.flatMap((each) => each.getActiveTextures()), ...texturesHeldBy(textureHolders)];
  const probes = (host.reflectionProbes ?? []).filter((probe) => textures.includes(probe.cubeTexture));

  const animated = new Set<unknown>([...nodes, ...partsOfRigs(meshes)]);
  const groups = host.animationGroups.filter((group) =>
    group.targetedAnimations.some(({ target }) => animated.has(target)),
  );
  const geometries = present(meshes.map((mesh) => mesh.geometry));
  const shapes = present(nodes.map((node) => (node as Mesh).physicsBody?.shape));
  return [outerMaterials, materials, textures, probes, geometries, skeletons, morphs, groups, shapes].flat();
}

/** The bones and morph targets of these meshes, which animations name in place of the mesh. */
function partsOfRigs(meshes: readonly Mesh[]): object[] {
  return meshes.flatMap(({ skeleton, morphTargetManager: morphs }) => [
    ...(skeleton?.bones ?? []),
    ...Array.from({ length: morphs?.numTargets ?? 0 }, (_, at) => morphs!.getTarget(at)),
  ]);
}
