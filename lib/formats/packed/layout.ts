// What the encoder and the decoder agree on. docs/packed-format.md describes it in full.
import { isJsonObject, type JsonObject } from "../../common/json.js";

export const PACKED_VERSION = 1;

export const VERSION_OFFSET = 4;
export const CHECKSUM_OFFSET = 8;
export const HEADER_LENGTH_OFFSET = 12;
export const HEADER_OFFSET = 16;

/** Each group costs a walk through the document, so their number is bounded. */
export const MAX_GROUPS = 256;
export const MAX_STRIDE = 64;
export const MAX_DECIMALS = 9;

/** A 32-bit number has at most five digits of seven bits, and each digit position has its own run of bytes. */
export const PLANES = 5;

/** What stands in the JSON where an array was taken out. */
export const PLACEHOLDER = 0;

/** In place of a number of decimals: the integers are the bits of float32 values. */
export const FLOAT_BITS = 15;

// A recipe starts with its method: COPY, or one predictor plus any of the flags.
export const COPY = 0;
export const PREDICT_ZERO = 1;
export const PREDICT_PREVIOUS = 2;
export const PREDICT_LINEAR = 3;
export const PREDICT_NEIGHBOR = 4;
export const PREDICT_NEXT_NEW = 5;
export const PREDICTOR_MASK = 7;
export const WITH_REPEATS = 8;
export const WITH_PALETTE = 16;
export const WITH_UNIT_LENGTH = 32;

/** What one animation key, as an object with an array, counts for in the unpacked size, besides its numbers. */
export const KEY_OVERHEAD_BYTES = 32;

export type GroupKind = "index" | "float32" | "keys";

/** Property names from the document down to an owner of arrays. `null` stands for every item of a list. */
export type Pattern = (string | null)[];

/** All the arrays that lie at one kind of place, such as the positions of every mesh. */
export interface GroupHeader {
  owners: Pattern;
  key: string;
  kind: GroupKind;
  /** Byte lengths of the planes of the four streams: recipes, repeats, palettes and residuals. */
  planes: number[];
}

export interface PackedHeader {
  unpackedBytes: number;
  /** The first part is the document. Each later one is a list of items to append to the list at `path`. */
  parts: { path: (string | number)[]; bytes: number }[];
  groups: GroupHeader[];
}

/** The objects at a pattern, in document order. */
export function findOwners(document: JsonObject, pattern: Pattern): JsonObject[] {
  let found: unknown[] = [document];
  for (const step of pattern) {
    const next: unknown[] = [];
    for (const value of found) {
      if (step === null) {
        if (Array.isArray(value)) for (const item of value) next.push(item);
      } else if (isJsonObject(value) && Object.hasOwn(value, step)) next.push(value[step]);
    }
    found = next;
  }
  return found.filter(isJsonObject);
}

/** Continues a checksum over whole words, then over any last bytes. Each step can be undone, so no change of one word goes unseen. */
export function continueChecksum(sum: number, bytes: Uint8Array): number {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const wholeWords = bytes.length & ~3;
  for (let at = 0; at < bytes.length; at += at < wholeWords ? 4 : 1) {
    sum = Math.imul(sum ^ (at < wholeWords ? words.getInt32(at, true) : words.getUint8(at)), 0x9e3779b1);
    sum = (sum << 13) | (sum >>> 19);
  }
  return sum;
}

/** For each vertex, one more than the number of an earlier vertex that shares a triangle with it, or 0. */
export function markNeighbors(indices: ArrayLike<number>, from: number, to: number, neighbors: Int32Array): void {
  for (let at = from; at + 2 < to; at += 3) {
    const a = indices[at]!;
    const b = indices[at + 1]!;
    const c = indices[at + 2]!;
    const first = Math.min(a, b, c);
    if (a > first && a < neighbors.length) neighbors[a] = first + 1;
    if (b > first && b < neighbors.length) neighbors[b] = first + 1;
    if (c > first && c < neighbors.length) neighbors[c] = first + 1;
  }
}

/** The size of the third component that gives a vector the length `scale`. */
export function completeUnitLength(x: number, y: number, scale: number): number {
  return Math.round(Math.sqrt(Math.max(0, scale * scale - x * x - y * y)));
}

/** Ten to a power. `**` may be approximated, and this must be the same everywhere. */
export function scaleOf(decimals: number): number {
  return SCALES[decimals] ?? 0;
}

const SCALES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
