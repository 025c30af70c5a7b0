// Babylon makes textures, observers and the like on first use, for objects that may belong to anyone. So a resource that
// a scene has made ends only if nothing that stays uses it. This finds out, by asking as few objects as it can.
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { disposeObserverOf } from "../babylon/container-observers.js";
import { containerOf } from "../babylon/containers.js";
import { listOf } from "../babylon/host-lists.js";
import { helpersOf } from "../babylon/host.js";
import { HostState } from "../host/host-state.js";
import { kindOf, NODES, OBSERVERS, STANDALONE } from "../kinds/all-kinds.js";
import { ACTION_MANAGERS, ANIMATABLES, ANIMATION_GROUPS } from "../kinds/animations.js";
import { AUDIO_NODES, LEGACY_SOUNDS } from "../kinds/audio.js";
import {
  EFFECT_LAYERS,
  FRAME_GRAPHS,
  picturesOf,
  PIPELINES,
  POST_PROCESSES,
  REFLECTION_PROBES,
  RENDERERS,
  SHADOW_GENERATORS,
} from "../kinds/effects.js";
import { isExempt } from "../kinds/exempt.js";
import { type Entry, type Kind, stillAlive } from "../kinds/kind.js";
import { MATERIALS, MULTI_MATERIALS } from "../kinds/materials.js";
import {
  CAMERAS,
  GEOMETRIES,
  hasCode,
  isPlainNode,
  LIGHTS,
  MESHES,
  MORPH_TARGET_MANAGERS,
  SKELETONS,
  TRANSFORM_NODES,
} from "../kinds/nodes.js";
import { CONTAINERS, DISPOSE_OBSERVERS } from "../kinds/observers.js";
import { BODIES, SHAPES } from "../kinds/physics.js";
import { isDeadEnd, ReferenceWalk } from "../kinds/reference-walk.js";
import { isPlainTexture, OBJECT_RENDERERS, TEXTURES } from "../kinds/textures.js";
import { contentsOf } from "../lifecycle/listed-content.js";
import { Owner, ownersOf } from "../ownership/owner.js";

/** Gives the things of a kind that stay, or those of them that pass a test. */
type Staying = (kind: Kind, test?: (thing: object) => boolean) => object[];

const ofKinds =
  (...kinds: Kind[]) =>
  (staying: Staying) =>
    kinds.flatMap((kind) => staying(kind));

/** There are thousands of plain nodes. They have no observers, and textures only through their other resources. */
const nodesWithCode = (staying: Staying) => [...staying(MESHES, hasCode), ...staying(TRANSFORM_NODES, hasCode)];
const nodesWithTextures = (staying: Staying) => staying(MESHES, (mesh) => !isPlainNode(mesh));
const riggedMeshes = (staying: Staying) =>
  staying(MESHES, (mesh) => !!((mesh as AbstractMesh).skeleton ?? (mesh as AbstractMesh).morphTargetManager));
const shadowWrappers = (staying: Staying) =>
  staying(MATERIALS, (material) => !!(material as Material).shadowDepthWrapper);
const specialTextures = (staying: Staying) => staying(TEXTURES, (texture) => !isPlainTexture(texture));

const OF_OBSERVERS = [
  ofKinds(
    CAMERAS,
    ANIMATION_GROUPS,
    PIPELINES,
    POST_PROCESSES,
    EFFECT_LAYERS,
    FRAME_GRAPHS,
    SHADOW_GENERATORS,
    RENDERERS,
  ),
  specialTextures,
  nodesWithCode,
];

const OF_TEXTURES = [
  ...OF_OBSERVERS,
  ofKinds(MATERIALS, SKELETONS, MORPH_TARGET_MANAGERS, LIGHTS, REFLECTION_PROBES, ...STANDALONE),
  nodesWithTextures,
];

/** For each kind of resource, the groups of things that can use one. A material and a geometry also know their meshes. */
const POSSIBLE_USERS = new Map<Kind, readonly ((staying: Staying) => object[])[]>([
  [MULTI_MATERIALS, [nodesWithCode]],
  [MATERIALS, [ofKinds(MULTI_MATERIALS, ACTION_MANAGERS), shadowWrappers, nodesWithCode]],
  [ANIMATABLES, [ofKinds(ANIMATION_GROUPS)]],
  [SHAPES, [ofKinds(BODIES)]],
  [AUDIO_NODES, [ofKinds(AUDIO_NODES, LEGACY_SOUNDS, ACTION_MANAGERS), nodesWithCode]],
  [SKELETONS, [riggedMeshes]],
  [MORPH_TARGET_MANAGERS, [riggedMeshes]],
  ...[...OBSERVERS, DISPOSE_OBSERVERS, POST_PROCESSES].map((kind) => [kind, OF_OBSERVERS] as const),
  ...[TEXTURES, OBJECT_RENDERERS, RENDERERS, REFLECTION_PROBES].map((kind) => [kind, OF_TEXTURES] as const),
  // Anything can use something that a container lists.
  [CONTAINERS, [ofKinds(...STANDALONE, ...NODES, MATERIALS, MULTI_MATERIALS)]],
]);

function meshesUsing([thing, kind]: Entry): readonly AbstractMesh[] {
  if (kind === GEOMETRIES) return (thing as Geometry).meshes;
  return kind === MATERIALS || kind === MULTI_MATERIALS ? (thing as Material).getBindedMeshes() : [];
}

/** The observer that stands for the container which lists a thing. */
function containerObserverOf(thing: object): object | undefined {
  const container = containerOf(thing);
  return container ? disposeObserverOf(container) : undefined;
}

function isEnding(thing: object): boolean {
  const owners = ownersOf(thing);
  return owners.length > 0 && owners.every((owner) => owner.hasEnded);
}

/** What was given to `own` or `dontDestroyOnLoad`, and may hold parts of its own. */
export function ownedHelpersOf(host: Scene): object[] {
  const living = [...contentsOf(host)].filter((content) => !content.hasEnded);
  const isHelper = (thing: object) => typeof thing === "object" && !(thing instanceof Node || thing instanceof Owner);
  return [...HostState.of(host).kept, ...living.flatMap((content) => [...content.things])].filter(
    (thing) => isHelper(thing) && kindOf(thing)?.holds?.(thing)?.length !== 0,
  );
}

/** Those of some resources that something which stays uses, each with one such user. */
export function findStillUsed(
  host: Scene,
  resources: readonly Entry[],
  formerUsers: ReadonlyMap<object, object>,
): Map<object, object> {
  const candidates = new Map(resources);
  const users = new Map<object, object>();
  // Whoever reads the picture of a renderer or a probe uses that.
  const rendererOf = new Map(
    resources.flatMap(([thing]) => picturesOf(thing).map((picture) => [picture, thing] as const)),
  );
  const walk = new ReferenceWalk();
  const noteUse = (thing: object | undefined, user: object) => {
    if (!thing || !candidates.has(thing) || users.has(thing)) return;
    users.set(thing, user);
    ask(thing, user);
  };
  const ask = (holder: object, user = holder) =>
    walk.from(holder, (thing) => {
      for (const each of [thing, containerObserverOf(thing), rendererOf.get(thing)]) noteUse(each, user);
    });
  const stays = (thing: object) =>
    !candidates.has(thing) &&
    !rendererOf.has(thing) &&
    !isEnding(thing) &&
    (isExempt(thing) || !candidates.has(containerObserverOf(thing)!));

  for (const entry of resources) {
    const mesh = meshesUsing(entry).find((each) => !each.isDisposed() && stays(each));
    if (mesh) noteUse(entry[0], mesh);
  }
  // Most of what an earlier unload left is still used by what used it then.
  for (const user of new Set(formerUsers.values())) {
    const kind = kindOf(user);
    if (kind && stays(user) && stillAlive(host, [[user, kind]]).length > 0) ask(user);
  }
  for (const helper of helpersOf(host)) if (!isDeadEnd(helper)) ask(helper, host);
  for (const helper of ownedHelpersOf(host)) for (const field of Object.values(helper)) noteUse(field as object, host);

  const staying: Staying = (kind, test = () => true) =>
    listEverywhere(host, kind).flatMap((list) => list.filter((thing) => test(thing) && stays(thing)));
  const asked = new Set<unknown>();
  for (const [kind, groups] of POSSIBLE_USERS) {
    for (const group of groups) {
      if (asked.has(group) || !resources.some((entry) => entry[1] === kind && !users.has(entry[0]))) continue;
      asked.add(group);
      for (const holder of group(staying)) ask(holder);
    }
  }
  return users;
}

/** A kind's list in the host, in the prefabs and held scenes outside it, and for some in the engine's other scenes. */
function listEverywhere(host: Scene, kind: Kind): (readonly object[])[] {
  const { listName } = kind;
  const outside = listName ? [...contentsOf(host)].filter((content) => !content.isEntered && !content.hasEnded) : [];
  const others = kind === TEXTURES || kind === CAMERAS ? host.getEngine().scenes.filter((other) => other !== host) : [];
  return [
    ...[host, ...others].map((each) => kind.list(each)),
    ...outside.map(({ container }) => listOf(container, listName!)),
  ];
}
