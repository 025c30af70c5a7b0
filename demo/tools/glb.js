import { Color3 } from "@babylonjs/core/Maths/math.color.js";

const FLOAT = 5126;
const ARRAY_BUFFER = 34962;

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

function chunk(type, bytes, filler) {
  const padded = Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, filler)]);
  return Buffer.concat([words(padded.length), Buffer.from(type), padded]);
}

const triples = (values, stride = 3) =>
  Array.from({ length: values.length / stride }, (_, index) => values.slice(index * stride, index * stride + 3));

/** glTF is right-handed, and Babylon's loader mirrors it back. */
const mirrored = (values) => triples(values).map(([x, y, z]) => [-x, y, z]);

/** A binary glTF file of one model from shapes.js, whose triangles share no corners and so need no indices. */
export function toGlb(name, { positions, normals, colors }, { roughness = 0.9, glow = "#000000" } = {}) {
  const linear = (colour) => colour.toLinearSpace().asArray();
  const attributes = [
    mirrored(positions),
    mirrored(normals),
    triples(colors, 4).map((rgb) => linear(new Color3(...rgb))),
  ];
  const count = attributes[0].length;
  const byteLength = count * 3 * Float32Array.BYTES_PER_ELEMENT;
  const bound = (pick) => [0, 1, 2].map((axis) => Math.fround(pick(...attributes[0].map((corner) => corner[axis]))));
  const json = {
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name, mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 1, COLOR_0: 2 }, material: 0 }] }],
    materials: [
      {
        name,
        pbrMetallicRoughness: { metallicFactor: 0, roughnessFactor: roughness },
        emissiveFactor: linear(Color3.FromHexString(glow)),
      },
    ],
    accessors: attributes.map((_, bufferView) => ({
      bufferView,
      componentType: FLOAT,
      type: "VEC3",
      count,
      ...(bufferView === 0 && { min: bound(Math.min), max: bound(Math.max) }),
    })),
    bufferViews: attributes.map((_, at) => ({
      buffer: 0,
      byteOffset: at * byteLength,
      byteLength,
      target: ARRAY_BUFFER,
    })),
    buffers: [{ byteLength: byteLength * attributes.length }],
  };
  const body = Buffer.concat([
    chunk("JSON", Buffer.from(JSON.stringify(json)), " "),
    chunk("BIN\0", Buffer.from(Float32Array.from(attributes.flat(2)).buffer), 0),
  ]);
  return Buffer.concat([Buffer.from("glTF"), words(2, 12 + body.length), body]);
}
