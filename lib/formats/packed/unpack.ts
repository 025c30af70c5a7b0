import { isAbortError } from "../../common/abort.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import { isJsonObject, nestsDeeperThan, type JsonObject } from "../../common/json.js";
import type { Limits } from "../../common/limits.js";
import type { TimeSlicer } from "../../common/time-slicer.js";
import { ArrayDecoder, type Steps } from "./array-decoder.js";
import { ArrayPool } from "./array-pool.js";
import { assertReadableVersion, readHeader } from "./header.js";
import {
  CHECKSUM_OFFSET,
  HEADER_LENGTH_OFFSET,
  KEY_OVERHEAD_BYTES,
  PLACEHOLDER,
  continueChecksum,
  findOwners,
} from "./layout.js";
import { expectThat } from "./number-reader.js";

export interface UnpackOptions {
  url: string;
  limits: Limits;
  slicer: TimeSlicer;
}

const CHECKSUM_BLOCK = 2 ** 13;
const KEY_BLOCK = 2048;

/** Gives the .babylon document of a packed scene, with vertex data as typed arrays. None is a view of `bytes`. */
export async function unpackAsync(bytes: Uint8Array, { url, limits, slicer }: UnpackOptions): Promise<JsonObject> {
  try {
    const steps = unpack(bytes, url, limits);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done || slicer.isSpent) await slicer.pauseIfSpent();
      if (step.done) return step.value;
    }
  } catch (cause) {
    if (cause instanceof AddressablesError || isAbortError(cause)) throw cause;
    const message = `${url} is a damaged packed scene: ${messageOf(cause)}. Build it again, and upload it as binary.`;
    throw new AddressablesError("INVALID_SCENE", message, { url, cause });
  }
}

function* unpack(bytes: Uint8Array, url: string, limits: Limits): Steps<JsonObject> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  assertReadableVersion(bytes, view, url);
  let checksum = 0;
  for (let at = HEADER_LENGTH_OFFSET; at < bytes.length; at += CHECKSUM_BLOCK) {
    checksum = continueChecksum(checksum, bytes.subarray(at, at + CHECKSUM_BLOCK));
    yield;
  }
  expectThat(checksum === view.getInt32(CHECKSUM_OFFSET, true), "it was cut off or changed");

  const [header, headerEnd] = readHeader(bytes, view);
  const exceeds = (what: string, limit: keyof Limits) => {
    const message = `${url} ${what}. If that is intended, raise limits.${limit}.`;
    return new AddressablesError("LIMIT_EXCEEDED", message, { url });
  };
  if (header.unpackedBytes > limits.maxFileBytes) {
    throw exceeds(`unpacks to ${header.unpackedBytes} bytes, more than ${limits.maxFileBytes}`, "maxFileBytes");
  }
  let unspent = header.unpackedBytes;
  const spend = (size: number) => expectThat((unspent -= size) >= 0, "it holds more than it declares");

  let offset = headerEnd;
  let document: unknown;
  for (const { path, bytes: length } of header.parts) {
    spend(length);
    const text = new TextDecoder().decode(bytes.subarray(offset, (offset += length)));
    if (nestsDeeperThan(text, limits.maxJsonDepth - path.length)) {
      throw exceeds(`nests deeper than ${limits.maxJsonDepth} levels`, "maxJsonDepth");
    }
    const value: unknown = JSON.parse(text);
    if (document === undefined) document = value;
    else append(document, path, value);
    yield;
  }
  expectThat(isJsonObject(document), "it holds no scene");

  const shared = {
    spend,
    pool: new ArrayPool(),
    integers: new Int32Array(0),
    neighbors: new Map<object, Int32Array>(),
  };
  for (const { owners, key, kind, planes } of header.groups) {
    const bounds = [offset, ...planes.map((length) => (offset += length))];
    const decoder = new ArrayDecoder(bytes, bounds, kind, shared);
    for (const owner of findOwners(document, owners)) {
      if (owner[key] !== PLACEHOLDER) continue;
      owner[key] = kind === "keys" ? yield* decodeKeys(decoder, spend) : (yield* decoder.decode(owner.indices)).values;
      yield;
    }
    decoder.expectEnd();
    yield;
  }
  return document;
}

function append(document: unknown, path: readonly (string | number)[], items: unknown): void {
  let list = document;
  for (const step of path) list = list && Object.hasOwn(list, step) ? (list as JsonObject)[step] : undefined;
  expectThat(Array.isArray(list) && Array.isArray(items), "a part has no place in the scene");
  for (const item of items) list.push(item);
}

function* decodeKeys(decoder: ArrayDecoder, spend: (bytes: number) => void): Steps<JsonObject[]> {
  const frames = (yield* decoder.decode()).values;
  const { values, stride } = yield* decoder.decode();
  expectThat(values.length === frames.length * stride, "an animation's frames and values do not match");
  spend(frames.length * KEY_OVERHEAD_BYTES);
  const keys: JsonObject[] = [];
  for (let index = 0; index < frames.length; index++) {
    if (index % KEY_BLOCK === KEY_BLOCK - 1) yield;
    const components = new Array<number>(stride);
    for (let part = 0; part < stride; part++) components[part] = values[index * stride + part]!;
    keys.push({ frame: frames[index], values: components });
  }
  return keys;
}
