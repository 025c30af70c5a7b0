import { LINK } from "./rig.js";

export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const ms = (value) => value.toFixed(0);
const times = (value) => `${value.toFixed(2)}x`;
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

function table(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}

/** One row for each scene with stock, both kinds of catalog and their ratios, and the ratios' geometric means. */
function comparison(title, scenes, valueOf, format = ms, extra = {}) {
  const ratio = (scene, side) => valueOf(scene.stock) / valueOf(scene[side]);
  const rows = scenes.map((scene) => [
    scene.name,
    format(valueOf(scene.stock)),
    ...["written", "built"].flatMap((side) => [format(valueOf(scene[side])), times(ratio(scene, side))]),
    ...Object.values(extra).map((cell) => cell(scene)),
  ]);
  const means = ["written", "built"].flatMap((side) => [
    "",
    times(geometricMean(scenes.map((scene) => ratio(scene, side)))),
  ]);
  const header = ["Scene", "Stock", "Hand-written", "Ratio", "Built", "Ratio", ...Object.keys(extra)];
  table(title, header, [...rows, ["Geometric mean", "", ...means, ...Object.keys(extra).map(() => "")]]);
}

export function reportScenes(scenes) {
  const transferMs = ({ cold }) => ms(LINK.latencyMs + (cold.wireBytes / LINK.bytesPerSecond) * 1000);
  comparison("Cold time to the first complete frame (ms)", scenes, ({ cold }) => cold.firstFrameMs, ms, {
    "Transfer, source": ({ stock }) => transferMs(stock),
    "Transfer, built": ({ built }) => transferMs(built),
  });
  comparison("Warm time to the first complete frame (ms)", scenes, ({ warm }) => warm.firstFrameMs);
  comparison("Longest main-thread task of a cold load (ms)", scenes, ({ cold }) => cold.longestTaskMs);
  comparison(
    "JS heap and array buffers held by the loaded scene (MB)",
    scenes,
    ({ cold }) => cold.heapBytes,
    megabytes,
  );
  table(
    "Built scenes: size, and activation after a load in the background",
    [
      "Scene",
      "Gzipped scene file, of source",
      "Longest task while loading (ms)",
      "Activation (ms)",
      "Its first frame (ms)",
      "The next frame (ms)",
      "Shaders compiled",
    ],
    scenes.map(({ name, packedShare, held }) => [
      name,
      packedShare.toFixed(2),
      ...[held.backgroundTaskMs, held.loadedMs, held.firstFrameMs - held.loadedMs, held.nextFrameMs].map(ms),
      held.lateShaders,
    ]),
  );
}

export function reportScaling(pairs) {
  table(
    "Ten times the input",
    ["Input", "Time (ms)", "Ratio", "Memory (MB)", "Ratio"],
    pairs.map(({ name, small, large }) => [
      name,
      `${ms(small.loadedMs)} to ${ms(large.loadedMs)}`,
      times(large.loadedMs / small.loadedMs),
      `${megabytes(small.heapBytes)} to ${megabytes(large.heapBytes)}`,
      times(large.heapBytes / small.heapBytes),
    ]),
  );
}
