import type { Sound } from "@babylonjs/core/Audio/sound.js";
import type { SoundTrack } from "@babylonjs/core/Audio/soundTrack.js";
import { AudioEngineV2, LastCreatedAudioEngine } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** The node that a sound of either audio engine is attached to. Anything else has none. */
export function soundAnchorOf(sound: object): Node | null | undefined {
  // Reading the public `spatial` would make a plain sound spatial.
  const { _connectedTransformNode: anchor, _spatial: spatial } = sound as {
    _connectedTransformNode?: Node | null;
    _spatial?: { attachedNode?: Node | null; _subGraph?: { getSubNode(name: string): object | null } } | null;
  };
  return anchor ?? spatial?.attachedNode ?? attachedNodeOf(spatial?._subGraph?.getSubNode("Spatial") ?? {});
}

/** What an audio listener, or the spatial part of a sound, follows. Older versions have no public `attachedNode`. */
export function attachedNodeOf(follower: object): Node | null | undefined {
  const fields = follower as { attachedNode?: Node | null; _attacherComponent?: { _sceneNode: Node | null } | null };
  return fields.attachedNode ?? fields._attacherComponent?._sceneNode;
}

/** Reading the public `mainSoundTrack` would make one, or throw without an import. */
export function legacySoundsOf(host: Scene): Sound[] {
  const tracks = new Set([
    (host as unknown as { _mainSoundTrack?: SoundTrack })._mainSoundTrack,
    ...(host.soundTracks ?? []),
  ]);
  return [...tracks].flatMap((track) => track?.soundCollection ?? []);
}

/** Older versions have no public `nodes`. */
export const audioNodesOf = (engine: AudioEngineV2): object[] => [
  ...(engine as unknown as { _nodes: Set<object> })._nodes,
];

/** Reading the public `listener` would make one. */
export const listenerOf = (engine: AudioEngineV2): AudioEngineV2["listener"] | undefined =>
  (engine as { _listener?: AudioEngineV2["listener"] | null })._listener ?? undefined;

/** Older versions of Babylon name only the newest, and the one behind their older audio engine. */
export function audioEngines(): readonly AudioEngineV2[] {
  const all = AudioEngineV2.Instances as readonly AudioEngineV2[] | undefined;
  return all ?? [...new Set([legacyAudioEngine(), LastCreatedAudioEngine()])].filter((engine) => !!engine);
}

/** The `AudioEngineV2` behind Babylon's older audio engine. */
export const legacyAudioEngine = (): AudioEngineV2 | undefined =>
  (AbstractEngine.audioEngine as { _v2?: AudioEngineV2 } | null)?._v2;

/** The `AudioEngineV2` sound that plays for a legacy one. */
export const innerSoundOf = (sound: Sound): { buffer?: unknown } | undefined =>
  (sound as unknown as { _soundV2?: object })._soundV2;
