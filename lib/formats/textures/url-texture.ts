// Without this, PBR materials silently get no diffuse light from a .dds environment.
import "@babylonjs/core/Materials/Textures/baseTexture.polynomial.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { CubeTexture } from "@babylonjs/core/Materials/Textures/cubeTexture.js";
import { decodeText } from "../../common/text.js";
import { markWhenPanoramaFails } from "../../content/babylon/textures.js";
import { fullFileAsync, type SourceFile } from "../content-source.js";
import { keepEnvironmentShaderAsync } from "./environment-shader.js";
import { looksLike } from "./image-files.js";
import { objectUrlFor } from "./object-urls.js";
import { loaderExtensionAsync } from "./texture-decoder.js";
import { whenDecodedAsync } from "./when-decoded.js";

const NOT_DELAYED = 0;
const DELAYED = 4;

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
  given: readonly SourceFile[],
  statedFormat: string,
  isPrefiltered = false,
) {
  // A cube's faces must have one size, and another scene may have brought some of them in full.
  const arePreviews = given.every((file) => file.readFullAsync);
  const files = arePreviews ? given : await Promise.all(given.map(fullFileAsync));
  const format = files[0]!.format ?? statedFormat;
  // A .dds may have been stored as an .env, which Babylon knows to be prefiltered.
  const prefiltered = isPrefiltered && format === statedFormat;
  const engine = texture.getScene()?.getEngine();
  if (engine && arePreviews && format === "env") await keepEnvironmentShaderAsync(engine);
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
