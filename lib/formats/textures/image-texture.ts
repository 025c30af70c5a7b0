import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { keepForContextLoss } from "../../content/babylon-internals.js";
import { isHeadless } from "../../content/headless.js";
import type { SourceFile } from "../content-source.js";
import { isPlainImageFormat } from "../format-kinds.js";
import { blobOf, looksLike } from "./image-files.js";
import { loaderExtensionAsync } from "./texture-decoder.js";
import { whenDecodedAsync } from "./when-decoded.js";

/** Bitmaps being decoded for an engine, by key. A second texture of the same file waits, and finds it uploaded. */
const decoding = new WeakMap<AbstractEngine, Map<string, Promise<unknown>>>();

export const NO_IMAGE: SourceFile = { url: "", id: "missing", bytes: new Uint8Array(0) };

/** Before version 17, Safari ignores the options that keep a bitmap's colours and alpha as they are. */
const decodesOffThread = () =>
  typeof createImageBitmap === "function" && !/Version\/1[0-6]\.\S* (Mobile\S* )?Safari/.test(navigator.userAgent);

/** Gives a texture that was made without a URL its pixels. Returns whether the file could be decoded. */
export async function fillImageAsync(texture: Texture, file: SourceFile, format: string): Promise<boolean> {
  const host = texture.getScene();
  if (!host) return false;
  const engine = host.getEngine();
  // The browser refuses an empty image in a way that Babylon handles: the texture gets its error and the fallback.
  if (!isHeadless(host) && !looksLike(format, file)) return fillImageAsync(texture, NO_IMAGE, "png");
  const extension = isHeadless(host) ? `.${format}` : await loaderExtensionAsync(file, format);
  // Babylon shares GPU textures by URL. It requests none that starts like this, and picks a decoder by its end.
  const key = `data:${encodeURIComponent(file.id)}${extension}`;
  const upload = (pixels: Uint8Array | ImageBitmap | Blob) => {
    const { name, wrapU, wrapV } = texture;
    // A texture that finds its image on the GPU takes the wrap modes of whichever texture drew that image last.
    const keepWrapModes = () => void (isUploaded && Object.assign(texture, { wrapU, wrapV }));
    // With a URL to replace, Babylon would search all of the host's materials.
    texture.url = null;
    texture.updateURL(key, pixels, keepWrapModes);
    texture.name = name;
  };

  const pending = decoding.get(engine) ?? new Map<string, Promise<unknown>>();
  decoding.set(engine, pending);
  while (pending.has(key)) await pending.get(key);
  const isUploaded = engine.getLoadedTexturesCache().some(({ url }) => url === key);
  let bitmap: ImageBitmap | null = null;
  if (!isUploaded && !isHeadless(host) && isPlainImageFormat(format) && decodesOffThread()) {
    // WebGPU flips a bitmap itself; WebGL cannot.
    const imageOrientation = texture.invertY && !engine.isWebGPU ? "flipY" : "from-image";
    const options = { premultiplyAlpha: "none", colorSpaceConversion: "none", imageOrientation } as const;
    const decode = createImageBitmap(blobOf(file), options).catch(() => null);
    pending.set(key, decode);
    bitmap = await decode;
    pending.delete(key);
  }
  try {
    if (!texture.getScene()) return false;
    upload(bitmap ?? (format === "svg" ? blobOf(file, "image/svg+xml") : file.bytes));
    if (bitmap) keepForContextLoss(texture, file.bytes);
    return await whenDecodedAsync(texture);
  } finally {
    bitmap?.close();
  }
}
