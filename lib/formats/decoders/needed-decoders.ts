import { isJsonObject, type JsonObject } from "../../common/json.js";
import { objectsIn } from "../babylon/document.js";
import { formatOf } from "../format-kinds.js";
import type { DecoderName } from "./decoder-files.js";

export const DRACO_EXTENSION = "KHR_draco_mesh_compression";
export const MESHOPT_EXTENSION = "EXT_meshopt_compression";

const extensionsIn = (owners: unknown, name: string): JsonObject[] =>
  objectsIn(objectsIn(owners).map(({ extensions }) => isJsonObject(extensions) && extensions[name]));

export function decodersOfTexture(format: string): DecoderName[] {
  return format === "basis" || format === "ktx2" ? [format] : [];
}

export function findKtx2Images(json: JsonObject): JsonObject[] {
  const sources = new Set(extensionsIn(json.textures, "KHR_texture_basisu").map(({ source }) => source));
  return objectsIn(json.images).filter(
    ({ mimeType, uri }, index) =>
      sources.has(index) || mimeType === "image/ktx2" || (typeof uri === "string" && formatOf(uri) === "ktx2"),
  );
}

/** By what the file holds: exporters also list extensions that they do not use. */
export function decodersOfGltf(json: JsonObject): DecoderName[] {
  const primitives = objectsIn(json.meshes).flatMap((mesh) => mesh.primitives);
  const uses: [DecoderName, unknown[]][] = [
    ["draco", extensionsIn(primitives, DRACO_EXTENSION)],
    ["meshopt", extensionsIn(json.bufferViews, MESHOPT_EXTENSION)],
    ["ktx2", findKtx2Images(json)],
  ];
  return uses.flatMap(([name, found]) => (found.length > 0 ? name : []));
}
