import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { PNG } from "pngjs";
import { camera, light, material, node } from "../spec/support/scene-files.js";

/** The same numbers on every run. */
function randomFrom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Exporters write four decimals. */
const round = (value) => Math.round(value * 1e4) / 1e4;

/** A lumpy ball, different each time. */
function rock(random, rings, size) {
  const data = { positions: [], normals: [], uvs: [], indices: [] };
  for (let ring = 0; ring <= rings; ring++) {
    for (let step = 0; step <= rings; step++) {
      const [down, around] = [(Math.PI * ring) / rings, (2 * Math.PI * step) / rings];
      const normal = [Math.sin(down) * Math.cos(around), Math.cos(down), Math.sin(down) * Math.sin(around)];
      const radius = size * (1 + random() / rings);
      data.positions.push(...normal.map((part) => round(part * radius)));
      data.normals.push(...normal.map(round));
      data.uvs.push(round(step / rings), round(ring / rings));
      const at = ring * (rings + 1) + step;
      if (ring < rings && step < rings)
        data.indices.push(at, at + rings + 1, at + 1, at + 1, at + rings + 1, at + rings + 2);
    }
  }
  return data;
}

const stage = (distance) => ({
  activeCameraID: "eye",
  cameras: [camera("eye", { position: [0, distance / 2, -distance] })],
  lights: [light("sky", { direction: [0, 1, 0] })],
});

/** Small meshes of 25 vertices, in hierarchies of ten, over 50 materials. */
export function manyMeshes(count) {
  const random = randomFrom(count);
  const spread = (size) => round((random() - 0.5) * size);
  const materials = Array.from({ length: 50 }, (_, at) =>
    material(`paint${at}`, { diffuse: [random(), random(), random()].map(round) }),
  );
  const meshes = Array.from({ length: count }, (_, at) =>
    node(`rock${at}`, {
      ...(at % 10 === 0
        ? { position: [spread(100), 0, spread(100)] }
        : { position: [spread(3), spread(3), spread(3)], parentId: `rock${at - 1 - (at % 10 > 3 ? 2 : 0)}` }),
      materialId: `paint${at % 50}`,
      ...rock(random, 4, 0.3),
    }),
  );
  return { "level.babylon": { ...stage(90), materials, meshes } };
}

export const denseMesh = () => ({
  "statue.babylon": { ...stage(4), meshes: [node("statue", rock(randomFrom(1), 220, 1))] },
});

export function texturedLevel() {
  const random = randomFrom(2);
  const files = {};
  const numbers = Array.from({ length: 8 }, (_, at) => at);
  for (const at of numbers) {
    const image = new PNG({ width: 512, height: 512 });
    image.data = image.data.map((_, byte) => (byte % 4 === 3 ? 255 : ((byte >> 6) & 127) + at * 8 + random() * 6));
    files[`skin${at}.png`] = PNG.sync.write(image);
  }
  const materials = numbers.map((at) => material(`skin${at}`, { diffuseTexture: { name: `skin${at}.png` } }));
  const meshes = numbers.map((at) =>
    node(`rock${at}`, { position: [at * 2 - 7, 0, 0], materialId: `skin${at}`, ...rock(random, 50, 0.9) }),
  );
  return { ...files, "yard.babylon": { ...stage(14), materials, meshes } };
}

export const largeCatalog = (count) => ({
  version: 1,
  entries: Array.from({ length: count }, (_, at) => ({
    address: `props/item${at}`,
    path: `props/item${at}.babylon`,
    guid: at.toString(16).padStart(32, "0"),
    labels: [`label${at % 100}`],
  })),
});

export function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(path.join(folder, name), Buffer.isBuffer(content) ? content : JSON.stringify(content));
  }
}
