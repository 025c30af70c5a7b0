// A file is changed where its bytes lie, and nowhere else. Every object keeps its place in its list, so that extensions
// which nobody here knows, and which point at objects by number, stay right.
import type { JsonObject } from "../../../lib/common/json.js";
import { DEFAULT_LIMITS } from "../../../lib/common/limits.js";
import { objectsIn, type Parsed } from "../../../lib/formats/babylon/document.js";
import { MESHOPT_EXTENSION } from "../../../lib/formats/decoders/needed-decoders.js";
import { fallbackImages, toReference } from "../../../lib/formats/gltf/file-references.js";
import { extensionOf, readGltf } from "../../../lib/formats/gltf/gltf-file.js";
import { compressIfSmaller, deflate } from "../../build/compressed-file.js";
import type { MadeFile } from "../../build/derived-files.js";
import { rolesInGltf } from "../../source/texture-uses.js";
import { compressViewsAsync, type CompressedView } from "./compress-geometry.js";
import { bytesOfDataUrl, EmbeddedImages, type ScenePartFacts } from "./embedded-images.js";

/** What a game downloads for the meshopt decoder. */
const DECODER_BYTES = 12_000;

/** Stands for a fallback image. Only this library reads a form, and it reads none of those. */
const NEVER_READ = "data:image/png;base64,";

const padded = (bytes: Uint8Array, filler = 0) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, filler)]);

/** Where a view's bytes lie. One that is compressed already says so in an extension. */
const placeOf = (view: Parsed): JsonObject => extensionOf(view, MESHOPT_EXTENSION) ?? view;

/** Another extension of a view may point into a buffer too, and moving its bytes would break that. */
const isMovable = ({ extensions }: Parsed) => Object.keys(extensions ?? {}).every((name) => name === MESHOPT_EXTENSION);

function writeGlb(
  given: JsonObject,
  contents: readonly Uint8Array[],
  compressed: Map<number, CompressedView>,
): Uint8Array {
  const json = structuredClone(given);
  const parts: Uint8Array[] = [];
  let [storedEnd, decodedEnd] = [0, 0];
  objectsIn(json.bufferViews).forEach((view, at) => {
    const { bytes = contents[at]!, description, bounds = [] } = compressed.get(at) ?? {};
    for (const [accessor, bound] of bounds) Object.assign(objectsIn(json.accessors)[accessor]!, bound);
    if (description) view.extensions = { ...(view.extensions as JsonObject), [MESHOPT_EXTENSION]: { ...description } };
    const place = Object.assign(placeOf(view), { buffer: 0, byteOffset: storedEnd, byteLength: bytes.length });
    storedEnd += parts[parts.push(padded(bytes)) - 1]!.length;
    if (place === view) return;
    Object.assign(view, { buffer: 1, byteOffset: decodedEnd });
    decodedEnd += Math.ceil(Number(view.byteLength) / 4) * 4;
  });
  const decoded = { byteLength: decodedEnd, extensions: { [MESHOPT_EXTENSION]: { fallback: true } } };
  json.buffers = storedEnd > 0 ? [{ byteLength: storedEnd }, ...(decodedEnd > 0 ? [decoded] : [])] : undefined;
  for (const list of compressed.size > 0 ? ["extensionsUsed", "extensionsRequired"] : []) {
    json[list] = [...new Set([...((json[list] ?? []) as string[]), MESHOPT_EXTENSION])];
  }

  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const chunk = (type: string, bytes: Uint8Array) => [words(bytes.length), Buffer.from(type), bytes];
  const text = padded(Buffer.from(JSON.stringify(json)), 0x20);
  const body = Buffer.concat([...chunk("JSON", text), ...(storedEnd > 0 ? chunk("BIN\0", Buffer.concat(parts)) : [])]);
  return Buffer.concat([Buffer.from("glTF"), words(2, 12 + body.length), body]);
}

export interface GltfRewrite {
  /** Reads a buffer that is in a file of its own. */
  readonly readBufferAsync: (reference: string) => Promise<Uint8Array>;
  /** Whether the build can store the meshopt decoder. */
  readonly mayUseMeshopt: boolean;
}

/** One .glb with all of a glTF file's buffers and none of its images, and then those images. It may give nothing. */
export async function rewriteGltfAsync(source: Uint8Array, options: GltfRewrite): Promise<MadeFile<ScenePartFacts>[]> {
  const { json, binary } = readGltf(source, "it", DEFAULT_LIMITS);
  if (!objectsIn(json.bufferViews).every(isMovable)) return [];
  const buffers = objectsIn(json.buffers);
  const read = new Map<unknown, Uint8Array | null>();
  const contents: Uint8Array[] = [];
  for (const view of objectsIn(json.bufferViews)) {
    const { buffer, byteOffset = 0, byteLength } = placeOf(view) as Record<string, number>;
    const uri = buffers[buffer!]!.uri as string | undefined;
    if (!read.has(buffer))
      read.set(buffer, uri ? (bytesOfDataUrl(uri) ?? (await options.readBufferAsync(toReference(uri)))) : binary);
    const bytes = read.get(buffer)?.subarray(byteOffset, byteOffset + byteLength!);
    if (!bytes || bytes.length !== byteLength) throw new Error("a buffer view lies outside its buffer");
    contents.push(bytes);
  }

  const images = new EmbeddedImages();
  const fallbacks = fallbackImages(json);
  const allImages = objectsIn(json.images);
  for (const [image, role] of rolesInGltf(json)) {
    const view = image.bufferView as number | undefined;
    const bytes = view === undefined ? bytesOfDataUrl(image.uri) : contents[view];
    const key = bytes && (fallbacks.has(allImages.indexOf(image)) ? NEVER_READ : images.take(bytes, role));
    if (!key) continue;
    Object.assign(image, { uri: key, bufferView: undefined });
    // A view may not be empty.
    if (view !== undefined && !allImages.some((other) => other.bufferView === view)) contents[view] = new Uint8Array(4);
  }

  const plain = writeGlb(json, contents, new Map());
  const compressed = options.mayUseMeshopt
    ? await compressViewsAsync(json, contents)
    : new Map<number, CompressedView>();
  const withMeshopt = compressed.size > 0 && writeGlb(json, contents, compressed);
  const scene =
    withMeshopt && deflate(withMeshopt).length + DECODER_BYTES < deflate(plain).length
      ? { bytes: withMeshopt, extension: "glb", facts: { decoders: ["meshopt"] } }
      : { bytes: plain, extension: "glb", facts: {} };
  return [compressIfSmaller<ScenePartFacts>(scene), ...images.files];
}
