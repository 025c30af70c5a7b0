import type { JsonObject } from "../../../lib/common/json.js";
import { objectsIn, type Parsed } from "../../../lib/formats/babylon/document.js";
import { deflate } from "../../build/compressed-file.js";
import { groupBy } from "../../collections.js";
import { importMeshoptAsync } from "../optional-packages.js";

/** A buffer view as EXT_meshopt_compression stores it. */
export interface CompressedView {
  readonly bytes: Uint8Array;
  readonly description: {
    readonly mode: string;
    readonly byteStride: number;
    readonly count: number;
    readonly filter?: string;
  };
  /** The `min` and `max` of each accessor whose values were rounded, by its number. */
  readonly bounds?: [accessor: number, bounds: JsonObject][];
}

interface Accessor {
  readonly index: number;
  readonly json: Parsed;
  /** Each attribute that it is, such as "NORMAL". Indices are "indices", or "triangles" if they make whole ones. */
  readonly uses: string[];
  positionExponent?: number;
}

const FLOAT = 5126;
const COMPONENT_BYTES: Record<number, number> = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, [FLOAT]: 4 };
const COMPONENTS: Record<string, number> = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };
const TRIANGLES_MODE = 4;
/** A smaller view saves less than its description takes. */
const LEAST_VIEW_BYTES = 1024;
/** The version of the codec that EXT_meshopt_compression names. */
const CODEC_VERSION = 0;
/** Half a millimetre. Coarser steps would press a large level's markings into its ground. */
const MOST_POSITION_EXPONENT = -11;
const MOST_STRIDE = 256;
const MOST_MANTISSA = 2 ** 23 - 1;

const elementBytesOf = ({ json }: Accessor) =>
  COMPONENT_BYTES[Number(json.componentType)]! * COMPONENTS[String(json.type)]!;

/** The power of two that an attribute's values are rounded to multiples of. Anything else keeps every bit. */
function stepExponentOf({ uses: [use, ...others], json, positionExponent }: Accessor): number | undefined {
  if (json.componentType !== FLOAT || json.sparse || others.some((other) => other !== use)) return undefined;
  if (use === "NORMAL" || use === "TANGENT") return -9;
  if (use?.startsWith("TEXCOORD_")) return -14;
  return use === "POSITION" ? positionExponent : undefined;
}

/** Gives nothing for positions that state no bounds, or that are all one point. */
function exponentByExtent({ json }: Accessor): number | undefined {
  const { min, max = [] } = json as { min?: number[]; max?: number[] };
  const extent = Math.max(...max.map((most, axis) => most - (min?.[axis] ?? NaN)));
  return extent > 2 ** -64 ? Math.min(Math.floor(Math.log2(extent)) - 15, MOST_POSITION_EXPONENT) : undefined;
}

/** The parts of a mesh are rounded alike, or cracks would open between them. */
function choosePositionSteps(json: JsonObject, accessors: readonly Accessor[]): void {
  for (const accessor of accessors) accessor.positionExponent = exponentByExtent(accessor);
  for (const mesh of objectsIn(json.meshes)) {
    const parts = objectsIn(mesh.primitives).flatMap(
      ({ attributes }) => accessors[Number((attributes as JsonObject | undefined)?.POSITION)] ?? [],
    );
    const finest = Math.min(...parts.map(({ positionExponent = Infinity }) => positionExponent));
    for (const part of finest < Infinity ? parts : []) part.positionExponent = finest;
  }
}

function listAccessors(json: JsonObject): Accessor[] {
  const accessors = objectsIn(json.accessors).map((each, index): Accessor => ({ index, json: each, uses: [] }));
  const note = (index: unknown, use: string) => accessors[Number(index)]?.uses.push(use);
  for (const primitive of objectsIn(json.meshes).flatMap((mesh) => objectsIn(mesh.primitives))) {
    note(primitive.indices, (primitive.mode ?? TRIANGLES_MODE) === TRIANGLES_MODE ? "triangles" : "indices");
    for (const attributes of objectsIn([primitive.attributes, ...objectsIn(primitive.targets)])) {
      for (const [name, index] of Object.entries(attributes)) note(index, name);
    }
  }
  for (const { input, output } of objectsIn(json.animations).flatMap((animation) => objectsIn(animation.samplers))) {
    for (const index of [input, output]) note(index, "animation");
  }
  return accessors;
}

/** Rounds a view that holds nothing but such attributes, into the words of the "EXPONENTIAL" filter. */
function roundAttributes(bytes: Uint8Array, accessors: readonly Accessor[], viewStride: number | undefined) {
  const floats = new Float32Array(Uint8Array.from(bytes).buffer);
  const words = new Int32Array(floats.length);
  const bounds: [number, JsonObject][] = [];
  for (const accessor of accessors) {
    const exponent = stepExponentOf(accessor);
    if (exponent === undefined) return undefined;
    const {
      byteOffset = 0,
      count = 0,
      min,
      max,
    } = accessor.json as { byteOffset?: number; count?: number; min?: number[]; max?: number[] };
    const [components, stride] = [elementBytesOf(accessor) / 4, (viewStride ?? elementBytesOf(accessor)) / 4];
    const stepsOf = (value: number) => Math.round(Math.fround(value) / 2 ** exponent);
    for (let at = 0; at < count * components; at++) {
      const place = byteOffset / 4 + Math.floor(at / components) * stride + (at % components);
      const steps = stepsOf(floats[place]!);
      if (!(Math.abs(steps) <= MOST_MANTISSA)) return undefined;
      words[place] = (exponent << 24) | (steps & 0xffffff);
    }
    const round = (values: number[]) => values.map((value) => stepsOf(value) * 2 ** exponent);
    if (min && max) bounds.push([accessor.index, { min: round(min), max: round(max) }]);
  }
  return { bytes: new Uint8Array(words.buffer), bounds };
}

/** How the codec is to read a view, or nothing if it cannot. */
function layoutOf(view: Parsed, length: number, accessors: readonly Accessor[]) {
  const sizes = new Set(accessors.map(elementBytesOf));
  const [size = 4] = sizes.size === 1 ? sizes : [];
  const areAll = (...wanted: string[]) =>
    accessors.every(({ uses }) => uses.length > 0 && uses.every((use) => wanted.includes(use)));
  if (sizes.size === 1 && size > 1 && length % size === 0 && areAll("indices", "triangles")) {
    // The codec for triangles may start each at another corner, so no list may begin inside one.
    const isWhole = (bytes: unknown = 0) => Number(bytes) % (3 * size) === 0;
    const areTriangles =
      areAll("triangles") && isWhole(length) && accessors.every(({ json }) => isWhole(json.byteOffset));
    return { mode: areTriangles ? "TRIANGLES" : "INDICES", byteStride: size };
  }
  const byteStride = Number(view.byteStride ?? (size % 4 === 0 ? size : 4));
  return length % byteStride === 0 && byteStride <= MOST_STRIDE ? { mode: "ATTRIBUTES", byteStride } : undefined;
}

/** Compresses each view of vertices, indices or animations that gets smaller by it. Vertices keep their order. */
export async function compressViewsAsync(json: JsonObject, contents: readonly Uint8Array[]) {
  const encoder = await importMeshoptAsync();
  const accessors = listAccessors(json);
  choosePositionSteps(json, accessors);
  const byView = groupBy(accessors, (accessor) => accessor.json.bufferView);
  const sparseParts = accessors.flatMap((accessor) =>
    objectsIn(Object.values(Object(accessor.json.sparse) as JsonObject)),
  );
  const readOtherwise = new Set([...sparseParts, ...objectsIn(json.images)].map(({ bufferView }) => bufferView));
  const compressed = new Map<number, CompressedView>();
  objectsIn(json.bufferViews).forEach((view, at) => {
    const [plain, readers] = [contents[at]!, byView.get(at)];
    if (!readers || readOtherwise.has(at) || view.extensions || plain.length < LEAST_VIEW_BYTES) return;
    const layout = layoutOf(view, plain.length, readers);
    if (!layout) return;
    const rounded =
      layout.mode === "ATTRIBUTES" ? roundAttributes(plain, readers, view.byteStride as number | undefined) : undefined;
    const count = plain.length / layout.byteStride;
    const source = rounded?.bytes ?? Uint8Array.from(plain);
    const bytes = encoder.encodeGltfBuffer(source, count, layout.byteStride, layout.mode, CODEC_VERSION);
    if (deflate(bytes).length >= deflate(plain).length) return;
    const description = { ...layout, count, ...(rounded && { filter: "EXPONENTIAL" }) };
    compressed.set(at, { bytes, description, bounds: rounded?.bounds });
  });
  return compressed;
}
