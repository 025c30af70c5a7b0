import { createHash } from "node:crypto";
import {
  COPY,
  PREDICTOR_MASK,
  PREDICT_LINEAR,
  PREDICT_NEIGHBOR,
  PREDICT_NEXT_NEW,
  PREDICT_PREVIOUS,
  PREDICT_ZERO,
  WITH_PALETTE,
  WITH_REPEATS,
  WITH_UNIT_LENGTH,
  completeUnitLength,
  markNeighbors,
  scaleOf,
  type GroupKind,
} from "../../lib/formats/packed/layout.js";
import { estimateBits } from "./estimate-size.js";
import { NumberWriter } from "./number-writer.js";
import type { IntegerArray } from "./to-integers.js";

/** Below this many elements, prediction from the triangles costs more time than it saves bytes. */
const MIN_NEIGHBOR_ELEMENTS = 256;

/** One array, with what the methods need to know of it. */
interface Analysis extends IntegerArray {
  stride: number;
  /** For each element, how far back an equal one lies, or 0. */
  distances: Int32Array;
  /** The distinct values, rising, and each value's place among them. */
  palette: Int32Array;
  ranks: Int32Array;
  units: Int32Array | undefined;
  neighbors: Int32Array | undefined;
}

class Streams {
  readonly recipes = new NumberWriter();
  readonly repeats = new NumberWriter();
  readonly palettes = new NumberWriter();
  readonly residuals = new NumberWriter();
  readonly all = [this.recipes, this.repeats, this.palettes, this.residuals];
}

/** Encodes the arrays of one group into shared streams, each by the method that should compress best. */
export class ArrayEncoder {
  private readonly streams = new Streams();
  private readonly trial = new Streams();
  private readonly numberByContent = new Map<string, number>();

  constructor(private readonly kind: GroupKind) {}

  get planes(): Uint8Array[] {
    return this.streams.all.flatMap((stream) => stream.planes.map((plane) => plane.bytes));
  }

  encode(array: IntegerArray, stride: number, indices?: Int32Array): void {
    const content = createHash("sha256").update(`${stride} ${array.decimals} `).update(array.integers).digest("base64");
    const original = this.numberByContent.get(content);
    if (original !== undefined) {
      this.streams.recipes.write(COPY);
      this.streams.recipes.write(original);
      return;
    }
    this.numberByContent.set(content, this.numberByContent.size);

    const analysis = analyze(array, stride, indices);
    let best = { method: COPY, bits: Infinity };
    for (const method of this.methodsFor(analysis)) {
      for (const stream of this.trial.all) stream.clear();
      write(analysis, method, this.trial);
      let bits = 0;
      for (const stream of this.trial.all) for (const plane of stream.planes) bits += estimateBits(plane.bytes);
      if (bits < best.bits) best = { method, bits };
    }
    write(analysis, best.method, this.streams);
  }

  private methodsFor(analysis: Analysis): number[] {
    if (this.kind === "index") return [PREDICT_NEXT_NEW, PREDICT_PREVIOUS];
    const { integers, distances, palette, units, neighbors } = analysis;
    const predictors = [PREDICT_PREVIOUS, PREDICT_ZERO];
    if (this.kind === "keys") predictors.push(PREDICT_LINEAR);
    if (neighbors) predictors.push(PREDICT_NEIGHBOR);
    const transforms = [0];
    if (palette.length * 2 <= integers.length) transforms.push(WITH_PALETTE);
    if (units) transforms.push(WITH_UNIT_LENGTH);
    const repeats = distances.some((distance) => distance > 0) ? [0, WITH_REPEATS] : [0];
    return repeats.flatMap((flag) => transforms.flatMap((more) => predictors.map((method) => method | flag | more)));
  }
}

function analyze(array: IntegerArray, stride: number, indices: Int32Array | undefined): Analysis {
  const { integers } = array;
  const count = integers.length / stride;
  const palette = integers.toSorted().filter((value, at, sorted) => at === 0 || value !== sorted[at - 1]);
  const ranks = integers.map((value) => rankOf(value, palette));
  const neighbors = indices && count >= MIN_NEIGHBOR_ELEMENTS ? new Int32Array(count) : undefined;
  if (indices && neighbors) markNeighbors(indices, 0, indices.length, neighbors);
  const units = toUnitVectors(array, stride);
  return { ...array, stride, distances: findRepeats(integers, stride), palette, ranks, units, neighbors };
}

function rankOf(value: number, sorted: Int32Array): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A repeat that a hash collision hides is merely stored again. */
function findRepeats(integers: Int32Array, stride: number): Int32Array {
  const distances = new Int32Array(integers.length / stride);
  const hashBits = Math.min(24, 35 - Math.clz32(distances.length));
  const lastSeen = new Int32Array(1 << hashBits).fill(-1);
  const equal = (first: number, second: number) => {
    for (let part = 0; part < stride; part++) {
      if (integers[first * stride + part] !== integers[second * stride + part]) return false;
    }
    return true;
  };
  for (let element = 0; element < distances.length; element++) {
    let hash = 0;
    for (let part = 0; part < stride; part++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ integers[element * stride + part]!, 0x9e3779b1);
    }
    const slot = hash >>> (32 - hashBits);
    const earlier = lastSeen[slot]!;
    if (earlier >= 0 && equal(earlier, element)) distances[element] = element - earlier;
    lastSeen[slot] = element;
  }
  return distances;
}

/** For what may be normals: each third component as its sign, and the error of assuming a length of 1. */
function toUnitVectors({ integers, decimals }: IntegerArray, stride: number): Int32Array | undefined {
  const scale = scaleOf(decimals);
  // The bounds also keep the doubled error within 32 bits.
  if (stride !== 3 || scale < 100 || scale > 1e8 || integers.some((value) => Math.abs(value) > 2 * scale))
    return undefined;
  return integers.map((value, at) => {
    if (at % 3 < 2) return value;
    const sign = value >> 31;
    return ((value ^ sign) - completeUnitLength(integers[at - 2]!, integers[at - 1]!, scale)) * 2 - sign;
  });
}

function write(analysis: Analysis, method: number, streams: Streams): void {
  const { stride, decimals, distances, palette } = analysis;
  for (const number of [method, distances.length, stride, decimals]) streams.recipes.write(number);
  if (method & WITH_PALETTE) {
    streams.recipes.write(palette.length);
    palette.forEach((value, at) => streams.palettes.writeSigned(value - (at > 0 ? palette[at - 1]! : 0)));
  }
  if (method & WITH_REPEATS) for (const distance of distances) streams.repeats.write(distance);
  if (method === PREDICT_NEXT_NEW) writeIndices(analysis.integers, streams.residuals);
  else writeElements(analysis, method, streams.residuals);
}

function writeIndices(indices: Int32Array, residuals: NumberWriter): void {
  let highest = -1;
  for (const index of indices) {
    residuals.writeSigned(index - highest - 1);
    highest = Math.max(highest, index);
  }
}

function writeElements(analysis: Analysis, method: number, residuals: NumberWriter): void {
  const { stride, distances, neighbors } = analysis;
  const integers = (
    method & WITH_PALETTE ? analysis.ranks : method & WITH_UNIT_LENGTH ? analysis.units : analysis.integers
  )!;
  const predictor = method & PREDICTOR_MASK;
  const valueAt = (at: number) => (at < 0 ? 0 : integers[at]!);
  for (let element = 0; element < distances.length; element++) {
    if (method & WITH_REPEATS && distances[element] !== 0) continue;
    const back = ((predictor === PREDICT_NEIGHBOR && neighbors![element]) || 1) * stride;
    for (let at = element * stride, end = at + stride; at < end; at++) {
      const base = predictor === PREDICT_ZERO ? 0 : valueAt(at - back);
      const slope = predictor === PREDICT_LINEAR ? base - valueAt(at - 2 * stride) : 0;
      residuals.writeSigned(integers[at]! - base - slope);
    }
  }
}
