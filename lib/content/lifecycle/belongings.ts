// What goes with a node when it moves to another owner. A new kind of object that hangs on nodes gets a line here.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { PhysicsConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { soundAnchorOf } from "../babylon/audio.js";
import { pipelinesOf, postProcessesOf } from "../babylon/effects.js";
import { listNameOf, texturesHeldBy } from "../babylon/host-lists.js";
import { subjectOf } from "../ownership/subjects.js";

const present = <T>(items: readonly (T | null | undefined)[]): T[] =>
  items.filter((item): item is T => item !== null && item !== undefined);

/**
 * What serves these nodes alone, such as a body or a particle system. It moves with them.
 * @param candidates Owned objects that no node and no list of the host leads to, such as physics aggregates.
 * @param isAtDestination Whether a node that is not moving has the new owner already.
 */
export function attachmentsOf(
  host: Scene,
  nodes: readonly Node[],
  candidates: readonly object[],
  isAtDestination: (node: Node) => boolean,
): object[] {
  const moving = new Set<unknown>(nodes);
  const found = new Set<object>([...nodes.flatMap(heldByNode), ...actingOnNodes(host, moving)]);
  for (const thing of candidates) {
    const followed = subjectOf(thing) ?? soundAnchorOf(thing);
    const { transformNode, body, shape } = thing as Partial<PhysicsAggregate>;
    const isAggregate = moving.has(transformNode) && found.has(body!) && !!shape;
    // A joint to a body that stays behind ends with that body's scene.
    const joined = nodesJoinedBy(thing);
    const isJoint =
      joined.some((node) => moving.has(node)) && joined.every((node) => moving.has(node) || isAtDestination(node));
    if (moving.has(followed) || isAggregate || isJoint) found.add(thing);
  }
  return [...found];
}

/** What these nodes use and other nodes may use too, such as a material. The old and the new owner share it. */
export function resourcesOf(
  host: Scene,
  nodes: readonly Node[],
  attachments: readonly object[],
  candidates: readonly object[],
): object[] {
  const resources = new Set(babylonResourcesOf(host, nodes, attachments));
  return [...resources, ...candidates.filter((thing) => resources.has(subjectOf(thing)!))];
}

/** The same for something that is not a node: the textures and materials that it uses, and the handles to those. */
export function resourcesOfObject(thing: object, candidates: readonly object[]): object[] {
  const materials = present((thing as Partial<MultiMaterial>).subMaterials ?? []);
  const sampled = [thing, ...materials].flatMap((each) => (each as Partial<Material>).getActiveTextures?.() ?? []);
  const resources = new Set<object>([...materials, ...sampled, ...texturesHeldBy([thing])]);
  return [...resources, ...candidates.filter((each) => resources.has(subjectOf(each)!))];
}

function heldByNode(node: Node): object[] {
  const { actionManager, physicsBody, physicsImpostor } = node as Mesh;
  const ofBody = physicsBody ? [physicsBody.getCollisionObservable(), physicsBody.getCollisionEndedObservable()] : [];
  const observers = [...(Object.values(node) as unknown[]), ...ofBody].flatMap((value) =>
    value instanceof Observable ? value.observers : [],
  );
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
    ...pipelinesOf(host).filter(({ cameras }) => cameras.length > 0 && cameras.every((camera) => nodes.has(camera))),
  ];
}

function nodesJoinedBy(constraint: Partial<PhysicsConstraint>): Node[] {
  try {
    const joints = constraint.getBodiesUsingConstraint?.() ?? [];
    return joints.flatMap(({ parentBody, childBody }) => [parentBody.transformNode, childBody.transformNode]);
  } catch {
    // Babylon throws for a constraint that joins nothing yet.
    return [];
  }
}

function babylonResourcesOf(host: Scene, nodes: readonly Node[], attachments: readonly object[]): object[] {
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
