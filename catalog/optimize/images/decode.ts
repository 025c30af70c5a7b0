import { importSharpAsync } from "../optional-packages.js";
import { decodeBmp } from "./decode-bmp.js";
import { decodeTga } from "./decode-tga.js";
import type { Pixels } from "./pixels.js";

/** The pixels that Babylon would upload, which applies no colour profile. Throws for what it cannot read. */
export async function decodeAsync(bytes: Uint8Array, format: string): Promise<Pixels> {
  if (format === "tga") return decodeTga(bytes);
  if (bytes[0] === 0x42 && bytes[1] === 0x4d) return decodeBmp(bytes);
  const image = (await importSharpAsync())(bytes, { ignoreIcc: true, autoOrient: true });
  if ((await image.metadata()).space === "cmyk") throw new Error("browsers differ on CMYK colours");
  const { data, info } = await image.toColourspace("srgb").ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}
