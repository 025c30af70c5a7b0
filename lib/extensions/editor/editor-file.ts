import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { AddressablesError, type BuildStep, type SceneFileContext } from "../../index.js";
import type { Data } from "./files.js";
import type { EditorOptions } from "./options.js";
import { preferCopies } from "./quality.js";

export type EditorSettings = Required<EditorOptions>;

/** A file that is missing or is not JSON gives a warning and `undefined`. */
export async function readJsonAsync(file: SceneFileContext, path: string): Promise<unknown> {
  const bytes = await file.readOptionalAsync(path);
  if (!bytes) return undefined;
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    return JSON.parse(new TextDecoder(encoding).decode(bytes)) as unknown;
  } catch (error) {
    file.warn(`it loads without "${path}", which is not JSON (${String(error)}). Export the project again.`);
    return undefined;
  }
}

export function damaged(file: SceneFileContext, path: string, why: string): AddressablesError {
  return new AddressablesError("INVALID_SCENE", `${file.url}: "${path}" ${why} Export the project again.`, {
    url: file.url,
  });
}

/** Starts the download of an image that is loaded later, so that the bar knows of it. */
export function requestEarly(file: SceneFileContext, path: string): void {
  // Whoever loads it hears of a failure.
  file.readAsync(path).catch(() => {});
}

/**
 * The Editor's package makes these textures itself, and would request them past the catalog. So they are loaded ahead,
 * and their data is pointed at what is then on the GPU.
 */
export function prepareTextures(
  file: SceneFileContext,
  textures: readonly Data[],
  settings: EditorSettings,
): BuildStep {
  preferCopies(file, textures, settings.texturesQuality);
  for (const { name, isCube } of textures) if (!isCube) requestEarly(file, String(name));
  return (build) =>
    Promise.all(textures.map(async (texture) => pointAt(texture, await build.loadTextureAsync(texture))));
}

/** Babylon shares GPU textures by this URL, and requests nothing for one that it has. */
export const sharedUrlOf = (texture: BaseTexture | null): string | undefined => texture?.getInternalTexture()?.url;

function pointAt(data: Data, texture: BaseTexture | null): void {
  const url = sharedUrlOf(texture);
  if (!url) return;
  const extension = /\.\w+$/.exec(String(data.name))?.[0];
  const faces = url.split(",");
  if (data.customType && data.customType !== "BABYLON.CubeTexture") data.name = url;
  else if (!texture!.isCube) data.url = url;
  else Object.assign(data, { url, forcedExtension: extension, files: faces.length === 6 ? faces : undefined });
}
