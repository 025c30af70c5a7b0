import { compressIfSmaller } from "../../build/compressed-file.js";
import { importEnvironmentToolsAsync } from "../optional-packages.js";
import type { MadeForm } from "../tiers.js";

/** A panorama goes round four faces of its cube. */
const WIDTH_PER_CUBE_EDGE = 4;
const LEAST_WIDTH = 64;
const LONGEST_PACKET = 128;
const EXPONENT_BIAS = 128;

/** One row as a .hdr stores it: each of red, green, blue and their shared exponent in turn, in packets of plain bytes. */
function encodeRow(light: Float32Array): Uint8Array[] {
  const width = light.length / 3;
  const planes = Array.from({ length: 4 }, () => new Uint8Array(width));
  for (let x = 0; x < width; x++) {
    const colour = light.subarray(3 * x, 3 * x + 3);
    const exponent = Math.floor(Math.log2(Math.max(...colour))) + 1;
    if (exponent <= -EXPONENT_BIAS) continue;
    colour.forEach((value, channel) => (planes[channel]![x] = Math.min(255, Math.round(value * 2 ** (8 - exponent)))));
    planes[3]![x] = exponent + EXPONENT_BIAS;
  }
  const packets = planes.flatMap((plane) =>
    Array.from({ length: Math.ceil(width / LONGEST_PACKET) }, (_, at) => {
      const packet = plane.subarray(at * LONGEST_PACKET, (at + 1) * LONGEST_PACKET);
      return Uint8Array.of(packet.length, ...packet);
    }),
  );
  return [Uint8Array.of(2, 2, width >> 8, width & 255), ...packets];
}

/** Shrinks a .hdr, by a whole factor, to what the largest cube that is made of it can show. */
export async function optimizePanoramaAsync(
  source: Uint8Array,
  cubeSize: number,
  maxSize = Infinity,
): Promise<MadeForm[]> {
  const { RGBE_ReadHeader, RGBE_ReadPixels } = await importEnvironmentToolsAsync();
  const header = RGBE_ReadHeader(source);
  const wanted = Math.max(LEAST_WIDTH, Math.min(WIDTH_PER_CUBE_EDGE * cubeSize, maxSize));
  let factor = Math.floor(header.width / wanted);
  while (factor > 1 && (header.width % factor !== 0 || header.height % factor !== 0)) factor--;
  if (factor <= 1) return [];

  const light = RGBE_ReadPixels(source, header);
  const [width, height] = [header.width / factor, header.height / factor];
  const rows = Array.from({ length: height }, () => new Float32Array(width * 3));
  for (let at = 0; at < light.length; at++) {
    const [x, y] = [Math.floor(at / 3) % header.width, Math.floor(at / 3 / header.width)];
    rows[Math.floor(y / factor)]![3 * Math.floor(x / factor) + (at % 3)]! += light[at]! / factor ** 2;
  }
  const text = `#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${height} +X ${width}\n`;
  const bytes = Buffer.concat([Buffer.from(text), ...rows.flatMap(encodeRow)]);
  const form = compressIfSmaller<MadeForm["facts"]>({ bytes, extension: "hdr", facts: { names: ["high"] } });
  return form.bytes.length < source.length ? [form] : [];
}
