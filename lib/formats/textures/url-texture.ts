// Without this, PBR materials silently get no diffuse light from a .dds environment.
import "@babylonjs/core/Materials/Textures/baseTexture.polynomial.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { CubeTexture } from "@babylonjs/core/Materials/Textures/cubeTexture.js";
import { decodeText } from "../../common/text.js";
import { markWhenPanoramaFails } from "../../content/babylon-internals.js";
import type { SourceFile } from "../content-source.js";
import { blobOf, looksLike } from "./image-files.js";
import { loaderExtensionAsync } from "./texture-decoder.js";
import { whenDecodedAsync } from "./when-decoded.js";

const NOT_DELAYED = 0;
const DELAYED = 4;

const objectUrls = new Map<string, { url: string; users: number }>();

/** One URL for each content, so that Babylon shares the GPU texture. It lasts, for a lost context, as its users do. */
function objectUrlFor(file: SourceFile, user: BaseTexture): string {
  const { id } = file;
  const entry = objectUrls.get(id) ?? { url: URL.createObjectURL(blobOf(file)), users: 0 };
  objectUrls.set(id, entry);
  entry.users++;
  user.onDisposeObservable.addOnce(releaserOf(id));
  return entry.url;
}

/** Apart from `objectUrlFor`, so that the closure does not keep the file's bytes. */
const releaserOf = (id: string) => () => {
  const entry = objectUrls.get(id)!;
  if (--entry.users > 0) return;
  objectUrls.delete(id);
  URL.revokeObjectURL(entry.url);
};

/** Lets materials go on without a texture, until the returned function is called. Cubes have no setter for this. */
export function stopBlocking(texture: BaseTexture): () => void {
  Object.defineProperty(texture, "isBlocking", { value: false, configurable: true, writable: true });
  return () => void Reflect.deleteProperty(texture, "isBlocking");
}

/** Leaves a delayed texture empty, unless it is filled later. */
export function leaveEmpty(texture: BaseTexture): void {
  texture.delayLoadState = NOT_DELAYED;
}

/**
 * Gives a cube, a panorama or a colour table, made while loading was delayed, its file or its six faces.
 * Returns whether they could be decoded.
 */
export async function fillFromUrlAsync(
  texture: BaseTexture,
  files: readonly SourceFile[],
  format: string,
  prefiltered = false,
) {
  // Babylon reads no cube from a .ktx2.
  const extension = format === "basis" ? await loaderExtensionAsync(files[0]!, format) : `.${format}`;
  if (!texture.getScene() || !files.every((file) => looksLike(format, file))) return false;
  const urls = format === "3dl" ? [colourTableUrl(files[0]!)] : files.map((file) => objectUrlFor(file, texture));
  const { name, gammaSpace, anisotropicFilteringLevel } = texture;
  if ("updateURL" in texture) {
    texture.delayLoadState = NOT_DELAYED;
    const faces = urls.length === 6 ? urls : [];
    (texture as CubeTexture).updateURL(urls.join(), extension, null, prefiltered, null, null, false, faces);
  } else {
    Object.assign(texture, { url: urls[0], delayLoadState: DELAYED });
    markWhenPanoramaFails(texture);
    texture.delayLoad();
  }
  Object.assign(texture, { name, gammaSpace, anisotropicFilteringLevel });
  return whenDecodedAsync(texture);
}

/** Babylon reads a colour table only from a URL that ends in ".3dl". Here that end is a comment in the table. */
const colourTableUrl = (file: SourceFile) => `data:,${encodeURIComponent(`${decodeText(file.bytes)}\n#`)}.3dl`;
