import { node } from "./scene-files.js";

const round = (value) => Number(value.toFixed(4));

/** A rolling ground of `side` by `side` vertices, with four decimals as exporters write them. */
export function gridMesh(id, side, more = {}) {
  const data = { positions: [], normals: [], uvs: [], indices: [] };
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const [slopeX, slopeZ] = [Math.cos(column / 3) / 3, -Math.sin(row / 4) / 4];
      const length = Math.hypot(slopeX, 1, slopeZ);
      data.positions.push(column, round(Math.sin(column / 3) + Math.cos(row / 4)), row);
      data.normals.push(round(-slopeX / length), round(1 / length), round(-slopeZ / length));
      data.uvs.push(round(column / side), round(row / side));
      const at = row * side + column;
      if (row > 0 && column > 0) data.indices.push(at, at - 1, at - side, at - side, at - 1, at - side - 1);
    }
  }
  return node(id, { ...data, ...more });
}
