// The decoder's inner loops. Each is small and does not branch on its data, so that engines compile it early and once.
import { completeUnitLength } from "./layout.js";

export const unzigzag = (code: number): number => (code >>> 1) ^ ((code << 31) >> 31);

/** -1 for zero, and 0 for a positive number. */
const maskIfZero = (number: number) => (number - 1) >> 31;

/** How many elements repeat no other. Negative if one reaches back past the first. `first` numbers the block's first. */
export function countFresh(distances: Int32Array, count: number, first: number): number {
  let fresh = 0;
  let invalid = 0;
  for (let at = 0; at < count; at++) {
    const distance = distances[at]!;
    fresh -= maskIfZero(distance);
    invalid |= distance | (first + at - distance);
  }
  return invalid < 0 ? -1 : fresh;
}

/**
 * Each element copies the one at its distance or, at distance 0, adds residuals to a prediction. That is zero at order
 * 0, its neighbour or else the element before at order 1, and the line through the two before at order 2.
 */
export function restoreElements(
  integers: Int32Array,
  start: number,
  count: number,
  stride: number,
  order: number,
  distances: Int32Array,
  neighbors: Int32Array,
  residuals: Int32Array,
): void {
  const predicts = order > 0 ? -1 : 0;
  const extrapolates = order > 1 ? -1 : 0;
  for (let element = 0, at = start, next = 0; element < count; element++) {
    const distance = distances[element]!;
    const neighbor = neighbors[element]!;
    const isFresh = maskIfZero(distance);
    const back = (distance | (isFresh & (neighbor - maskIfZero(neighbor)))) * stride;
    const usesBase = ~isFresh | predicts;
    const usesSlope = isFresh & extrapolates;
    for (const end = at + stride; at < end; at++) {
      const base = integers[at - back]!;
      const slope = (base - integers[at - back - stride]!) & usesSlope;
      integers[at] = (base & usesBase) + slope + (unzigzag(residuals[next & isFresh]!) & isFresh);
      next -= isFresh;
    }
  }
}

/** Each index is told by its distance from the first vertex that is still unused. Gives the highest so far. */
export function restoreIndices(
  integers: Int32Array,
  start: number,
  count: number,
  residuals: Int32Array,
  highest: number,
): number {
  for (let at = 0; at < count; at++) {
    const step = (1 + unzigzag(residuals[at]!)) | 0;
    integers[start + at] = highest + step;
    highest = (highest + (step & ~(step >> 31))) | 0;
  }
  return highest;
}

export function findHighest(integers: Int32Array, from: number, to: number, highest: number): number {
  for (let at = from; at < to; at++) highest = Math.max(highest, integers[at]!);
  return highest;
}

/** Replaces ranks by their values. Says whether the palette has them all. */
export function lookUp(block: Int32Array, palette: Int32Array, size: number): boolean {
  let invalid = 0;
  for (let at = 0; at < block.length; at++) {
    const rank = block[at]!;
    invalid |= rank | (size - 1 - rank);
    block[at] = palette[rank]!;
  }
  return invalid >= 0;
}

/** Each third number holds a sign in its lowest bit, and above it the error of assuming a length of 1. */
export function restoreUnitLength(block: Int32Array, scale: number): void {
  for (let at = 0; at < block.length; at += 3) {
    const code = block[at + 2]!;
    block[at + 2] = (completeUnitLength(block[at]!, block[at + 1]!, scale) + (code >> 1)) ^ ((code << 31) >> 31);
  }
}

/** Negative numbers are stored one lower, which leaves -1 for negative zero. */
export function fromDecimals(block: Int32Array, scale: number, values: Record<number, number>, from: number): void {
  for (let at = 0; at < block.length; at++) {
    const integer = block[at]!;
    const sign = integer >> 31;
    values[from + at] = (integer ^ sign) / (scale * (sign | 1));
  }
}

export function fromFloatBits(block: Int32Array): Float32Array {
  for (let at = 0; at < block.length; at++) block[at]! ^= (block[at]! >> 31) >>> 1;
  return new Float32Array(block.buffer, block.byteOffset, block.length);
}
