import type { Sound } from "@babylonjs/core/Audio/sound.js";
import type { SoundTrack } from "@babylonjs/core/Audio/soundTrack.js";
import { AudioEngineV2 } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import { afterCall, followField } from "../../common/intercept.js";
import { audioEngines, audioNodesOf, innerSoundOf, legacySoundsOf } from "../babylon/audio.js";
import { FIELDS } from "../babylon/host.js";
import { defineKind, dispose } from "./kind.js";

const silenced = new WeakSet<object>();

/** A sound that is still arriving would start by itself, or from its callback. */
export function silence(sound: object): void {
  silenced.add(Object.assign(sound, { play() {} }));
}

function silenceAndDispose(sound: object): void {
  dispose(sound);
  silence(sound);
}

/** The sounds of Babylon's older audio engine. One is listed only once its file has arrived. */
export const LEGACY_SOUNDS = defineKind<Sound>({
  list: legacySoundsOf,
  watch: (host, note) =>
    followField(host, FIELDS.mainSoundTrack, (track: SoundTrack) =>
      // Of a streamed sound, the inner one is known first, and may have ended with its scene.
      afterCall(track, "addSound", (sound: Sound) =>
        silenced.has(innerSoundOf(sound)!) ? track.removeSound(sound) : note(sound),
      ),
    ),
  end: silenceAndDispose,
});

const isSound = (node: object) => "play" in node;
/** Not a sound, and not an engine's main bus. */
const isBus = (node: object) => "outBus" in node && !isSound(node);

export const isSoundOrBus = (node: object): boolean => isSound(node) || isBus(node);

/** The sounds and buses of `AudioEngineV2`. They have no host: automatic/sounds.ts notes them. */
export const AUDIO_NODES = defineKind<object>({
  is: (thing) => (thing as { engine?: unknown }).engine instanceof AudioEngineV2,
  isShared: true,
  list: () => audioEngines().flatMap(audioNodesOf).filter(isSoundOrBus),
  watch: () => () => {},
  uses: () => [],
  // A bus's other fields lead to every sound that plays through it.
  holds: (node) => [(node as { outBus?: unknown }).outBus],
  end: (node) => (isSound(node) ? silenceAndDispose(node) : dispose(node)),
});
