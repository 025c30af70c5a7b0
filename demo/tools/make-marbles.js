// Writes the models and sounds of demo/marbles/content. A real game would export these from its 3D and audio tools.
import { CreateSphereVertexData } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { toGlb } from "./glb.js";
import { ball, box, cone, diamond, model, rgb } from "./shapes.js";
import { chime } from "./wav.js";

// A model that gets a box-shaped body has the middle of that box as its origin.
const QUARTERS = [-0.5, 0.5].flatMap((x) => [-0.5, 0.5].map((z) => [x, z]));

const floor = () =>
  model(...QUARTERS.map(([x, z]) => [box(1, 0.3, 1), x === z ? "#fdf0d5" : "#f0d5a8", [x, 0.35, z]]), [
    box(2, 0.7, 2),
    "#c98f6b",
    [0, -0.15, 0],
  ]);

const hedgeParts = () => [
  [box(2, 0.5, 2), "#6cc070", [0, 0.55, 0]],
  [box(2, 1.1, 2), "#c98f6b", [0, -0.25, 0]],
  [cone(0, 2.83, 1.3, 4), "#9a7078", [0, -1.45, 0], undefined, [0, Math.PI / 4, 0]],
];

const tree = () =>
  model(
    ...hedgeParts(),
    [cone(0.4, 0.25, 1.2, 5), "#8a5a44", [0, 1.3, 0]],
    [ball(0.95), "#ff9fb8", [0, 2.3, 0]],
    [ball(0.6), "#ffc4d2", [0.55, 1.9, -0.4]],
  );

const crate = () =>
  model(
    [box(0.9, 0.9, 0.9), "#e8a04c", [0, 0, 0]],
    ...[-0.42, 0.42].map((y) => [box(1, 0.16, 1), "#a8642f", [0, y, 0]]),
    ...QUARTERS.map(([x, z]) => [box(0.16, 0.7, 0.16), "#a8642f", [x * 0.84, 0, z * 0.84]]),
  );

const star = () =>
  model(
    ...[0, 1, 2, 3, 4].map((point) => {
      const angle = (point * Math.PI * 2) / 5;
      const at = [-Math.sin(angle) * 0.3, Math.cos(angle) * 0.3, 0];
      return [cone(0.5, 0, 0.6, 4), "#ffc21f", at, [1, 1, 0.6], [0, 0, angle]];
    }),
  );

const flag = () =>
  model(
    [cone(1.8, 1.7, 0.06, 16), "#ff5d5d", [0, 0.03, 0]],
    [cone(1.1, 1.1, 0.08, 12), "#ffffff", [0, 0.04, 0]],
    [cone(0.1, 0.1, 2.8), "#ffffff", [0, 1.4, 0.8]],
    [cone(0.9, 0, 1.3, 4), "#ff5d5d", [0.65, 2.3, 0.8], [1, 1, 0.1], [0, 0, -Math.PI / 2]],
    [diamond(0.12), "#ffc21f", [0, 2.9, 0.8]],
  );

const cloud = () =>
  model(
    ...[
      [0, 1.6],
      [-1.9, 1.1],
      [1.8, 1.2],
    ].map(([x, radius]) => [ball(radius, 2), "#e4e8f2", [x, 0, 0], [1, 0.6, 1]]),
  );

/** Smooth, with a stripe that shows how it rolls. Each triangle has one colour, so the stripe's edges are sharp. */
function marble() {
  const { positions } = model([CreateSphereVertexData({ diameter: 1, segments: 7 }), "#ffffff", [0, 0, 0]]);
  const colors = Array.from({ length: positions.length / 3 }, (_, corner) => {
    const triangle = Math.floor(corner / 3) * 9;
    const isInStripe = [1, 4, 7].every((y) => Math.abs(positions[triangle + y]) < 0.1);
    return [...rgb(isInStripe ? "#ffffff" : "#2563eb"), 1];
  }).flat();
  return { positions, normals: positions.map((value) => value * 2), colors };
}

const models = {
  floor: [floor()],
  hedge: [model(...hedgeParts())],
  tree: [tree()],
  crate: [crate()],
  flag: [flag()],
  star: [star(), { glow: "#9a6a00" }],
  cloud: [cloud(), { glow: "#7c88a4" }],
  marble: [marble(), { roughness: 0.25 }],
};

const sounds = {
  star: chime([988, 1319], 0.07),
  fall: chime([392, 311, 233], 0.1),
  finish: chime([523, 659, 784, 1047], 0.11),
};

function write(file, data) {
  const target = path.join(import.meta.dirname, "../marbles/content", file);
  mkdirSync(path.dirname(target), { recursive: true });
  writeFileSync(target, data);
}

for (const [name, [shape, look]] of Object.entries(models)) write(`models/${name}.glb`, toGlb(name, shape, look));
for (const [name, file] of Object.entries(sounds)) write(`sounds/${name}.wav`, file);
