import { AddressablesError } from "../../common/errors.js";
import { isJsonObject, parseJson, type JsonObject } from "../../common/json.js";
import { decodeText } from "../../common/text.js";
import type { ContentLoad } from "../content-load.js";
import type { SourceFile } from "../content-source.js";
import type { FileUse } from "./file-references.js";
import { findNumberArrays, toTypedArray } from "./number-arrays.js";

/** The keys of `_binaryInfo`, less their "AttrDesc", and the keys of the same data in JSON. */
const FLOAT_ATTRIBUTES = {
  positions: "positions",
  normals: "normals",
  tangets: "tangents",
  uvs: "uvs",
  uvs2: "uvs2",
  uvs3: "uvs3",
  uvs4: "uvs4",
  uvs5: "uvs5",
  uvs6: "uvs6",
  colors: "colors",
  matricesWeights: "matricesWeights",
  matricesWeightsExtra: "matricesWeightsExtra",
};
const SUB_MESH_FIELDS = ["materialIndex", "verticesStart", "verticesCount", "indexStart", "indexCount"];

/**
 * Puts the content of a geometry file in the place of its name. Babylon would ask for it only once the mesh is in
 * view, and would never say that it is missing.
 */
export async function mergeSideFileAsync({ owner, references }: FileUse, load: ContentLoad): Promise<void> {
  const reference = references[0]!;
  const file = await load.read(reference);
  const isBinary = /\.babylonbinarymeshdata/i.test(reference);
  const data = isBinary ? readBinary(file, owner._binaryInfo) : readJson(file, load);
  Object.assign(owner, { delayLoadingFile: undefined, geometryId: undefined, geometryUniqueId: undefined }, data);
}

const damaged = ({ url }: SourceFile, why: string) =>
  new AddressablesError("INVALID_SCENE", `${url} ${why} Export the scene and its geometry files again.`, { url });

function readJson(file: SourceFile, load: ContentLoad): JsonObject {
  const data = parseJson(decodeText(file.bytes), file.url, "INVALID_SCENE", load.limits.maxJsonDepth);
  if (!isJsonObject(data) || !(data.positions || data.geometryId)) throw damaged(file, "holds no geometry.");
  for (const array of findNumberArrays({ meshes: [data] })) data[array.key] = toTypedArray(array);
  return data;
}

function readBinary(file: SourceFile, info: unknown): JsonObject {
  if (!isJsonObject(info)) throw damaged(file, 'is named by a mesh that has no "_binaryInfo".');
  const wordsOf = (attribute: string, wordsEach = 1) => {
    const { offset = 0, count = 0 } = (info[`${attribute}AttrDesc`] ?? {}) as { offset?: number; count?: number };
    const end = offset + count * wordsEach * 4;
    if (end > file.bytes.length) throw damaged(file, `is cut off: its ${attribute} end at byte ${end}.`);
    return count > 0 ? new Uint8Array(file.bytes.subarray(offset, end)).buffer : undefined;
  };

  const data: JsonObject = {};
  for (const [attribute, key] of Object.entries(FLOAT_ATTRIBUTES)) {
    const words = wordsOf(attribute);
    if (words) data[key] = new Float32Array(words);
  }
  for (const key of ["matricesIndices", "matricesIndicesExtra", "indices"]) {
    const words = wordsOf(key);
    if (words) Object.assign(data, { [key]: new Uint32Array(words), [`${key}Expanded`]: false });
  }
  const parts = new Int32Array(wordsOf("subMeshes", SUB_MESH_FIELDS.length) ?? new ArrayBuffer(0));
  if (parts.length > 0) {
    data.subMeshes = Array.from({ length: parts.length / SUB_MESH_FIELDS.length }, (_, part) =>
      Object.fromEntries(SUB_MESH_FIELDS.map((field, at) => [field, parts[part * SUB_MESH_FIELDS.length + at]])),
    );
  }
  return data;
}
