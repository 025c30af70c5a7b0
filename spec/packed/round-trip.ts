import { packScene } from "../../catalog/pack/pack-scene.js";
import { DEFAULT_LIMITS } from "../../lib/common/limits.js";
import { TimeSlicer } from "../../lib/common/time-slicer.js";
import { unpackAsync } from "../../lib/formats/packed/unpack.js";

/** The encoder uses its document up, so it gets a copy. */
export const pack = (document) => Buffer.from(packScene(copy(document)).bytes);

export const unpack = (bytes: Uint8Array, { limits = {}, slicer = new TimeSlicer(() => Infinity) } = {}) =>
  unpackAsync(bytes, { url: "level.bpack", limits: { ...DEFAULT_LIMITS, ...limits }, slicer });

/** A deep copy in which typed arrays are plain. It keeps the sign of zero, which JSON.stringify does not. */
export function copy(value) {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, copy);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copy(member)]));
}
