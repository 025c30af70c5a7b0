// Tiny files that need a decoder. Each shows a quad of one colour.
import { DracoEncoder } from "@babylonjs/core/Meshes/Compression/dracoEncoder.js";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { glb, gltfQuad } from "./gltf-files.js";
import { quad } from "./scene-files.js";

const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
const padded = (bytes) => Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);

/** A file of `@babylonjs/core/assets`. */
export const babylonAsset = (name) =>
  readFileSync(createRequire(import.meta.url).resolve(`@babylonjs/core/assets/${name}`));

/** Appends bytes to a glTF's buffer, and says where they are. */
function append(file, bytes) {
  const place = { buffer: 0, byteOffset: file.binary.length, byteLength: bytes.length };
  file.binary = Buffer.concat([file.binary, padded(bytes)]);
  file.json.buffers[0].byteLength = file.binary.length;
  return place;
}

function requireExtension({ json }, name) {
  json.extensionsUsed.push(name);
  json.extensionsRequired = [name];
}

function untexturedQuad(colour) {
  const file = gltfQuad({});
  file.json.materials[0].pbrMetallicRoughness = { baseColorFactor: [...colour.map((value) => value / 255), 1] };
  for (const list of ["textures", "images", "animations"]) delete file.json[list];
  delete file.json.meshes[0].primitives[0].attributes.TEXCOORD_0;
  return file;
}

async function encodeDracoAsync() {
  const exports = {};
  new Function("exports", "module", "process", babylonAsset("Draco/draco_encoder_wasm_wrapper.js").toString())(exports);
  const encoder = new DracoEncoder({
    jsModule: exports.DracoEncoderModule,
    wasmBinary: babylonAsset("Draco/draco_encoder.wasm"),
    wasmUrl: "unused",
    wasmBinaryUrl: "unused",
    numWorkers: 0,
  });
  const { positions, indices } = quad();
  const position = { kind: "POSITION", dracoName: "POSITION", size: 3, data: new Float32Array(positions) };
  return encoder._encodeAsync([position], new Uint16Array(indices));
}

let dracoQuad;

/** `damage` may change the compressed bytes. */
export async function dracoGlbAsync(colour, damage = (bytes) => bytes) {
  const { data, attributeIds } = await (dracoQuad ??= encodeDracoAsync());
  const file = untexturedQuad(colour);
  const { accessors, bufferViews, meshes } = file.json;
  const bufferView = bufferViews.push(append(file, damage(Buffer.from(data)))) - 1;
  meshes[0].primitives[0].extensions = { KHR_draco_mesh_compression: { bufferView, attributes: attributeIds } };
  for (const accessor of accessors) delete accessor.bufferView;
  requireExtension(file, "KHR_draco_mesh_compression");
  return glb(file);
}

/** At most 16 vertices in meshopt's vertex codec: for each byte of a vertex, one group of whole-byte deltas. */
function encodeMeshopt(vertices, stride) {
  const zigzag = (delta) => ((delta << 1) ^ ((delta << 24) >> 31)) & 0xff;
  const groups = Array.from({ length: stride }, (_, byte) => {
    const column = vertices.filter((_, at) => at % stride === byte);
    const deltas = column.map((value, at) => zigzag(value - column[Math.max(at - 1, 0)]));
    return Buffer.concat([Buffer.of(3), deltas], 17);
  });
  return Buffer.concat([Buffer.of(0xa0), ...groups, Buffer.alloc(32 - stride), vertices.subarray(0, stride)]);
}

export function meshoptGlb(colour) {
  const file = untexturedQuad(colour);
  const [positions] = file.json.bufferViews;
  const place = append(file, encodeMeshopt(file.binary.subarray(0, positions.byteLength), 12));
  file.binary.fill(0, 0, positions.byteLength);
  positions.extensions = { EXT_meshopt_compression: { ...place, byteStride: 12, count: 4, mode: "ATTRIBUTES" } };
  requireExtension(file, "EXT_meshopt_compression");
  return glb(file);
}

/** 4 by 4 pixels in UASTC's mode for a solid colour. */
function uastcBlock([red, green, blue]) {
  const block = Buffer.alloc(16);
  block.writeBigUInt64LE((BigInt(Buffer.of(red, green, blue, 255).readUInt32LE()) << 5n) | 0x17n);
  return block;
}

/** Six faces make a cube. */
export function basis(colour, { faces = 1 } = {}) {
  const [headerBytes, sliceBytes] = [77, 23];
  const slices = Array.from({ length: faces }, (_, face) => {
    const place = words(headerBytes + faces * sliceBytes + face * 16, 16);
    return Buffer.concat([Buffer.of(face, 0, 0, 0, 0, 4, 0, 4, 0, 1, 0, 1, 0), place], sliceBytes);
  });
  const header = Buffer.alloc(headerBytes);
  header.set([0x73, 0x42, 0x13, 0, headerBytes]);
  header.writeUInt32LE(faces * (sliceBytes + 16), 8);
  header.set([faces, 0, 0, faces, 0, 0, 1, 0, 0, faces === 6 ? 2 : 0], 14);
  header.writeUInt32LE(headerBytes, 65);
  return Buffer.concat([header, ...slices, ...Array(faces).fill(uastcBlock(colour))]);
}

export function ktx2(colour) {
  const identifier = Buffer.from("\xabKTX 20\xbb\r\n\x1a\n", "latin1");
  const header = words(0, 1, 4, 4, 0, 0, 1, 1, 0, 104, 44, 0, 0, 0, 0, 0, 0);
  const levelIndex = words(160, 0, 16, 0, 16, 0);
  const descriptor = words(44, 0, 0x280002, 0x0201a6, 0x0303, 16, 0, 0x7f0000, 0, 0, 0xffffffff);
  return Buffer.concat([identifier, header, levelIndex, descriptor, Buffer.alloc(12), uastcBlock(colour)]);
}

/** With the image inside it, unless `uri` names one. */
export function ktx2Glb({ image, uri }) {
  const file = gltfQuad({ imageUri: uri });
  const { json } = file;
  if (image) json.images = [{ mimeType: "image/ktx2", bufferView: json.bufferViews.push(append(file, image)) - 1 }];
  json.textures = [{ extensions: { KHR_texture_basisu: { source: 0 } } }];
  requireExtension(file, "KHR_texture_basisu");
  return glb(file);
}
