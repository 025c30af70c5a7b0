import { type AudioEngineV2, LastCreatedAudioEngine } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import type { StaticSound } from "@babylonjs/core/AudioV2/abstractAudio/staticSound.js";
import type { StaticSoundBuffer } from "@babylonjs/core/AudioV2/abstractAudio/staticSoundBuffer.js";
import { AddressablesError, messageOf } from "../common/errors.js";
import { exempt } from "../content/kinds/exempt.js";
import type { SourceFile } from "../formats/content-source.js";

export const isSoundFormat = (format: string): boolean => /^(?:mp3|wav|ogg|oga|opus|m4a|aac|flac|weba)$/.test(format);

export const audioEngineOr = (chosen: AudioEngineV2 | undefined): AudioEngineV2 | null =>
  chosen ?? LastCreatedAudioEngine();

export async function decodeSoundAsync({ bytes, url }: SourceFile, engine: AudioEngineV2): Promise<StaticSoundBuffer> {
  try {
    // Decoding takes the buffer away, and the file's bytes are shared.
    return await engine.createSoundBufferAsync(bytes.slice().buffer);
  } catch (cause) {
    const message = `${url} cannot be decoded as a sound (${messageOf(cause)}). Export it again, as .mp3 or .wav.`;
    throw new AddressablesError("INVALID_SCENE", message, { url, cause });
  }
}

/** A sound for one holder, whose handle ends it. */
export async function createSoundAsync(name: string, buffer: StaticSoundBuffer): Promise<StaticSound> {
  return exempt(await buffer.engine.createSoundAsync(name, buffer));
}
