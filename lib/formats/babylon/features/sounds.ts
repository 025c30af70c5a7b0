import type { Sound } from "@babylonjs/core/Audio/sound.js";
import { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { abortable, throwIfAborted } from "../../../common/abort.js";
import { AddressablesError } from "../../../common/errors.js";
import { setContainerOf } from "../../../content/babylon-internals.js";
import type { ContentLoad } from "../../content-load.js";
import { listOf } from "../../../content/host-lists.js";
import { importAsync } from "../../../common/import-async.js";
import { soundAnchors } from "../../../content/move-node.js";
import type { Cue } from "../../../content/scene-content.js";
import type { Parsed } from "../document.js";
import type { FileUse } from "../file-references.js";
import type { SceneBuild } from "../scene-build.js";

const autoplayCue = (sound: Sound): Cue => ({ subject: sound, start: () => sound.play() });

/** Requests and decodes a file's sounds. The function that it returns makes them, silent and outside the host. */
export function prepareSounds(uses: readonly FileUse[], load: ContentLoad): (build: SceneBuild) => Promise<void> {
  const engine = load.host.getEngine();
  const isWanted = uses.length > 0 && !load.isHeadless;
  if (!isWanted || !(AbstractEngine.audioEngine || engine.getCreationOptions().audioEngine)) {
    if (isWanted) load.warn("its sounds are left out. To hear them, create the engine with { audioEngine: true }.");
    return () => Promise.resolve();
  }

  const audio = importAsync(() => import("./sound-modules.js"));
  const buffers = new Map<string, Promise<AudioBuffer | null>>();
  const decodeAsync = async (reference: string) => {
    const file = await load.readOptional(reference);
    const context = (await audio).audioContextFor(engine);
    if (!file || !context) return null;
    // Decoding takes the buffer away, and the file's bytes are shared.
    return context.decodeAudioData(file.bytes.slice().buffer).catch((cause: unknown) => {
      const message = `${file.url} cannot be decoded, so ${load.url} loads without it. Export the sound again.`;
      load.warn(new AddressablesError("INVALID_SCENE", message, { url: file.url, cause }));
      return null;
    });
  };
  for (const reference of new Set(uses.flatMap((use) => use.references))) {
    buffers.set(reference, load.alongside(abortable(decodeAsync(reference), load.signal)));
  }

  return async (build) => {
    const { host, container, content } = build;
    for (const { owner: parsed, references } of uses) {
      const buffer = await buffers.get(references[0]!);
      if (!buffer) continue;
      const { Sound } = await audio;
      throwIfAborted(load.signal);
      const made = new Promise<void>((resolve) => {
        const leaveHost = () => (host.mainSoundTrack.removeSound(sound), resolve());
        const sound: Sound = new Sound(parsed.name ?? "", buffer, host, leaveHost, { ...parsed, autoplay: false });
        listOf(container, "sounds").push(sound);
        setContainerOf(sound, container);
      });
      await load.mustFinish(made);
      const sound = container.sounds!.at(-1)!;
      place(sound, parsed, build.index.all<AbstractMesh>("mesh", parsed.connectedMeshId)[0]);
      if (parsed.autoplay) content.cues.push(autoplayCue(sound));
    }
  };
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
  if (!anchor) return;
  sound.attachToMesh(anchor);
  soundAnchors.set(sound, anchor);
}
