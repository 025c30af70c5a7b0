import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { blobOf } from "../../common/blobs.js";
import { isHeadless } from "../../content/babylon/host.js";
import { keepForContextLoss } from "../../content/babylon/textures.js";
import type { SourceFile } from "../content-source.js";
import { isPlainImageFormat } from "../format-kinds.js";
import { decodeBitmapAsync } from "./decode-bitmap.js";
import { looksLike } from "./image-files.js";
import { rasterizeAsync, svgBlobOf } from "./svg.js";
import { loaderExtensionAsync } from "./texture-decoder.js";
import { whenDecodedAsync } from "./when-decoded.js";

/** Bitmaps being decoded for an engine, by key. A second texture of the same file waits, and finds it uploaded. */
const decoding = new WeakMap<AbstractEngine, Map<string, Promise<unknown>>>();

export const NO_IMAGE: SourceFile = { url: "", id: "missing", bytes: new Uint8Array(0) };

/** A blob is outside the heap. But WebGPU cannot read pixels back at once, so there a texture is serialized from its bytes. */
export const fileToKeep = (bytes: Uint8Array, engine: AbstractEngine): Blob | Uint8Array =>
  engine.isWebGPU ? bytes : blobOf(bytes);

/** Gives a texture that was made without a URL its pixels. Returns whether the file could be decoded. */
export async function fillImageAsync(texture: Texture, file: SourceFile, format: string): Promise<boolean> {
  const host = texture.getScene();
  if (!host) return false;
  const engine = host.getEngine();
  // The browser refuses an empty image in a way that Babylon handles: the texture gets its error and the fallback.
  if (!isHeadless(host) && !looksLike(format, file)) return fillImageAsync(texture, NO_IMAGE, "png");
  if (format === "svg" && engine.isWebGPU)
    return fillImageAsync(texture, await rasterizeAsync(file).catch(() => NO_IMAGE), "png");
  const extension = isHeadless(host) ? `.${format}` : await loaderExtensionAsync(file, format);
  // Babylon shares GPU textures by URL. It requests none that starts like this, and picks a decoder by its end.
  const key = `data:${encodeURIComponent(file.id)}${extension}`;
  const upload = (pixels: Uint8Array | ImageBitmap | Blob) => {
    const { name, wrapU, wrapV } = texture;
    // A texture that finds its image on the GPU takes the wrap modes of whichever texture drew that image last.
    const keepWrapModes = () => void (isUploaded && Object.assign(texture, { wrapU, wrapV }));
    // With a URL to replace, Babylon would search all of the host's materials.
    texture.url = null;
    texture.releaseInternalTexture();
    texture.updateURL(key, pixels, keepWrapModes);
    texture.name = name;
  };

  const pending = decoding.get(engine) ?? new Map<string, Promise<unknown>>();
  decoding.set(engine, pending);
  while (pending.has(key)) await pending.get(key);
  const isUploaded = engine.getLoadedTexturesCache().some(({ url }) => url === key);
  const image = !isHeadless(host) && isPlainImageFormat(format) && file !== NO_IMAGE ? blobOf(file.bytes) : null;
  let bitmap: ImageBitmap | null = null;
  if (image && !isUploaded) {
    const decode = decodeBitmapAsync(image, texture.invertY, engine);
    pending.set(key, decode);
    bitmap = await decode;
    pending.delete(key);
  }
  try {
    if (!texture.getScene()) return false;
    upload(bitmap ?? (format === "svg" ? svgBlobOf(file) : file.bytes));
    if (image) keepForContextLoss(texture, fileToKeep(file.bytes, engine));
    return await whenDecodedAsync(texture);
  } finally {
    bitmap?.close();
  }
}
