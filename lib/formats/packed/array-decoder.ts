import type { ArrayPool, NumberArray, NumberArrayType } from "./array-pool.js";
import {
  countFresh,
  findHighest,
  fromDecimals,
  fromFloatBits,
  lookUp,
  restoreElements,
  restoreIndices,
  restoreUnitLength,
  unzigzag,
} from "./kernels.js";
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
  PREDICT_PREVIOUS,
  PREDICT_ZERO,
  WITH_PALETTE,
  WITH_REPEATS,
  WITH_UNIT_LENGTH,
  markNeighbors,
  scaleOf,
  type GroupKind,
} from "./layout.js";
import { NumberReader, expectThat } from "./number-reader.js";

/** Work that offers a pause at each `yield`. */
export type Steps<Result = void> = Generator<void, Result>;

export interface DecodedArray {
  values: NumberArray;
  stride: number;
}

/**
 * Numbers handled between two offers to pause. A multiple of 3, so that it ends on a triangle, and small, so that each
 * loop has run to its end before the engine compiles it.
 */
const BLOCK = 3 * 512;

/** Elements of zeros before the first, for it to be predicted from. */
const PADDING_ELEMENTS = 2;

/** What the groups of one file have in common. */
export interface SharedState {
  /** Is told the size of each array before it is allocated. */
  spend(bytes: number): void;
  readonly pool: ArrayPool;
  /** Working memory, as large as the largest array so far. */
  integers: Int32Array;
  /** By a mesh's indices, since its positions, normals and colours are all predicted from them. */
  readonly neighbors: Map<object, Int32Array>;
}

/** Decodes the arrays of one group, in order. */
export class ArrayDecoder {
  private readonly recipes: NumberReader;
  private readonly repeats: NumberReader;
  private readonly palettes: NumberReader;
  private readonly residuals: NumberReader;
  private readonly decoded: DecodedArray[] = [];
  private readonly distanceBlock = new Int32Array(BLOCK);
  private readonly residualBlock = new Int32Array(BLOCK);
  private readonly noNeighbors = new Int32Array(BLOCK);
  private palette = new Int32Array(0);

  constructor(
    bytes: Uint8Array,
    bounds: readonly number[],
    private readonly kind: GroupKind,
    private readonly shared: SharedState,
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
      this.shared.spend(original.values.length * bytesPerValue);
      return { values: this.shared.pool.copy(original.values), stride: original.stride };
    }

    const count = this.recipes.read();
    const stride = this.recipes.read();
    const decimals = this.recipes.read();
    const predictor = method & PREDICTOR_MASK;
    const length = count * stride;
    const isIndex = this.kind === "index";
    expectThat(
      method < 2 * WITH_UNIT_LENGTH &&
        predictor >= PREDICT_ZERO &&
        (isIndex
          ? stride === 1 && (method === PREDICT_NEXT_NEW || method === PREDICT_PREVIOUS)
          : predictor < PREDICT_NEXT_NEW) &&
        (method & WITH_UNIT_LENGTH ? stride === 3 : stride >= 1 && stride <= MAX_STRIDE) &&
        (decimals <= MAX_DECIMALS || decimals === FLOAT_BITS) &&
        (method & WITH_REPEATS ? count <= this.repeats.remaining : length <= this.residuals.remaining),
      "an array's description is impossible",
    );
    this.shared.spend(length * bytesPerValue);
    const padding = PADDING_ELEMENTS * stride;
    if (this.shared.integers.length < padding + length) this.shared.integers = new Int32Array(padding + length);
    const { integers } = this.shared;
    const { distanceBlock, residualBlock } = this;
    integers.fill(0, 0, padding);

    const paletteSize = method & WITH_PALETTE ? yield* this.readPalette() : 0;
    const neighbors = predictor === PREDICT_NEIGHBOR ? yield* this.findNeighbors(indices, count) : undefined;
    const step = Math.floor(BLOCK / stride);
    let highest = -1;
    for (let from = 0; from < count; from += step) {
      if (from > 0) yield;
      const elements = Math.min(step, count - from);
      const start = padding + from * stride;
      if (method & WITH_REPEATS) this.repeats.readInto(distanceBlock, elements);
      else distanceBlock.fill(0, 0, elements);
      const fresh = method & WITH_REPEATS ? countFresh(distanceBlock, elements, from) : elements;
      expectThat(fresh >= 0, "a value repeats one that does not exist");
      this.residuals.readInto(residualBlock, fresh * stride);

      if (predictor === PREDICT_NEXT_NEW) highest = restoreIndices(integers, start, elements, residualBlock, highest);
      else {
        const bases = neighbors?.subarray(from) ?? this.noNeighbors;
        const order = predictor === PREDICT_ZERO ? 0 : predictor === PREDICT_LINEAR ? 2 : 1;
        restoreElements(integers, start, elements, stride, order, distanceBlock, bases, residualBlock);
        if (isIndex) highest = findHighest(integers, start, start + elements, highest);
      }
    }

    const values = this.shared.pool.allocate(this.typeFor(highest), length);
    const scale = scaleOf(decimals);
    for (let from = 0; from < length; from += BLOCK) {
      if (from > 0) yield;
      const block = integers.subarray(padding + from, padding + Math.min(length, from + BLOCK));
      if (method & WITH_PALETTE) expectThat(lookUp(block, this.palette, paletteSize), "a value is not in its palette");
      if (method & WITH_UNIT_LENGTH) restoreUnitLength(block, scale);
      if (isIndex) values.set(block, from);
      else if (decimals === FLOAT_BITS) values.set(fromFloatBits(block), from);
      else fromDecimals(block, scale, values, from);
    }
    const array = { values, stride };
    this.decoded.push(array);
    return array;
  }

  expectEnd(): void {
    for (const stream of [this.recipes, this.repeats, this.palettes, this.residuals]) stream.expectEnd();
  }

  private typeFor(highest: number): NumberArrayType {
    if (this.kind === "float32") return Float32Array;
    if (this.kind === "keys") return Float64Array;
    // In 16 bits, 65535 tells WebGL to restart the primitive.
    return highest < 65535 ? Uint16Array : Uint32Array;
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

  private *findNeighbors(indices: unknown, count: number): Steps<Int32Array> {
    expectThat(indices instanceof Uint16Array || indices instanceof Uint32Array, "an array needs missing indices");
    const known = this.shared.neighbors.get(indices);
    if (known?.length === count) return known;
    const neighbors = new Int32Array(count);
    for (let from = 0; from < indices.length; from += BLOCK) {
      if (from > 0) yield;
      markNeighbors(indices, from, Math.min(indices.length, from + BLOCK), neighbors);
    }
    this.shared.neighbors.set(indices, neighbors);
    return neighbors;
  }
}
