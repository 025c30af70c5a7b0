// What goes with a node when it moves to another owner. A kind of object that hangs on nodes gets a line here.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { PhysicsConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { soundAnchorOf } from "../babylon/audio.js";
import { pipelinesOf, postProcessesOf } from "../babylon/effects.js";
import { isTexture, listNameOf, texturesHeldBy } from "../babylon/host-lists.js";
import { kindOf, resourcesUsedBy } from "../kinds/all-kinds.js";
import { ACTION_MANAGERS } from "../kinds/animations.js";
import { isPlainNode } from "../kinds/nodes.js";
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
  const used = allResourcesOf([...nodes, ...attachments]);
  const probes = (host.reflectionProbes ?? []).filter((probe) => used.has(probe.cubeTexture));
  const animated = new Set<unknown>([...nodes, ...partsOfRigs(nodes as Mesh[])]);
  const groups = host.animationGroups.filter((group) =>
    group.targetedAnimations.some(({ target }) => animated.has(target)),
  );
  return withHandles(new Set([...used, ...probes, ...groups]), candidates);
}

/** The same for something that is not a node: the textures and materials that it uses, and the handles to those. */
export function resourcesOfObject(thing: object, candidates: readonly object[]): object[] {
  return withHandles(allResourcesOf([thing]), candidates);
}

const withHandles = (resources: ReadonlySet<object>, candidates: readonly object[]) => [
  ...resources,
  ...candidates.filter((thing) => resources.has(subjectOf(thing)!)),
];

/** What these things use, what that uses in turn, and the textures that Babylon has made for any of them. */
function allResourcesOf(things: readonly object[]): Set<object> {
  const found = new Set(things);
  for (const thing of found) {
    const hasOwnTextures = thing instanceof TransformNode ? !isPlainNode(thing) : !isTexture(thing);
    const used = [...resourcesUsedBy(thing), ...(hasOwnTextures ? texturesHeldBy([thing]) : [])];
    // A node moves only with its parent, and an action manager only as an attachment.
    for (const each of used) if (!(each instanceof Node) && kindOf(each) !== ACTION_MANAGERS) found.add(each);
  }
  for (const thing of things) found.delete(thing);
  return found;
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

/** The bones and morph targets of these meshes, which animations name in place of the mesh. */
function partsOfRigs(meshes: readonly Mesh[]): object[] {
  return meshes.flatMap(({ skeleton, morphTargetManager: morphs }) => [
    ...(skeleton?.bones ?? []),
    ...Array.from({ length: morphs?.numTargets ?? 0 }, (_, at) => morphs!.getTarget(at)),
  ]);
}
