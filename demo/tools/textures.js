// The demo's textures. They tile, and have few colours, which keeps the files small.
import { PNG } from "pngjs";
import { rgb } from "./shapes.js";

/** The same numbers from 0 to 1 on every run. */
export function seededRandom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

function paint(size, colourAt) {
  const image = new PNG({ width: size, height: size });
  for (let pixel = 0; pixel < size * size; pixel++) {
    const [red, green, blue, alpha = 1] = colourAt((pixel % size) / size, Math.floor(pixel / size) / size);
    image.data.set(
      [red, green, blue, alpha].map((value) => Math.round(value * 255)),
      pixel * 4,
    );
  }
  return PNG.sync.write(image, { deflateStrategy: 0 });
}

/** Splits the square into cells. `colourOf` gets a cell's own number from 0 to 1 and the distance to its border. */
function mosaic(seed, count, colourOf) {
  const random = seededRandom(seed);
  const cells = Array.from({ length: count }, () => ({ x: random(), y: random(), shade: random() }));
  const wrapped = (distance) => Math.min(Math.abs(distance), 1 - Math.abs(distance));
  return paint(512, (x, y) => {
    const [nearest, next] = cells
      .map((cell) => ({ cell, distance: Math.hypot(wrapped(cell.x - x), wrapped(cell.y - y)) }))
      .sort((a, b) => a.distance - b.distance);
    return colourOf(nearest.cell.shade, next.distance - nearest.distance);
  });
}

const mix = (from, to, amount) => rgb(from).map((value, at) => value + (rgb(to)[at] - value) * amount);
const line = (distance, width) => Math.round(Math.max(0, 1 - distance / width) * 4) / 4;

export const textures = () => ({
  "grass.png": mosaic(1, 70, (shade) => mix("#74b852", "#94cf62", shade)),
  "sand.png": paint(512, (x, y) => {
    const ripple = (y * 7 + 0.3 * Math.sin(x * Math.PI * 4) + 0.15 * Math.sin((x * 3 + y) * Math.PI * 2) + 1) % 1;
    return mix("#e6b56c", "#f7d794", Math.round(Math.min(ripple * 1.1, (1 - ripple) * 11) * 12) / 12);
  }),
  "ice.png": mosaic(2, 24, (shade, border) => mix("#f2f9ff", "#b2d3f0", Math.max(shade * 0.4, line(border, 0.01)))),
  "rock.png": mosaic(3, 30, (shade, border) => mix("#b5a08c", "#74655f", Math.max(shade * 0.6, line(border, 0.02)))),
  "water.png": mosaic(4, 26, (shade, border) => mix("#dddddd", "#ffffff", Math.max(shade * 0.3, line(border, 0.02)))),
  "glow.png": paint(64, (x, y) => [1, 1, 1, Math.max(0, 1 - Math.hypot(x - 0.5, y - 0.5) * 2.05) ** 1.2]),
});
