// Sounds of Babylon's older audio engine, which is the one that .babylon files are written for.
import type { Sound } from "@babylonjs/core/Audio/sound.js";
import { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { abortable, throwIfAborted } from "../../../common/abort.js";
import { AddressablesError } from "../../../common/errors.js";
import { importAsync } from "../../../common/import-async.js";
import { soundAnchorOf } from "../../../content/babylon/audio.js";
import { setContainerOf } from "../../../content/babylon/containers.js";
import { listOf } from "../../../content/babylon/host-lists.js";
import { whenSeen } from "../../../content/host/unseen-hosts.js";
import type { PrefabCopies, ScenePart } from "../../../content/ownership/scene-part.js";
import type { ContentLoad } from "../../content-load.js";
import type { Parsed } from "../document.js";
import type { SceneBuild } from "../scene-build.js";
import type { Feature } from "./feature.js";
import type * as SoundModules from "./sound-modules.js";

/** Puts a sound on the host's main sound track while its scene is loaded. */
export function soundPart(
  sound: Sound,
  host: Scene,
  playsByItself: boolean,
): ScenePart & { start(): void; stop(): void } {
  let cancelPlay: (() => void) | undefined;
  return {
    subject: sound,
    start() {
      if (!host.mainSoundTrack.soundCollection.includes(sound)) host.mainSoundTrack.addSound(sound);
      if (playsByItself) cancelPlay = whenSeen(host, () => sound.isPlaying || sound.play());
    },
    stop() {
      cancelPlay?.();
      if (sound.isPlaying) sound.stop();
      host.mainSoundTrack.removeSound(sound);
    },
    copyFor: (_, copies) => copiedSoundPart(sound, host, playsByItself, copies),
  };
}

/** Babylon's `clone` polls with a timer, and leaves out where the sound is. */
function copiedSoundPart(
  source: Sound,
  host: Scene,
  playsByItself: boolean,
  copies: PrefabCopies,
): ScenePart | undefined {
  const buffer = source.getAudioBuffer();
  if (!buffer) return undefined;
  const parsed = source.serialize() as Parsed;
  const SoundClass = source.constructor as typeof Sound;
  let isStarted = false;
  // Babylon puts the copy on the host's track a moment from now, even if its instance is gone by then.
  const onReady = () => (isStarted ? part.start() : part.stop());
  const copy = copies.add(source, new SoundClass(source.name, buffer, host, onReady, { ...parsed, autoplay: false }));
  place(copy, parsed, copies.of(soundAnchorOf(source) as AbstractMesh | undefined));
  const part = soundPart(copy, host, playsByItself);
  return {
    subject: copy,
    start() {
      isStarted = true;
      if (copy.isReady()) part.start();
    },
    stop() {
      isStarted = false;
      part.stop();
    },
  };
}

/** Requests and decodes a file's sounds, and makes them silent and outside the host. */
export const sounds: Feature = (build) => {
  const { host, load } = build;
  const uses = build.usesOf("sound");
  if (uses.length === 0 || load.isHeadless) return undefined;
  if (!AbstractEngine.audioEngine && !host.getEngine().getCreationOptions().audioEngine) {
    load.warnOfMissing("its sounds are left out. To hear them, create the engine with { audioEngine: true }.");
    return undefined;
  }

  const modules = importAsync(() => import("./sound-modules.js"));
  const buffers = new Map<string, Promise<AudioBuffer | null>>();
  for (const reference of new Set(uses.flatMap((use) => use.references))) {
    buffers.set(reference, load.alongside(abortable(decodeAsync(reference, modules, load), load.signal)));
  }
  return {
    async afterShaders() {
      for (const { owner: parsed, references } of uses) {
        const buffer = await buffers.get(references[0]!);
        if (buffer) await buildSoundAsync(parsed, buffer, (await modules).Sound, build);
      }
    },
  };
};

async function decodeAsync(reference: string, modules: Promise<typeof SoundModules>, load: ContentLoad) {
  const [file, { audioContextFor }] = await Promise.all([load.readOptional(reference), modules]);
  const context = audioContextFor(load.host.getEngine());
  if (!file || !context) return null;
  try {
    // Decoding takes the buffer away, and the file's bytes are shared.
    return await context.decodeAudioData(file.bytes.slice().buffer);
  } catch (cause) {
    const message = `${file.url} cannot be decoded, so ${load.url} loads without it. Export the sound again.`;
    load.warn(new AddressablesError("INVALID_SCENE", message, { url: file.url, cause }));
    return null;
  }
}

async function buildSoundAsync(parsed: Parsed, buffer: AudioBuffer, SoundClass: typeof Sound, build: SceneBuild) {
  const { host, container, content, load } = build;
  throwIfAborted(load.signal);
  const made = new Promise<Sound>((resolve) => {
    // Babylon puts the sound on the host's track when it is ready.
    const onReady = () => {
      host.mainSoundTrack.removeSound(sound);
      resolve(sound);
    };
    const sound: Sound = new SoundClass(parsed.name ?? "", buffer, host, onReady, { ...parsed, autoplay: false });
    listOf(container, "sounds").push(sound);
    setContainerOf(sound, container);
  });
  const sound = await load.mustFinish(made);
  place(sound, parsed, build.index.all<AbstractMesh>("mesh", parsed.connectedMeshId)[0]);
  content.addPart(soundPart(sound, host, !!parsed.autoplay));
}

function place(sound: Sound, parsed: Parsed, anchor: AbstractMesh | undefined): void {
  const { coneInnerAngle, coneOuterAngle, coneOuterGain } = parsed as Record<string, number>;
  const vector = (key: string) => Vector3.FromArray(parsed[key] as number[]);
  sound.metadata = parsed.metadata ?? null;
  if (parsed.position) sound.setPosition(vector("position"));
  if (parsed.isDirectional) {
    sound.setDirectionalCone(coneInnerAngle || 360, coneOuterAngle || 360, coneOuterGain || 0);
    if (parsed.localDirectionToMesh) sound.setLocalDirectionToMesh(vector("localDirectionToMesh"));
  }
  if (anchor) sound.attachToMesh(anchor);
}
