// Files that are large and varied enough for a build to optimize. Nothing in them is symmetrical, so a flip shows.
import { PNG } from "pngjs";
import { gltf, paint } from "./gltf-builder.js";
import { glb } from "./gltf-files.js";
import { gridMesh } from "./grid-mesh.js";
import { level, material } from "./scene-files.js";

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** Two gradients under fine stripes and grain. `alpha` gives each pixel's opacity from its place, both from 0 to 1. */
export function picture(width, { height = width, seed = 1, alpha = () => 1, grain = 10 } = {}) {
  const data = Buffer.alloc(width * height * 4);
  let state = seed;
  for (let at = 0; at < width * height; at++) {
    const [column, row] = [at % width, Math.floor(at / width)];
    const [x, y] = [column / width, row / height];
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const detail = (column & 2 ? 40 : 0) + (state / 2 ** 32) * grain;
    data.set([160 * x + detail, 160 * y + detail, ((seed * 47) % 160) + detail, 255 * alpha(x, y)], at * 4);
  }
  return { data, width, height };
}

export const pngOf = (pixels) => PNG.sync.write(Object.assign(new PNG(pixels), { data: pixels.data }));

export const photo = (width, options) => pngOf(picture(width, options));

function rowsOf({ data, width, height }, pixelBytes, fromTop) {
  const rows = Array.from({ length: height }, (_, row) =>
    Array.from({ length: width }, (_, column) => {
      const [red, green, blue, alpha] = data.subarray(4 * (row * width + column));
      return [blue, green, red, alpha].slice(0, pixelBytes);
    }),
  );
  return fromTop ? rows : rows.reverse();
}

export function tgaOf(pixels, { bits = 24, fromTop = false, inPackets = false } = {}) {
  const header = Buffer.from([0, 0, inPackets ? 10 : 2, ...Array(13).fill(0), bits, fromTop ? 0x20 : 0]);
  header.writeUInt16LE(pixels.width, 12);
  header.writeUInt16LE(pixels.height, 14);
  // Runs of one pixel and plain packets of one take turns.
  const stored = rowsOf(pixels, bits / 8, fromTop)
    .flat()
    .flatMap((pixel, at) => (inPackets ? [at % 2 ? 0 : 128, ...pixel] : pixel));
  return Buffer.concat([header, Buffer.from(stored)]);
}

export function bmpOf(pixels, { fromTop = false } = {}) {
  const rows = rowsOf(pixels, 3, fromTop).map((row) => [...row.flat(), ...Array(-(3 * row.length) & 3).fill(0)]);
  const body = Buffer.from(rows.flat());
  const info = words(40, pixels.width, fromTop ? -pixels.height : pixels.height, 0x180001, 0, body.length, 0, 0, 0, 0);
  return Buffer.concat([Buffer.from("BM"), words(54 + body.length, 0, 54), info, body]);
}

const mipmapsOf = (size) => Array.from({ length: Math.log2(size) + 1 }, (_, level) => size >> level);
const FACES = [1, 2, 3, 4, 5, 6];

/** A prefiltered cube of 32-bit floats. */
export function floatDds(size, brightest = 2) {
  const header = Buffer.alloc(128);
  header.write("DDS ");
  words(124, 0x2100f, size, size, 0, 0, mipmapsOf(size).length).copy(header, 4);
  words(32, 4, 116, 0, 0, 0, 0, 0, 0x401008, 0xfe00).copy(header, 76);
  const levels = FACES.flatMap((seed) => mipmapsOf(size).map((edge) => picture(edge, { seed })));
  const light = levels.map(({ data }) => Float32Array.from(data, (value) => brightest * (value / 255) ** 2));
  return Buffer.concat([header, ...light.map(({ buffer }) => Buffer.from(buffer))]);
}

export function envOf(size) {
  const faces = mipmapsOf(size).flatMap((edge) => FACES.map((seed) => photo(edge, { seed, alpha: (x) => 1 - x / 2 })));
  let position = 0;
  const mipmaps = faces.map(({ length }) => ({ length, position: (position += length) - length }));
  const terms = ["x", "y", "z", "xx", "yy", "zz", "yz", "zx", "xy"];
  const irradiance = Object.fromEntries(terms.map((term) => [term, [0.2, 0.1, 0.3]]));
  const manifest = JSON.stringify({ version: 1, width: size, irradiance, specular: { mipmaps } });
  return Buffer.concat([Buffer.from("86168796f6d69636", "hex"), Buffer.from(`${manifest}\0`), ...faces]);
}

/** A smooth panorama, since Babylon picks single pixels of one. */
export function hdrOf(width) {
  const height = width / 2;
  const data = Buffer.alloc(width * height * 4).map((_, at) => {
    const [x, y] = [((at >> 2) % width) / width, Math.floor((at >> 2) / width) / height];
    return [130 + 100 * Math.sin(2 * Math.PI * x), 40 + 200 * y, 140, 128][at % 4];
  });
  return Buffer.concat([Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${height} +X ${width}\n`), data]);
}

/** A level whose one material has these textures, by slot. A string is a file's name. */
export function showing(slots, more = {}) {
  const textures = Object.entries(slots).map(([slot, each]) => [
    slot,
    typeof each === "string" ? { name: each } : each,
  ]);
  return level("a", { materials: [material("a-material", { ...Object.fromEntries(textures), ...more })] });
}

export const dataUrlOf = (png) => `data:image/png;base64,${png.toString("base64")}`;

/** A lit .gltf with rough ground, an animation, and an image as the ground's colour. `change` adds to it. */
export function terrainGltf(imageUri, change = () => {}) {
  return gltf((file) => {
    const side = 90;
    const { positions, normals, uvs, indices } = gridMesh("", side);
    const points = positions.map((value, at) => Math.fround((value - side / 2) / 25 + Math.sin(at * at) / 300));
    const bound = (pick) => [0, 1, 2].map((axis) => pick(...points.filter((_, at) => at % 3 === axis)));
    const attributes = {
      POSITION: file.accessor(points, 3, { min: bound(Math.min), max: bound(Math.max) }),
      NORMAL: file.accessor(normals, 3),
      TEXCOORD_0: file.accessor(uvs, 2),
    };
    file.json.images = [{ uri: imageUri }];
    const skin = {
      ...paint(undefined, undefined, { baseColorTexture: { index: 0 } }),
      name: "skin",
      doubleSided: true,
    };
    const primitive = {
      attributes,
      indices: file.accessor(new Uint16Array(indices), 1),
      material: file.add("materials", skin),
    };
    const ground = file.add("nodes", { name: "ground", mesh: file.add("meshes", { primitives: [primitive] }) });
    const pivot = file.node({ name: "pivot", children: [ground], translation: [0, 0.5, 0], extras: { kind: "hill" } });
    const input = file.accessor([...Array(400).keys()], 1, { min: [0], max: [399] });
    const output = file.accessor(
      Array.from({ length: 1200 }, (_, at) => 1 + Math.sin(at) / 1e4),
      3,
    );
    file.add("animations", {
      name: "breathe",
      samplers: [{ input, output }],
      channels: [{ sampler: 0, target: { node: pivot, path: "scale" } }],
    });
    file.light({ type: "directional", intensity: 3 }, { rotation: [-0.6, 0, 0, 0.8] });
    change(file);
  });
}

/** The same file as a .glb, with its buffers and its base64 images in the binary chunk. */
export function asGlb(given) {
  const json = structuredClone(given);
  const decode = (uri) => Buffer.from(uri.split(",")[1], "base64");
  const parts = json.bufferViews.map(({ buffer }) => decode(json.buffers[buffer].uri));
  for (const image of json.images.filter(({ uri }) => uri.startsWith("data:"))) {
    Object.assign(image, { bufferView: parts.push(decode(image.uri)) - 1, mimeType: "image/png", uri: undefined });
  }
  const padded = parts.map((part) => Buffer.concat([part, Buffer.alloc(-part.length & 3)]));
  let end = 0;
  json.bufferViews = parts.map(({ length }, at) => {
    return { buffer: 0, byteLength: length, byteOffset: (end += padded[at].length) - padded[at].length };
  });
  return glb({ json: { ...json, buffers: [{ byteLength: end }] }, binary: Buffer.concat(padded) });
}
