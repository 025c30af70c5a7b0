import type { TextureRole } from "../../source/texture-uses.js";
import type { FileSettings } from "../options.js";
import { smallerEdgesOf, type MadeForm } from "../tiers.js";
import { decodeAsync } from "./decode.js";
import {
  encodeColourAsync,
  type Encoded,
  encodeDataJpegAsync,
  encodeLosslessAsync,
  LOSSLESS_QUALITY,
  smallest,
} from "./encode.js";
import { resizeAsync, type Pixels } from "./pixels.js";

/** The longest edge of a WebP image. */
const MOST_EDGE = 16_383;
/** A source with fewer bytes a pixel than this is a drawing, which may be smallest without any loss. */
const DRAWING_BYTES_PER_PIXEL = 0.5;

/** Up to this a loss saves next to nothing, and the image may be a palette. */
const LEAST_LOSSY_PIXELS = 64 * 64;

export interface ImageSettings extends Pick<FileSettings, "maxSize" | "quality"> {
  readonly role: TextureRole;
}

/** The forms of an image that browsers decode, or of a .tga. */
export async function optimizeImageAsync(
  source: Uint8Array,
  format: string,
  settings: ImageSettings,
): Promise<MadeForm[]> {
  const { role, maxSize = Infinity } = settings;
  const full = await decodeAsync(source, format);
  const quality = full.width * full.height > LEAST_LOSSY_PIXELS ? settings.quality : LOSSLESS_QUALITY;
  const isJpeg = source[0] === 0xff;
  const isDrawing = !isJpeg && source.length < DRAWING_BYTES_PER_PIXEL * full.width * full.height;
  const encodeAsync = async (pixels: Pixels): Promise<Encoded> => {
    if (role !== "colour") {
      return isJpeg && pixels !== full ? encodeDataJpegAsync(pixels) : encodeLosslessAsync(pixels);
    }
    const lossy = await encodeColourAsync(pixels, quality);
    return isDrawing ? smallest(await encodeLosslessAsync(pixels), lossy) : lossy;
  };
  // Babylon picks its own decoder for a .tga by the name, and leaves all the others to the browser.
  const formOf = (encoded: Encoded, names: string[]): MadeForm => ({
    ...encoded,
    facts: { names, ...(format === "tga" && { format: encoded.extension }) },
  });

  const fullEdge = Math.max(full.width, full.height);
  const highEdge = role === "exact" ? fullEdge : Math.min(fullEdge, maxSize, MOST_EDGE);
  const isResized = highEdge < fullEdge;
  // No lossless file is smaller than the JPEG that it is made of.
  const high =
    isResized || role === "colour" || !isJpeg ? await encodeAsync(await resizeAsync(full, highEdge)) : undefined;
  const forms = high && (isResized || high.bytes.length < source.length) ? [formOf(high, ["high"])] : [];
  if (role === "exact" || (format === "tga" && forms.length === 0)) return forms;
  for (const [edge, names] of smallerEdgesOf(highEdge)) {
    forms.push(formOf(await encodeAsync(await resizeAsync(full, edge)), names));
  }
  return forms;
}
