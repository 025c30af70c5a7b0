import { PNG } from "pngjs";

const TYPES = { 1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4" };
const COMPONENT_TYPES = { Float32Array: 5126, Uint16Array: 5123, Int16Array: 5122 };

/** Four squares of different colours and opacity, so that a texture which is missing, turned or moved shows. */
export function quarters() {
  const image = new PNG({ width: 8, height: 8 });
  const colours = [
    [255, 40, 40, 255],
    [40, 255, 40, 200],
    [40, 40, 255, 150],
    [255, 255, 40, 100],
  ];
  for (let at = 0; at < 64; at++) image.data.set(colours[((at >> 2) & 1) + 2 * (at >> 5)], at * 4);
  return PNG.sync.write(image);
}

/** Writes a .gltf with a camera that sees 8 by 5 units around the origin. Its texture 0 is "quarters.png". */
export class GltfBuilder {
  json = {
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [] }],
    cameras: [{ name: "eye", type: "perspective", perspective: { yfov: 0.8, znear: 0.1, zfar: 100 } }],
    textures: [{ source: 0 }],
    images: [{ uri: "quarters.png" }],
  };

  constructor() {
    this.node({ name: "eye", camera: 0, translation: [0, 0, 6] });
  }

  /** Adds to one of the file's lists, and gives the number by which the file names it. */
  add(list, item) {
    return (this.json[list] ??= []).push(item) - 1;
  }

  /** Adds a node to the scene. */
  node(node) {
    const index = this.add("nodes", node);
    this.json.scenes[0].nodes.push(index);
    return index;
  }

  accessor(numbers, size, more = {}) {
    const array = Array.isArray(numbers) ? new Float32Array(numbers) : numbers;
    const uri = `data:application/octet-stream;base64,${Buffer.from(array.buffer).toString("base64")}`;
    const { byteLength } = array;
    const bufferView = this.add("bufferViews", { buffer: this.add("buffers", { uri, byteLength }), byteLength });
    const componentType = COMPONENT_TYPES[array.constructor.name];
    return this.add("accessors", { bufferView, componentType, type: TYPES[size], count: array.length / size, ...more });
  }

  /** A square that faces the camera, with normals that lean outwards as a cushion's do. */
  square(material, { half = 0.7, uvScale = 1, ...more } = {}) {
    const corners = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ];
    const bounds = { min: [-half, -half, 0], max: [half, half, 0] };
    const attributes = {
      POSITION: this.accessor(
        corners.flatMap(([x, y]) => [x * half, y * half, 0]),
        3,
        bounds,
      ),
      NORMAL: this.accessor(
        corners.flatMap(([x, y]) => [x * 0.5, y * 0.5, Math.SQRT1_2]),
        3,
      ),
      TEXCOORD_0: this.accessor(
        corners.flatMap(([x, y]) => [((x + 1) / 2) * uvScale, ((1 - y) / 2) * uvScale]),
        2,
      ),
    };
    const indices = this.accessor(new Uint16Array([0, 1, 2, 0, 2, 3]), 1);
    const index = typeof material === "number" ? material : this.add("materials", material);
    return this.add("meshes", { primitives: [{ attributes, indices, material: index, ...more }] });
  }

  /** One square for each material, in rows of four. */
  squares(materials) {
    return materials.map((material, at) => {
      const translation = [(at % 4) * 1.6 - 2.4, 1.6 - (at >> 2) * 1.6, 0];
      return this.node({ name: `square ${at}`, mesh: this.square(material), translation });
    });
  }

  /** Adds to a list of an extension at the top of the file. */
  addToExtension(name, list, item) {
    const extension = ((this.json.extensions ??= {})[name] ??= {});
    return (extension[list] ??= []).push(item) - 1;
  }

  light(light = { type: "directional", intensity: 2 }, node = {}) {
    const index = this.addToExtension("KHR_lights_punctual", "lights", light);
    return this.node({ name: `light ${index}`, ...node, extensions: { KHR_lights_punctual: { light: index } } });
  }

  /** An animation of one second, of whatever a pointer names. */
  animate(pointer, from, to) {
    const input = this.accessor([0, 1], 1, { min: [0], max: [1] });
    const output = this.accessor([...from, ...to], from.length);
    const target = { path: "pointer", extensions: { KHR_animation_pointer: { pointer } } };
    this.add("animations", { name: pointer, samplers: [{ input, output }], channels: [{ sampler: 0, target }] });
  }

  /** The file, with every extension that it names listed as used. */
  toJSON() {
    const named = JSON.stringify(this.json).match(/(?<=")(KHR|EXT|MSFT)_\w+(?=":)/g) ?? [];
    return { ...this.json, extensionsUsed: [...new Set([...named, ...(this.json.extensionsUsed ?? [])])] };
  }
}

/** A file as JSON, from a function that fills a builder. */
export function gltf(fill) {
  const builder = new GltfBuilder();
  fill(builder);
  return builder.toJSON();
}

export const paint = (baseColorFactor = [0.8, 0.8, 0.8, 1], extensions = undefined, more = {}) => ({
  pbrMetallicRoughness: { baseColorFactor, metallicFactor: 0, roughnessFactor: 0.4, ...more },
  extensions,
});
