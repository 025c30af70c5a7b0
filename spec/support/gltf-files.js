import { quad } from "./scene-files.js";

/** A glTF of one unlit, textured, animated quad: its JSON, and the bytes of its one buffer. */
export function gltfQuad({ bufferUri, imageUri }) {
  const { positions, uvs, indices } = quad();
  const parts = [
    new Float32Array(positions),
    new Float32Array(uvs),
    new Float32Array([0, 1]),
    new Float32Array([0, 0, 0, 0, 0, 0.1]),
    new Uint16Array(indices),
  ];
  let byteLength = 0;
  const bufferViews = parts.map((part) => ({
    buffer: 0,
    byteOffset: (byteLength += part.byteLength) - part.byteLength,
    byteLength: part.byteLength,
  }));
  const accessor = (bufferView, count, type, more) => ({ bufferView, count, type, componentType: 5126, ...more });
  const json = {
    asset: { version: "2.0" },
    extensionsUsed: ["KHR_materials_unlit"],
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name: "quad", mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, indices: 4, material: 0 }] }],
    materials: [
      {
        doubleSided: true,
        pbrMetallicRoughness: { baseColorTexture: { index: 0 } },
        extensions: { KHR_materials_unlit: {} },
      },
    ],
    textures: [{ source: 0 }],
    images: [{ uri: imageUri }],
    animations: [
      { samplers: [{ input: 2, output: 3 }], channels: [{ sampler: 0, target: { node: 0, path: "translation" } }] },
    ],
    accessors: [
      accessor(0, 4, "VEC3", { min: [-1, -1, 0], max: [1, 1, 0] }),
      accessor(1, 4, "VEC2"),
      accessor(2, 2, "SCALAR", { min: [0], max: [1] }),
      accessor(3, 2, "VEC3"),
      accessor(4, 6, "SCALAR", { componentType: 5123 }),
    ],
    bufferViews,
    buffers: [{ uri: bufferUri, byteLength }],
  };
  return { json, binary: Buffer.concat(parts.map((part) => Buffer.from(part.buffer))) };
}

export function glb({ json, binary }) {
  const text = JSON.stringify(json);
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const padded = Buffer.from(text.padEnd(Math.ceil(text.length / 4) * 4));
  const body = Buffer.concat([words(padded.length, 0x4e4f534a), padded, words(binary.length, 0x004e4942), binary]);
  return Buffer.concat([words(0x46546c67, 2, body.length + 12), body]);
}

/** The quad as a .glb that names "t.png", after each of `changes` has had its JSON. */
export function glbWith(...changes) {
  const file = gltfQuad({ imageUri: "t.png" });
  for (const change of changes) change(file.json);
  return glb(file);
}

const addNode = (json, node) => json.scenes[0].nodes.push(json.nodes.push(node) - 1);

export function addExtension(json, name, content) {
  json.extensionsUsed.push(name);
  json.extensions = { ...json.extensions, [name]: content };
}

export function withLights(json) {
  const lights = ["point", "directional", "spot"].map((type) => ({ type, name: type }));
  addExtension(json, "KHR_lights_punctual", { lights });
  for (const light of lights.keys()) addNode(json, { extensions: { KHR_lights_punctual: { light } } });
}

export function withCamera(json) {
  json.cameras = [{ name: "eye", type: "perspective", perspective: { yfov: 1, znear: 0.1 } }];
  addNode(json, { camera: 0, translation: [0, 0, 4] });
}

export function withMorphTarget(json) {
  json.meshes[0].primitives[0].targets = [{ POSITION: 0 }];
  json.meshes[0].weights = [0.5];
}

export function withLightProfile(json) {
  addExtension(json, "EXT_lights_ies", { lights: [{ name: "lamp", uri: "lamp.ies" }] });
  addNode(json, { extensions: { EXT_lights_ies: { light: 0 } } });
}
