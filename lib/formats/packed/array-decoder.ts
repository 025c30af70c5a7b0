import {
  COPY,
  FLOAT_BITS,
  MAX_DECIMALS,
  MAX_STRIDE,
  PLANES,
  PREDICTOR_MASK,
  PREDICT_LINEAR,
  PREDICT_NEIGHBOR,
  PREDICT_NEXT_NEW,
  PREDICT_ZERO,
  WITH_PALETTE,
  WITH_REPEATS,
  WITH_UNIT_LENGTH,
  completeUnitLength,
  markNeighbors,
  scaleOf,
  type GroupKind,
} from "./layout.js";
import { NumberReader, expectThat } from "./number-reader.js";

/** Work that offers a pause at each `yield`. */
export type Steps<Result = void> = Generator<void, Result>;

export interface DecodedArray {
  values: Uint16Array | Uint32Array | Float32Array | Float64Array;
  stride: number;
}

/** Numbers handled between two offers to pause. A multiple of 3, so that it ends on a triangle. */
const BLOCK = 3 * 4096;

const NO_NEIGHBORS = new Int32Array(0);
const unzigzag = (code: number) => (code >>> 1) ^ -(code & 1);

/** Decodes the arrays of one group, in order. */
export class ArrayDecoder {
  private readonly recipes: NumberReader;
  private readonly repeats: NumberReader;
  private readonly palettes: NumberReader;
  private readonly residuals: NumberReader;
  private readonly decoded: DecodedArray[] = [];
  private readonly distanceBlock = new Int32Array(BLOCK);
  private readonly residualBlock = new Int32Array(BLOCK);
  private integers = new Int32Array(0);
  private palette = new Int32Array(0);
  private highest = -1;

  /** `spend` is told the size of each array before it is allocated. */
  constructor(
    bytes: Uint8Array,
    bounds: readonly number[],
    private readonly kind: GroupKind,
    private readonly spend: (bytes: number) => void,
  ) {
    const stream = (index: number) => new NumberReader(bytes, bounds.slice(index * PLANES, (index + 1) * PLANES + 1));
    this.recipes = stream(0);
    this.repeats = stream(1);
    this.palettes = stream(2);
    this.residuals = stream(3);
  }

  /** `indices` are the triangles of the mesh that the array belongs to. */
  *decode(indices?: unknown): Steps<DecodedArray> {
    const bytesPerValue = this.kind === "keys" ? 8 : 4;
    const method = this.recipes.read();
    if (method === COPY) {
      const original = this.decoded[this.recipes.read()];
      expectThat(original, "an array copies one that does not exist");
      this.spend(original.values.length * bytesPerValue);
      return { values: original.values.slice(), stride: original.stride };
    }

    const count = this.recipes.read();
    const stride = this.recipes.read();
    const decimals = this.recipes.read();
    const predictor = method & PREDICTOR_MASK;
    const length = count * stride;
    expectThat(
      method < 2 * WITH_UNIT_LENGTH &&
        predictor >= PREDICT_ZERO &&
        predictor <= PREDICT_NEXT_NEW &&
        (method & WITH_UNIT_LENGTH ? stride === 3 : stride >= 1 && stride <= MAX_STRIDE) &&
        (decimals <= MAX_DECIMALS || decimals === FLOAT_BITS) &&
        (method & WITH_REPEATS ? count <= this.repeats.remaining : length <= this.residuals.remaining),
      "an array's description is impossible",
    );
    this.spend(length * bytesPerValue);
    if (this.integers.length < length) this.integers = new Int32Array(length);

    const paletteSize = method & WITH_PALETTE ? yield* this.readPalette() : 0;
    const neighbors = predictor === PREDICT_NEIGHBOR ? yield* findNeighbors(indices, count) : NO_NEIGHBORS;
    const step = Math.floor(BLOCK / stride);
    const scale = scaleOf(decimals);
    this.highest = -1;
    for (let from = 0; from < count; from += step) {
      if (from > 0) yield;
      const to = Math.min(count, from + step);
      if (predictor === PREDICT_NEXT_NEW) this.restoreIndices(from * stride, to * stride);
      else this.restoreElements(from, to, stride, method, scale, neighbors);
    }

    const values = this.allocate(length);
    for (let from = 0; from < length; from += BLOCK) {
      if (from > 0) yield;
      const to = Math.min(length, from + BLOCK);
      if (method & WITH_PALETTE) lookUp(this.integers, from, to, this.palette, paletteSize);
      if (this.kind === "index") values.set(this.integers.subarray(from, to), from);
      else if (decimals === FLOAT_BITS) fromFloatBits(this.integers, from, to, values);
      else fromDecimals(this.integers, from, to, scale, values);
    }
    const array = { values, stride };
    this.decoded.push(array);
    return array;
  }

  expectEnd(): void {
    for (const stream of [this.recipes, this.repeats, this.palettes, this.residuals]) stream.expectEnd();
  }

  private allocate(length: number): DecodedArray["values"] {
    if (this.kind === "float32") return new Float32Array(length);
    if (this.kind === "keys") return new Float64Array(length);
    // In 16 bits, 65535 tells WebGL to restart the primitive.
    return this.highest < 65535 ? new Uint16Array(length) : new Uint32Array(length);
  }

  private *readPalette(): Steps<number> {
    const size = this.recipes.read();
    expectThat(size <= this.palettes.remaining, "a palette ends early");
    if (this.palette.length < size) this.palette = new Int32Array(size);
    const { palette, residualBlock } = this;
    for (let from = 0, value = 0; from < size; from += BLOCK) {
      if (from > 0) yield;
      const count = Math.min(BLOCK, size - from);
      this.palettes.readInto(residualBlock, count);
      for (let at = 0; at < count; at++) palette[from + at] = value = (value + unzigzag(residualBlock[at]!)) | 0;
    }
    return size;
  }

  /** Each index is told by its distance from the first vertex that is still unused. */
  private restoreIndices(from: number, to: number): void {
    const { integers, residualBlock } = this;
    this.residuals.readInto(residualBlock, to - from);
    let highest = this.highest;
    for (let at = from; at < to; at++) {
      const index = (highest + 1 + unzigzag(residualBlock[at - from]!)) | 0;
      integers[at] = index;
      if (index > highest) highest = index;
    }
    this.highest = highest;
  }

  private restoreElements(
    from: number,
    to: number,
    stride: number,
    method: number,
    scale: number,
    neighbors: Int32Array,
  ): void {
    const { integers, distanceBlock, residualBlock } = this;
    const predictor = method & PREDICTOR_MASK;
    const hasRepeats = (method & WITH_REPEATS) !== 0;
    const plainComponents = method & WITH_UNIT_LENGTH ? 2 : stride;
    if (hasRepeats) this.repeats.readInto(distanceBlock, to - from);
    const fresh = hasRepeats ? countZeros(distanceBlock, to - from) : to - from;
    this.residuals.readInto(residualBlock, fresh * stride);

    let next = 0;
    let highest = this.highest;
    for (let element = from; element < to; element++) {
      const at = element * stride;
      const distance = hasRepeats ? distanceBlock[element - from]! : 0;
      if (distance !== 0) {
        expectThat(distance > 0 && distance <= element, "a value repeats one that does not exist");
        const original = at - distance * stride;
        for (let part = 0; part < stride; part++) integers[at + part] = integers[original + part]!;
        continue;
      }
      const neighbor = predictor === PREDICT_NEIGHBOR ? neighbors[element]! : 0;
      const base = predictor === PREDICT_ZERO ? -1 : neighbor > 0 ? (neighbor - 1) * stride : at - stride;
      const extrapolates = predictor === PREDICT_LINEAR && element > 1;
      for (let part = 0; part < plainComponents; part++) {
        let predicted = base < 0 ? 0 : integers[base + part]!;
        if (extrapolates) predicted = (2 * predicted - integers[base - stride + part]!) | 0;
        const value = (predicted + unzigzag(residualBlock[next++]!)) | 0;
        integers[at + part] = value;
        if (value > highest) highest = value;
      }
      if (plainComponents < stride) {
        const residual = unzigzag(residualBlock[next++]!);
        const size = completeUnitLength(integers[at]!, integers[at + 1]!, scale) + (residual >> 1);
        const predictedSign = base < 0 ? 0 : integers[base + 2]! >> 31;
        integers[at + 2] = size ^ predictedSign ^ -(residual & 1);
      }
    }
    this.highest = highest;
  }
}

function* findNeighbors(indices: unknown, count: number): Steps<Int32Array> {
  expectThat(indices instanceof Uint16Array || indices instanceof Uint32Array, "an array needs missing indices");
  const neighbors = new Int32Array(count);
  for (let from = 0; from < indices.length; from += 4 * BLOCK) {
    if (from > 0) yield;
    markNeighbors(indices, from, Math.min(indices.length, from + 4 * BLOCK), neighbors);
  }
  return neighbors;
}

function countZeros(numbers: Int32Array, count: number): number {
  let zeros = 0;
  for (let at = 0; at < count; at++) if (numbers[at] === 0) zeros++;
  return zeros;
}

function lookUp(integers: Int32Array, from: number, to: number, palette: Int32Array, size: number): void {
  for (let at = from; at < to; at++) {
    const rank = integers[at]!;
    expectThat(rank >= 0 && rank < size, "a value is not in its palette");
    integers[at] = palette[rank]!;
  }
}

/** Negative numbers are stored one lower, which leaves -1 for negative zero. */
function fromDecimals(integers: Int32Array, from: number, to: number, scale: number, values: DecodedArray["values"]) {
  for (let at = from; at < to; at++) {
    const integer = integers[at]!;
    const sign = integer >> 31;
    values[at] = (integer ^ sign) / (scale * (sign | 1));
  }
}

function fromFloatBits(integers: Int32Array, from: number, to: number, values: DecodedArray["values"]): void {
  for (let at = from; at < to; at++) integers[at]! ^= (integers[at]! >> 31) >>> 1;
  values.set(new Float32Array(integers.buffer, from * 4, to - from), from);
}
