import type { Pixels } from "./pixels.js";

const FILE_HEADER_BYTES = 14;
const INFO_HEADER_BYTES = 40;
const [PLAIN, BIT_FIELDS] = [0, 3];
/** Where red, green and blue are in a pixel that is stored as blue, green, red, alpha. */
const USUAL_MASKS = [0xff0000, 0xff00, 0xff];

/** Reads the kinds of .bmp on which browsers agree: uncompressed, with 8, 24 or 32 bits a pixel. */
export function decodeBmp(bytes: Uint8Array): Pixels {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const [start, infoBytes, method] = [10, 14, 30].map((at) => view.getUint32(at, true)) as [number, number, number];
  const [width, signedHeight, pixelBytes] = [view.getInt32(18, true), view.getInt32(22, true), bytes[28]! / 8];
  const height = Math.abs(signedHeight);
  const maskAt = (index: number) => view.getUint32(FILE_HEADER_BYTES + INFO_HEADER_BYTES + 4 * index, true);
  const hasMasks = method === BIT_FIELDS && pixelBytes === 4 && USUAL_MASKS.every((mask, at) => maskAt(at) === mask);
  const isKnown = infoBytes >= INFO_HEADER_BYTES && (hasMasks || (method === PLAIN && [1, 3, 4].includes(pixelBytes)));
  if (!isKnown) throw new Error("this kind of BMP is not read");
  const rowBytes = Math.ceil((width * pixelBytes) / 4) * 4;
  if (start + rowBytes * height > bytes.length) throw new Error("it is cut off");
  const hasAlpha = hasMasks && infoBytes > INFO_HEADER_BYTES + 12 && maskAt(3) === 0xff000000;

  const data = new Uint8Array(width * height * 4);
  for (let at = 0; at < width * height; at++) {
    const row = Math.floor(at / width);
    const stored = start + (signedHeight < 0 ? row : height - 1 - row) * rowBytes + (at % width) * pixelBytes;
    const from = pixelBytes === 1 ? FILE_HEADER_BYTES + infoBytes + bytes[stored]! * 4 : stored;
    const fourth = pixelBytes === 4 ? bytes[stored + 3]! : 255;
    if (!hasMasks && fourth % 255 !== 0) throw new Error("browsers differ on whether its fourth byte is alpha");
    for (let channel = 0; channel < 3; channel++) data[4 * at + channel] = bytes[from + 2 - channel]!;
    data[4 * at + 3] = hasAlpha ? fourth : 255;
  }
  return { data, width, height };
}
