// Every kind of thing that a scene can own, in the order in which they end.
import type { IDisposable } from "@babylonjs/core/scene.js";
import type { ListName } from "../babylon/host-lists.js";
import { ACTION_MANAGERS, ANIMATABLES, ANIMATION_GROUPS } from "./animations.js";
import { AUDIO_NODES, LEGACY_SOUNDS } from "./audio.js";
import { COROUTINES } from "./coroutines.js";
import {
  EFFECT_LAYERS,
  FRAME_GRAPHS,
  LAYERS,
  LENS_FLARE_SYSTEMS,
  PARTICLE_SYSTEMS,
  PIPELINES,
  POST_PROCESSES,
  REFLECTION_PROBES,
  RENDERERS,
  SHADOW_GENERATORS,
  SPRITE_MANAGERS,
} from "./effects.js";
import { defineKind, type Kind } from "./kind.js";
import { MATERIALS, MULTI_MATERIALS } from "./materials.js";
import { CAMERAS, GEOMETRIES, LIGHTS, MESHES, MORPH_TARGET_MANAGERS, SKELETONS, TRANSFORM_NODES } from "./nodes.js";
import {
  CONTAINERS,
  DISPOSE_OBSERVERS,
  ENGINE_OBSERVERS,
  EVENT_OBSERVERS,
  FRAME_OBSERVERS,
  IMAGE_PROCESSING_OBSERVERS,
  PHYSICS_OBSERVERS,
} from "./observers.js";
import { BODIES, CONSTRAINTS, SHAPES } from "./physics.js";
import { OBJECT_RENDERERS, TEXTURES, texturesInSlotsOf } from "./textures.js";

/** What is seen, heard or felt by itself. It ends with its scene. */
export const STANDALONE: readonly Kind[] = [
  ...[
    COROUTINES,
    ANIMATION_GROUPS,
    PIPELINES,
    FRAME_GRAPHS,
    EFFECT_LAYERS,
    LAYERS,
    LENS_FLARE_SYSTEMS,
    SPRITE_MANAGERS,
  ],
  ...[PARTICLE_SYSTEMS, LEGACY_SOUNDS, SHADOW_GENERATORS, CONSTRAINTS, BODIES, ACTION_MANAGERS],
];

export const NODES: readonly Kind[] = [CAMERAS, LIGHTS, TRANSFORM_NODES, MESHES];

export const OBSERVERS: readonly Kind[] = [
  FRAME_OBSERVERS,
  EVENT_OBSERVERS,
  PHYSICS_OBSERVERS,
  IMAGE_PROCESSING_OBSERVERS,
  ENGINE_OBSERVERS,
];

/** What other objects are made of. Babylon makes much of it on first use, for whichever object needs it. */
export const RESOURCES: readonly Kind[] = [
  ...[CONTAINERS, DISPOSE_OBSERVERS, ANIMATABLES, AUDIO_NODES, REFLECTION_PROBES, RENDERERS, POST_PROCESSES],
  ...[MULTI_MATERIALS, MATERIALS, SKELETONS, MORPH_TARGET_MANAGERS, GEOMETRIES, TEXTURES, OBJECT_RENDERERS, SHAPES],
  ...OBSERVERS,
];

export const ALL_KINDS: readonly Kind[] = [...STANDALONE, ...NODES, ...RESOURCES];

/** The most numerous come first. */
const RECOGNISED = [...new Set([MESHES, TEXTURES, MATERIALS, GEOMETRIES, ...ALL_KINDS])].filter((kind) => "is" in kind);

export const kindOf = (thing: object): Kind | undefined => RECOGNISED.find((kind) => kind.is!(thing));

/** The resources that a thing refers to, and that others can use too. */
export function resourcesUsedBy(thing: object): object[] {
  const used = kindOf(thing)?.uses?.(thing) ?? texturesInSlotsOf(thing);
  return used.filter((each): each is object => !!each && each !== thing);
}

/** All that a thing's `dispose` may take along, and that may be another's. */
export const takenAlongBy = (thing: object): object[] => [
  ...resourcesUsedBy(thing),
  ...(kindOf(thing)?.carries?.(thing) ?? []),
];

/** What else a container lists. An `Animation` has no `dispose`. */
const OTHER = defineKind<Partial<IDisposable>>({
  list: () => [],
  watch: () => () => {},
  end: (thing) => thing.dispose?.(),
});

export const kindInList = (name: ListName): Kind => ALL_KINDS.find(({ listName }) => listName === name) ?? OTHER;
