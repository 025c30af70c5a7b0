import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { setTimeout as sleep } from "node:timers/promises";

export function createHost() {
  const host = new Scene(new NullEngine());
  new TargetCamera("eye", new Vector3(0, 0, -9), host);
  return host;
}

export async function timeAsync(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * Measures two sides in turn, and gives a table's row: each side's mean time, their ratio, and the worst round's ratio.
 * @param sides Two functions that each give a time in milliseconds.
 */
export async function compareAsync(label, sides, { rounds, repeats = 1, limit = "" }) {
  const times = sides.map(() => []);
  // The first round is not counted: it lets the engine compile.
  for (let round = 0; round <= rounds; round++) {
    const samples = sides.map(() => []);
    for (let repeat = 0; repeat < repeats; repeat++) {
      for (const [at, measureAsync] of sides.entries()) {
        // Babylon announces new objects and removes observers from timers.
        await sleep(2);
        samples[at].push(await measureAsync());
      }
    }
    if (round > 0) samples.forEach((each, at) => times[at].push(mean(each)));
  }
  const [first, second] = times.map(mean);
  const worst = Math.max(...times[1].map((time, round) => time / times[0][round]));
  printRow([
    label,
    ...[first, second].map((time) => time.toPrecision(3)),
    (second / first).toFixed(2),
    worst.toFixed(2),
    limit,
  ]);
}

export const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

export function printHead(title, first, second) {
  console.log();
  printRow([title, `${first} (ms)`, `${second} (ms)`, "Ratio", "Worst round", "Target"]);
  printRow(Array(6).fill("---"));
}
