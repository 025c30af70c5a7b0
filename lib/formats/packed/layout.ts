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

/** Continues a checksum over whole words, then any last bytes. Each step can be undone, so any changed word shows. */
export function continueChecksum(sum: number, bytes: Uint8Array): number {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const wholeWords = bytes.length & ~3;
  for (let at = 0; at < wholeWords; at += 4) sum = mix(sum, words.getInt32(at, true));
  return bytes.subarray(wholeWords).reduce(mix, sum);
}

function mix(sum: number, word: number): number {
  const product = Math.imul(sum ^ word, 0x9e3779b1 | 0);
  return (product << 13) | (product >>> 19);
}

/** Sets, for each vertex, how far back the lowest vertex lies that shares a triangle with it. It stays 0 if none does. */
export function markNeighbors(indices: ArrayLike<number>, from: number, to: number, distances: Int32Array): void {
  for (let at = from; at + 2 < to; at += 3) {
    const a = indices[at]! | 0;
    const b = indices[at + 1]! | 0;
    const c = indices[at + 2]! | 0;
    const lowest = lower(a, lower(b, c));
    distances[a] = higher(distances[a]! | 0, a - lowest);
    distances[b] = higher(distances[b]! | 0, b - lowest);
    distances[c] = higher(distances[c]! | 0, c - lowest);
  }
}

// For numbers from 0 up. Math.min and Math.max branch, and on mesh data the processor cannot guess which way.
const lower = (a: number, b: number) => b + ((a - b) & ((a - b) >> 31));
const higher = (a: number, b: number) => a - ((a - b) & ((a - b) >> 31));

/** The size of the third component that gives a vector the length `scale`, or 0 if it is too long already. */
export function completeUnitLength(x: number, y: number, scale: number): number {
  return (Math.sqrt(scale * scale - x * x - y * y) + 0.5) | 0;
}

/** Ten to a power. `**` may be approximated, and this must be the same everywhere. */
export function scaleOf(decimals: number): number {
  return SCALES[decimals] ?? 0;
}

const SCALES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
