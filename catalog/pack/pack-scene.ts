import { isJsonObject, type JsonObject } from "../../lib/common/json.js";
import { findNumberArrays } from "../../lib/formats/babylon/number-arrays.js";
import { PACKED_MAGIC } from "../../lib/formats/packed/is-packed.js";
import {
  CHECKSUM_OFFSET,
  HEADER_LENGTH_OFFSET,
  HEADER_OFFSET,
  KEY_OVERHEAD_BYTES,
  MAX_GROUPS,
  MAX_STRIDE,
  PACKED_VERSION,
  PLACEHOLDER,
  VERSION_OFFSET,
  continueChecksum,
  findOwners,
  type GroupHeader,
  type GroupKind,
  type PackedHeader,
  type Pattern,
} from "../../lib/formats/packed/layout.js";
import { ArrayEncoder } from "./array-encoder.js";
import { toJsonParts } from "./json-parts.js";
import { float32ToIntegers, framesToIntegers, indicesToIntegers, keyValuesToIntegers } from "./to-integers.js";

interface Group extends Omit<GroupHeader, "planes"> {
  /** The owners whose array may be packed, with the numbers to an element. Keys tell their own. */
  strides: Map<JsonObject, number>;
}

export interface PackedScene {
  bytes: Uint8Array;
  unpackedBytes: number;
  /** How many arrays became binary. */
  arrayCount: number;
}

/** Vertex data is predicted from its triangles, so indices come first. */
const KIND_ORDER: readonly GroupKind[] = ["index", "float32", "keys"];

/** Packs a parsed .babylon file, which is used up by it. The same document always gives the same bytes. */
export function packScene(document: JsonObject): PackedScene {
  const packedIndices = new Map<JsonObject, Int32Array>();
  const groups: GroupHeader[] = [];
  const planes: Uint8Array[] = [];
  let unpackedBytes = 0;
  let arrayCount = 0;

  for (const { strides, ...group } of findGroups(document)) {
    const owners = findOwners(document, group.owners);
    // The file's own zero would be taken for a packed array.
    if (groups.length === MAX_GROUPS || owners.some((owner) => owner[group.key] === PLACEHOLDER)) continue;
    const encoder = new ArrayEncoder(group.kind);
    const countBefore = arrayCount;
    for (const owner of owners) {
      const stride = strides.get(owner);
      const values = owner[group.key];
      if (stride === undefined || !Array.isArray(values) || values.length === 0) continue;
      const bytes =
        group.kind === "keys"
          ? encodeKeys(values, encoder)
          : encodeNumbers(owner, group, stride, encoder, packedIndices);
      if (bytes === undefined) continue;
      owner[group.key] = PLACEHOLDER;
      unpackedBytes += bytes;
      arrayCount++;
    }
    if (arrayCount === countBefore) continue;
    planes.push(...encoder.planes);
    groups.push({ ...group, planes: encoder.planes.map((plane) => plane.length) });
  }

  const parts = toJsonParts(document).map(({ path, text }) => ({ path, body: Buffer.from(text) }));
  for (const { body } of parts) unpackedBytes += body.length;
  const header = { unpackedBytes, parts: parts.map(({ path, body }) => ({ path, bytes: body.length })), groups };
  return { bytes: assemble(header, [...parts.map(({ body }) => body), ...planes]), unpackedBytes, arrayCount };
}

function assemble(header: PackedHeader, sections: readonly Uint8Array[]): Uint8Array {
  const headerBytes = Buffer.from(JSON.stringify(header));
  const file = Buffer.concat([Buffer.alloc(HEADER_OFFSET), headerBytes, ...sections]);
  file.set(PACKED_MAGIC);
  file.writeUInt32LE(PACKED_VERSION, VERSION_OFFSET);
  file.writeUInt32LE(headerBytes.length, HEADER_LENGTH_OFFSET);
  file.writeInt32LE(continueChecksum(0, file.subarray(HEADER_LENGTH_OFFSET)), CHECKSUM_OFFSET);
  return file;
}

/** Gives the size once unpacked, or nothing if the array has to stay in the JSON. */
function encodeNumbers(
  owner: JsonObject,
  { key, kind }: Pick<Group, "key" | "kind">,
  stride: number,
  encoder: ArrayEncoder,
  packedIndices: Map<JsonObject, Int32Array>,
): number | undefined {
  const values = owner[key] as unknown[];
  const array = kind === "index" ? indicesToIntegers(values) : float32ToIntegers(values);
  if (!array) return undefined;
  if (kind === "index") {
    encoder.encode(array, 1);
    if (key === "indices") packedIndices.set(owner, array.integers);
  } else {
    const fitsStride = stride <= MAX_STRIDE && values.length % stride === 0;
    encoder.encode(array, fitsStride ? stride : 1, packedIndices.get(owner));
  }
  return values.length * 4;
}

/** Keys with tangents as lists, or with properties of their own, stay in the JSON. */
function encodeKeys(keys: readonly unknown[], encoder: ArrayEncoder): number | undefined {
  const isPlain = (key: unknown): key is { frame: unknown; values: unknown[] } =>
    isJsonObject(key) && Object.keys(key).length === 2 && "frame" in key && Array.isArray(key.values);
  if (!keys.every(isPlain)) return undefined;
  const stride = keys[0]!.values.length;
  if (stride === 0 || stride > MAX_STRIDE || keys.some((key) => key.values.length !== stride)) return undefined;
  const frames = framesToIntegers(keys.map((key) => key.frame));
  const values = keyValuesToIntegers(keys.flatMap((key) => key.values));
  if (!frames || !values) return undefined;
  encoder.encode(frames, 1);
  encoder.encode(values, stride);
  return keys.length * (8 + stride * 8 + KEY_OVERHEAD_BYTES);
}

function findGroups(document: JsonObject): Group[] {
  const arraysByOwner = new Map<JsonObject, { key: string; type: GroupKind; stride: number }[]>();
  for (const array of findNumberArrays(document)) {
    arraysByOwner.set(array.owner, [...(arraysByOwner.get(array.owner) ?? []), array]);
  }

  const groups = new Map<string, Group>();
  function add(owners: Pattern, owner: JsonObject, key: string, kind: GroupKind, stride: number): void {
    const id = JSON.stringify([owners, key]);
    const group = groups.get(id) ?? { owners, key, kind, strides: new Map<JsonObject, number>() };
    groups.set(id, group);
    if (group.kind === kind) group.strides.set(owner, stride);
  }

  function visit(value: unknown, pattern: Pattern): void {
    if (Array.isArray(value)) {
      const itemPattern = [...pattern, null];
      for (const item of value) if (typeof item === "object") visit(item, itemPattern);
    } else if (isJsonObject(value)) {
      for (const { key, type, stride } of arraysByOwner.get(value) ?? []) add(pattern, value, key, type, stride);
      const isAnimation =
        pattern.at(-1) === "animation" || (pattern.at(-1) === null && pattern.at(-2) === "animations");
      if (isAnimation) add(pattern, value, "keys", "keys", 0);
      for (const [key, member] of Object.entries(value)) {
        // Metadata is the author's own, whatever it looks like.
        if (typeof member === "object" && key !== "metadata" && key !== "keys") visit(member, [...pattern, key]);
      }
    }
  }

  visit(document, []);
  return KIND_ORDER.flatMap((kind) => [...groups.values()].filter((group) => group.kind === kind));
}
