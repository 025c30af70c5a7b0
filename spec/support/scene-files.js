import { PNG } from "pngjs";

/** A square of side 2 that faces -z, as .babylon vertex data. */
export const quad = () => ({
  positions: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0],
  normals: [0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1],
  uvs: [0, 0, 1, 0, 1, 1, 0, 1],
  indices: [0, 1, 2, 0, 2, 3],
});

export const node = (id, more = {}) => ({
  name: id,
  id,
  position: [0, 0, 0],
  rotation: [0, 0, 0],
  scaling: [1, 1, 1],
  isEnabled: true,
  isVisible: true,
  ...more,
});

export const mesh = (id, more = {}) => node(id, { ...quad(), ...more });

export const camera = (id, more = {}) => ({ name: id, id, position: [0, 0, -4], target: [0, 0, 0], ...more });

/** A hemispheric light that shines on the quads. */
export const light = (id, more = {}) => ({ name: id, id, type: 3, direction: [0, 0, -1], intensity: 1, ...more });

export const material = (id, more = {}) => ({ name: id, id, diffuse: [1, 1, 1], specular: [0, 0, 0], ...more });

/** A whole small scene: one lit quad, with a texture if one is named, and a camera. Ids start with `name`. */
export function level(name, { texture, ...more } = {}) {
  return {
    activeCameraID: `${name}-camera`,
    cameras: [camera(`${name}-camera`)],
    lights: [light(`${name}-light`)],
    materials: [material(`${name}-material`, texture ? { diffuseTexture: { name: texture } } : {})],
    meshes: [mesh(`${name}-mesh`, { materialId: `${name}-material` })],
    ...more,
  };
}

/** A PNG of one colour. */
export function png([red, green, blue], size = 4) {
  const image = new PNG({ width: size, height: size });
  for (let at = 0; at < image.data.length; at += 4) image.data.set([red, green, blue, 255], at);
  return PNG.sync.write(image);
}
