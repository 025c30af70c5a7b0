import { AddressablesError } from "../../common/errors.js";
import { isJsonObject, parseJson, type JsonObject } from "../../common/json.js";
import type { Limits } from "../../common/limits.js";
import { decodeText } from "../../common/text.js";

export interface GltfFile {
  readonly json: JsonObject;
  /** The binary chunk of a .glb. */
  readonly binary: Uint8Array | null;
}

const GLB_MAGIC = 0x46546c67;
const BINARY_CHUNK = 0x004e4942;
const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

/** Reads a .glb or a .gltf, told apart by content. */
export function readGltf(bytes: Uint8Array, url: string, limits: Limits): GltfFile {
  const refuse = (why: string) => new AddressablesError("INVALID_SCENE", `${url} ${why}`, { url });
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const chunkAt = (offset: number) => {
    const start = offset + CHUNK_HEADER_BYTES;
    const end = start <= bytes.length ? start + view.getUint32(offset, true) : Infinity;
    if (end > bytes.length) throw refuse("is cut off: it ends inside a chunk. Upload it again.");
    return { type: view.getUint32(offset + 4, true), bytes: bytes.subarray(start, end), end };
  };

  let text = bytes;
  let binary = null;
  if (bytes.length >= HEADER_BYTES && view.getUint32(0, true) === GLB_MAGIC) {
    if (view.getUint32(4, true) !== 2) throw refuse("is not glTF 2. Export it again as glTF 2.0.");
    const first = chunkAt(HEADER_BYTES);
    const second = first.end < view.getUint32(8, true) ? chunkAt(first.end) : null;
    text = first.bytes;
    if (second?.type === BINARY_CHUNK) binary = second.bytes;
  }
  const json = parseJson(decodeText(text), url, "INVALID_SCENE", limits.maxJsonDepth);
  if (!isJsonObject(json) || !isJsonObject(json.asset) || !String(json.asset.version).startsWith("2")) {
    throw refuse('is not glTF 2: it has no "asset" of version 2. Export it again as glTF 2.0.');
  }
  return { json, binary };
}

/** What a file, or one of its objects, says for an extension. */
export function extensionOf({ extensions }: JsonObject, name: string): JsonObject | undefined {
  const extension = isJsonObject(extensions) && extensions[name];
  return isJsonObject(extension) ? extension : undefined;
}

export const usesExtension = ({ extensionsUsed }: JsonObject, name: string): boolean =>
  Array.isArray(extensionsUsed) && extensionsUsed.includes(name);

/** Makes Babylon's loader pass over an extension, even one that the file requires. */
export function hideExtension(json: JsonObject, name: string): void {
  for (const key of ["extensionsUsed", "extensionsRequired"]) {
    const names = json[key];
    if (Array.isArray(names)) json[key] = names.filter((each) => each !== name);
  }
}
