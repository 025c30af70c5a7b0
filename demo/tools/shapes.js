// The demo's low-poly models, as .babylon vertex data.
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { CreateBoxVertexData } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinderVertexData } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateGroundVertexData } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreateIcoSphereVertexData } from "@babylonjs/core/Meshes/Builders/icoSphereBuilder.js";
import { CreatePolyhedronVertexData } from "@babylonjs/core/Meshes/Builders/polyhedronBuilder.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";

export const rgb = (hex) => Color3.FromHexString(hex).asArray();

export const cone = (diameterBottom, diameterTop, height, tessellation = 6) =>
  CreateCylinderVertexData({ diameterBottom, diameterTop, height, tessellation });
export const ball = (radius, subdivisions = 1) => CreateIcoSphereVertexData({ radius, subdivisions });
export const box = (width, height, depth) => CreateBoxVertexData({ width, height, depth });
export const diamond = (size) => CreatePolyhedronVertexData({ type: 1, size });

/** Triangles that share no corners, so that every face is flat. */
function faceted(positions, more) {
  const indices = Array.from({ length: positions.length / 3 }, (_, index) => index);
  const normals = [];
  VertexData.ComputeNormals(positions, indices, normals);
  return { positions, normals, indices, ...more };
}

/** Joins `[shape, colour, position, scale, rotation]` parts into one model with vertex colours. */
export function model(...parts) {
  const [positions, colors] = [[], []];
  for (const [shape, colour, at, scale = [1, 1, 1], turn = [0, 0, 0]] of parts) {
    shape.transform(Matrix.Compose(new Vector3(...scale), Quaternion.FromEulerAngles(...turn), new Vector3(...at)));
    for (const index of shape.indices) {
      positions.push(...shape.positions.slice(index * 3, index * 3 + 3));
      colors.push(...rgb(colour), 1);
    }
  }
  return faceted(positions, { colors });
}

export const pine = (low, middle, top) =>
  model(
    [cone(0.4, 0.3, 0.8, 4), "#7a5238", [0, 0.4, 0]],
    [cone(2, 0, 1.6), low, [0, 1.4, 0]],
    [cone(1.5, 0, 1.3), middle, [0, 2.1, 0], undefined, [0, 0.5, 0]],
    [cone(1, 0, 1.1), top, [0, 2.8, 0]],
  );

export const cactus = () =>
  model(
    [cone(0.65, 0.5, 2.6), "#4f9d5d", [0, 1.3, 0]],
    [box(1.5, 0.3, 0.3), "#4f9d5d", [0, 1.1, 0]],
    [cone(0.4, 0.32, 1, 5), "#62b06a", [-0.7, 1.45, 0]],
    [cone(0.4, 0.32, 0.7, 5), "#62b06a", [0.7, 1.3, 0]],
    [diamond(0.14), "#ff7aa2", [0, 2.7, 0]],
  );

export const boulder = (colour) =>
  model([ball(0.6), colour, [0, 0.2, 0], [1.1, 0.8, 0.9]], [diamond(0.25), colour, [0.7, 0.1, -0.2]]);

export const tuft = (colour) =>
  model(
    ...[-1, 0, 1].map((side) => [cone(0.16, 0, 0.5, 3), colour, [side * 0.12, 0.2, 0], undefined, [0, 0, -side / 3]]),
  );

export const arch = () =>
  model(
    [box(3.4, 0.2, 1.6), "#aaa7a8", [0, 0.1, 0]],
    [box(0.55, 2.6, 0.7), "#d3cfc8", [-1.15, 1.4, 0]],
    [box(0.55, 2.6, 0.7), "#d3cfc8", [1.15, 1.4, 0]],
    [box(3.4, 0.5, 0.9), "#e6e1d6", [0, 2.9, 0]],
    [diamond(0.25), "#ffd45c", [0, 3.5, 0]],
  );

export const doorway = () => model([box(1.8, 2.5, 0.1), "#ffffff", [0, 1.4, 0]]);

export const gem = () => model([diamond(0.34), "#ffffff", [0, 0, 0], [1, 1.5, 1]]);

export const pauseSign = () => model(...[-0.7, 0.7].map((x) => [box(0.8, 2.6, 0.8), "#ffffff", [x, 0, 0]]));

export const explorer = () =>
  model(
    [cone(0.95, 0.5, 0.8, 8), "#ff6b4a", [0, 0.45, 0]],
    [ball(0.4, 2), "#ffe2c4", [0, 1.12, 0]],
    [cone(1.1, 0, 0.6, 8), "#fff8ec", [0, 1.6, -0.04]],
    [box(0.55, 0.55, 0.3), "#7a5238", [0, 0.6, -0.42]],
    ...[-0.15, 0.15].map((x) => [diamond(0.05), "#22243a", [x, 1.12, 0.38]]),
  );

export const urchin = () =>
  model(
    [ball(0.42), "#3b2d63", [0, 0, 0]],
    [diamond(0.48), "#e0457b", [0, 0, 0]],
    [diamond(0.48), "#e0457b", [0, 0, 0], undefined, [0.8, 0.8, 0]],
  );

/** A level square whose texture repeats. */
export function sheet(size, repeats = 1) {
  const { positions, normals, indices, uvs } = CreateGroundVertexData({ width: size, height: size });
  return { positions, normals, indices, uvs: uvs.map((value) => value * repeats) };
}

const SIDES = 28;

/** The strip between two `[radius, height]` outlines of an island. */
function band(inner, outer, uvOf) {
  const corner = ([radius, height], side) => {
    const angle = (side / SIDES) * Math.PI * 2;
    const reach = radius * (1 + 0.04 * Math.sin(angle * 5) + 0.025 * Math.sin(angle * 11 + height * 2));
    return { at: [Math.cos(angle) * reach, height, Math.sin(angle) * reach], around: side / SIDES };
  };
  const corners = Array.from({ length: SIDES }, (_, side) => [
    ...[corner(inner, side), corner(outer, side), corner(outer, side + 1)],
    ...(inner[0] ? [corner(inner, side), corner(outer, side + 1), corner(inner, side + 1)] : []),
  ]).flat();
  return faceted(
    corners.flatMap(({ at }) => at),
    { uvs: corners.flatMap(uvOf) },
  );
}

const fromAbove = ({ at: [x, , z] }) => [x / 9, z / 9];
const fromTheSide = ({ at: [, y], around }) => [around * 12, y / 3];

export const islandTop = (radius) => band([0, 0], [radius, 0], fromAbove);
export const islandRim = (radius) => band([radius, 0], [radius + 0.25, -0.35], fromAbove);
export const islandCliff = (radius) => band([radius + 0.25, -0.35], [radius + 0.7, -1.9], fromTheSide);
export const surf = (radius, width) => band([radius, -1.9], [radius + width, -1.9], fromAbove);
