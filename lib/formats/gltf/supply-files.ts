import { EncodeArrayBufferToBase64 } from "@babylonjs/core/Misc/stringTools.js";
import { AddressablesError } from "../../common/errors.js";
import { supplyGltfData } from "../../content/babylon/gltf.js";
import type { ContentLoad } from "../content-load.js";
import { fullFileAsync, type SourceFile } from "../content-source.js";
import { formatOf } from "../format-kinds.js";
import { looksLike, standIn } from "../textures/image-files.js";
import { type GltfFileUse, toReference } from "./file-references.js";

/** The first byte of a PNG, JPEG, WebP, KTX2 and AVIF file. */
const IMAGE_STARTS = [0x89, 0xff, 0x52, 0xab, 0x00];

/** Babylon keys its GPU textures by root URL and image URI. With one root and ids as URIs, files share their images. */
export const SHARED_ROOT = "gltf/";

/** Downloads the files that a glTF names, and puts them where Babylon's loader finds them. */
export function supplyFilesAsync(uses: readonly GltfFileUse[], load: ContentLoad): Promise<unknown> {
  return Promise.all(uses.map((use) => load.alongside(supplyFileAsync(use, load))));
}

/** Reads a file that the loader asks for by itself, as an application's own extension may. Gives a URL of its bytes. */
export async function supplyUnforeseenAsync(url: string, load: ContentLoad): Promise<string> {
  return dataUrlOf(await load.read(toReference(url.slice(SHARED_ROOT.length))));
}

const dataUrlOf = ({ bytes }: SourceFile) => `data:application/octet-stream;base64,${EncodeArrayBufferToBase64(bytes)}`;

async function supplyFileAsync({ kind, owner, reference }: GltfFileUse, load: ContentLoad): Promise<void> {
  if (kind === "geometry") {
    const { bytes, url } = await load.read(reference);
    if (bytes.length < Number(owner.byteLength)) {
      const message = `${url} has ${bytes.length} of the ${Number(owner.byteLength)} bytes that ${load.url} expects. Upload it again.`;
      throw new AddressablesError("INVALID_SCENE", message, { url });
    }
    // Vertex buffers are views of this, and an application may change them.
    return supplyGltfData(owner, Promise.resolve(bytes.slice()));
  }
  if (kind === "profile") {
    owner.uri = dataUrlOf(await load.read(reference));
    return;
  }
  const read = await load.readOptional(reference);
  const format = read?.format ?? formatOf(reference);
  const file = imageOrBlank(read && (await fullFileAsync(read)), format, load);
  if (file.url === "") owner.mimeType = "image/png";
  owner.uri = `${encodeURIComponent(file.id)}.${file.url ? format : "png"}`;
  supplyGltfData(owner, Promise.resolve(file.bytes));
}

function imageOrBlank(file: SourceFile | null, format: string, load: ContentLoad): SourceFile {
  const isDecodedByBabylon = format === "dds" || format === "tga";
  if (file && (isDecodedByBabylon ? looksLike(format, file) : IMAGE_STARTS.includes(file.bytes[0]!))) return file;
  if (file) {
    const message = `${file.url} is not an image, so ${load.url} loads without it. Export the texture again.`;
    load.warn(new AddressablesError("INVALID_SCENE", message, { url: file.url }));
  }
  // A missing image would fail the whole file.
  return standIn("white");
}
