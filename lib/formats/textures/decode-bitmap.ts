import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";

/** Before version 17, Safari ignores the options that keep a bitmap's colours and alpha as they are. */
const decodesOffThread = () =>
  typeof createImageBitmap === "function" && !/Version\/1[0-6]\.\S* (Mobile\S* )?Safari/.test(navigator.userAgent);

/** Decodes an image off the main thread, ready for upload. Gives `null` where Babylon must decode it itself. */
export async function decodeBitmapAsync(image: Blob, invertY: boolean, engine: AbstractEngine) {
  if (!decodesOffThread()) return null;
  // WebGPU flips a bitmap itself; WebGL cannot.
  const imageOrientation = invertY && !engine.isWebGPU ? "flipY" : "from-image";
  const options = { premultiplyAlpha: "none", colorSpaceConversion: "none", imageOrientation } as const;
  const bitmap = await createImageBitmap(image, options).catch(() => null);
  if (!bitmap || Math.max(bitmap.width, bitmap.height) <= engine.getCaps().maxTextureSize) return bitmap;
  // Babylon would shrink it on a canvas, and flip that again.
  bitmap.close();
  return null;
}
