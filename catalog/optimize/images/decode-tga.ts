import type { Pixels } from "./pixels.js";

const HEADER_BYTES = 18;
const [INDEXED, COLOUR, GREY] = [1, 2, 3];
const RUN_LENGTH_FLAG = 8;
const [FROM_RIGHT, FROM_TOP] = [0x10, 0x20];

function expandRuns(packets: Uint8Array, pixelBytes: number, length: number): Uint8Array {
  const plain = new Uint8Array(length);
  for (let from = 0, to = 0; to < length;) {
    if (from >= packets.length) throw new Error("it is cut off");
    const [isRun, count] = [packets[from]! > 127, (packets[from++]! & 127) + 1];
    const stored = packets.subarray(from, (from += isRun ? pixelBytes : count * pixelBytes));
    for (let at = 0; at < count * pixelBytes; at++) plain[to++] = stored[at % stored.length]!;
  }
  return plain;
}

/** Reads the kinds of .tga on which Babylon and the format agree: 24 and 32 bits, 8-bit grey and 24-bit palettes. */
export function decodeTga(bytes: Uint8Array): Pixels {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const [width, height] = [view.getUint16(12, true), view.getUint16(14, true)];
  const [kind, pixelBytes, flags] = [bytes[2]! & ~RUN_LENGTH_FLAG, bytes[16]! / 8, bytes[17]!];
  const isKnown =
    kind === COLOUR ? pixelBytes >= 3 : pixelBytes === 1 && (kind === GREY || (kind === INDEXED && bytes[7] === 24));
  if (!isKnown) throw new Error("this kind of TGA is not read");
  const paletteAt = HEADER_BYTES + bytes[0]!;
  const body = bytes.subarray(paletteAt + (kind === INDEXED ? view.getUint16(5, true) * 3 : 0));
  const length = width * height * pixelBytes;
  const stored = bytes[2]! & RUN_LENGTH_FLAG ? expandRuns(body, pixelBytes, length) : body;
  if (stored.length < length) throw new Error("it is cut off");

  const data = new Uint8Array(width * height * 4);
  for (let at = 0; at < width * height; at++) {
    const [column, row] = [at % width, Math.floor(at / width)];
    const to =
      4 * ((flags & FROM_TOP ? row : height - 1 - row) * width + (flags & FROM_RIGHT ? width - 1 - column : column));
    const [source, from] = kind === INDEXED ? [bytes, paletteAt + stored[at]! * 3] : [stored, at * pixelBytes];
    for (let channel = 0; channel < 3; channel++)
      data[to + channel] = source[kind === GREY ? from : from + 2 - channel]!;
    data[to + 3] = pixelBytes === 4 ? stored[from + 3]! : 255;
  }
  return { data, width, height };
}
