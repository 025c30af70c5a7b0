import { LINKS } from "./browser.js";

export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const whole = (value) => value.toFixed(0);
const times = (value) => `${value.toFixed(2)}x`;
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
const kilobytes = (bytes) => whole(bytes / 1e3);
const decibels = (value) => (value === Infinity ? "same" : value.toFixed(1));

const TITLES = {
  stock: "Stock",
  peer: "glTF-Transform",
  written: "Hand-written",
  lossless: "Lossless",
  optimized: "Optimized",
  streamed: "Streamed",
};

function table(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}

/** One row for each scene, with each side's figure. With `hasRatios`, also stock's figure divided by it. */
function comparison(title, scenes, part, key, format, hasRatios = true) {
  if (scenes[0][part] === undefined) return;
  const sides = Object.keys(scenes[0][part]).filter((side) => key in scenes[0][part][side]);
  const ratio = (scene, side, base = "stock") => scene[part][base][key] / scene[part][side][key];
  const isCompared = (side) => hasRatios && side !== "stock" && sides.includes("stock");
  const cell = (scene, side) =>
    format(scene[part][side][key]) + (isCompared(side) ? ` (${times(ratio(scene, side))})` : "");
  const mean = (side, base) => times(geometricMean(scenes.map((scene) => ratio(scene, side, base))));
  const rows = scenes.map((scene) => [scene.name, ...sides.map((side) => cell(scene, side))]);
  if (sides.some(isCompared))
    rows.push(["Geometric mean", ...sides.map((side) => (isCompared(side) ? mean(side) : ""))]);
  if (hasRatios && sides.includes("peer")) {
    const isOurs = (side) => side !== "stock" && side !== "peer";
    rows.push(["Against glTF-Transform", ...sides.map((side) => (isOurs(side) ? mean(side, "peer") : ""))]);
  }
  if (sides.length > 0) table(title, ["Scene", ...sides.map((side) => TITLES[side])], rows);
}

function reportGroup(kind, scenes) {
  if (scenes.length === 0) return;
  const compare = (title, ...rest) => comparison(`${title}, ${kind}`, scenes, ...rest);
  for (const [part, { title }] of Object.entries(LINKS))
    compare(`First frame at ${title} (ms)`, part, "firstFrameMs", whole);
  compare("The floor: first frame on an instant link (ms)", "floor", "firstFrameMs", whole);
  compare(`First frame of a second visit at ${LINKS.fast.title} (ms)`, "warm", "firstFrameMs", whole);
  compare("Downloaded before the first frame, code included (kB)", "mobile", "wireBytes", kilobytes);
  compare("Round trips in a row after the main script", "rounds", "roundTrips", whole, false);
  compare(`Longest main-thread task at ${LINKS.fast.title} (ms)`, "fast", "longestTaskMs", whole);
  compare("Heap of the loaded scene (MB)", "floor", "sceneBytes", megabytes);
  compare("Heap of the whole page, code included (MB)", "floor", "heapBytes", megabytes);
  compare("PSNR of the first frame against the lossless one (dB)", "floor", "psnr", decibels, false);
}

export function reportScenes(scenes) {
  reportGroup(
    ".babylon",
    scenes.filter(({ isGltf }) => !isGltf),
  );
  reportGroup(
    ".glb",
    scenes.filter(({ isGltf }) => isGltf),
  );
  if (!scenes[0]?.held) return;
  table(
    "Activation after a load in the background",
    ["Scene", "Longest task while loading (ms)", "Activation (ms)", "Its first frame (ms)", "Shaders compiled"],
    scenes.map(({ name, held: { held } }) => [
      name,
      ...[held.backgroundTaskMs, held.activationMs, held.frameMs, held.lateShaders].map(whole),
    ]),
  );
}

export function reportScaling(pairs) {
  const duration = ({ firstFrameMs, startedMs }) => firstFrameMs - startedMs;
  table(
    "Ten times the input",
    ["Input", "Time (ms)", "Ratio", "Heap of the page (MB)", "Ratio"],
    pairs.map(({ name, small, large }) => [
      name,
      `${whole(duration(small))} to ${whole(duration(large))}`,
      times(duration(large) / duration(small)),
      `${megabytes(small.heapBytes)} to ${megabytes(large.heapBytes)}`,
      times(large.heapBytes / small.heapBytes),
    ]),
  );
}

/** Each request of one visit, with its start and end, its size and its round. */
export function printRequests(label, { requests, timeline, startedMs, firstFrameMs }) {
  console.error(
    `${label}: the script starts at ${whole(startedMs ?? 0)} ms, the frame ends at ${whole(firstFrameMs ?? 0)}`,
  );
  for (const { name, startMs, endMs } of timeline) {
    const request = requests.find((each) => each.name === name);
    if (!request) continue;
    const round = request.round > 0 ? `, round ${request.round}` : "";
    console.error(
      `  ${whole(startMs)}-${whole(endMs)} ${name.split("/").pop()} (${kilobytes(request.bytes)} kB${round})`,
    );
  }
}
