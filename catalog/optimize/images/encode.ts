import { decodeAsync } from "./decode.js";
import { psnrOf, sharpOfAsync, type Pixels } from "./pixels.js";

/** The bound on what a colour texture loses, unless a rule gives its quality. */
const LEAST_PSNR = 32;
export const QUALITY = { usual: 85, better: 95 };
/** An image this small is a gradient such as a sky. It shows bands at the usual quality, and costs little at the better. */
const SMOOTH_BYTES_PER_PIXEL = 0.02;
export const LOSSLESS_QUALITY = 100;
const DATA_JPEG_QUALITY = 92;

export interface Encoded {
  readonly bytes: Uint8Array;
  readonly extension: string;
}

/** Alpha is never changed, and `exact` keeps the colour where it is 0, which filtering and some materials show. */
async function webpAsync(pixels: Pixels, options: { lossless: true } | { quality: number }): Promise<Encoded> {
  const image = (await sharpOfAsync(pixels)).webp({ exact: true, alphaQuality: 100, smartSubsample: true, ...options });
  return { bytes: await image.toBuffer(), extension: "webp" };
}

export const encodeLosslessAsync = (pixels: Pixels): Promise<Encoded> => webpAsync(pixels, { lossless: true });

export const smallest = (...candidates: Encoded[]): Encoded =>
  candidates.reduce((best, each) => (each.bytes.length < best.bytes.length ? each : best));

/** At the given quality, or else at the lowest that keeps within the bound. */
export async function encodeColourAsync(pixels: Pixels, given: number | undefined): Promise<Encoded> {
  const pixelCount = pixels.width * pixels.height;
  if (given === LOSSLESS_QUALITY) return encodeLosslessAsync(pixels);
  if (given) return webpAsync(pixels, { quality: given });
  const isWithinBound = async ({ bytes }: Encoded) => psnrOf(pixels, await decodeAsync(bytes, "webp")) >= LEAST_PSNR;
  const usual = await webpAsync(pixels, { quality: QUALITY.usual });
  const isSmooth = usual.bytes.length < SMOOTH_BYTES_PER_PIXEL * pixelCount;
  if (!isSmooth && (await isWithinBound(usual))) return usual;
  const better = await webpAsync(pixels, { quality: QUALITY.better });
  return (await isWithinBound(better)) ? better : encodeLosslessAsync(pixels);
}

/**
 * For a smaller size of a data map that was a JPEG, whose noise a lossless file would spend most of its bytes on. Lossy
 * WebP would not do: it keeps colour at half the resolution, and so mixes the channels.
 */
export async function encodeDataJpegAsync(pixels: Pixels): Promise<Encoded> {
  const image = (await sharpOfAsync(pixels)).removeAlpha();
  const bytes = await image.jpeg({ quality: DATA_JPEG_QUALITY, chromaSubsampling: "4:4:4" }).toBuffer();
  return { bytes, extension: "jpg" };
}
