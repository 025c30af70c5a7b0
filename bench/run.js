// npm run bench -- [folder] [--only <names>] [--runs <n>] [--no-scaling] [--profile <folder>]
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { findScenes } from "../spec/real-scenes/find-scenes.js";
import { denseMesh, largeCatalog, manyMeshes, texturedLevel, writeFiles } from "./generate.js";
import { median, reportScaling, reportScenes } from "./report.js";
import { Rig } from "./rig.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string" },
    runs: { type: "string", default: "5" },
    "no-scaling": { type: "boolean" },
    profile: { type: "string" },
  },
});
const fromCaller = (file) => path.resolve(process.env.INIT_CWD ?? ".", file);
const runs = Number(values.runs);
if (!(runs >= 1)) throw new Error(`--runs takes a number from 1 up, not ${values.runs}.`);
const work = mkdtempSync(path.join(tmpdir(), "bench-"));
const rig = await Rig.start();

function generated(name, make) {
  const write = (folder) => {
    const files = make();
    writeFiles(folder, files);
    return Object.keys(files).at(-1);
  };
  return { name, write };
}

function scenesIn(source) {
  return findScenes(source).map(({ file }) => ({
    name: path.dirname(file) === "." ? path.parse(file).name : path.dirname(file).replaceAll("/", "-"),
    write(folder) {
      cpSync(path.join(source, path.dirname(file)), folder, { recursive: true });
      return path.basename(file);
    },
  }));
}

async function publish({ name, write }) {
  const folder = path.join(work, name);
  mkdirSync(folder);
  const file = write(folder);
  return { file, sides: await rig.publishScene(name, folder, file) };
}

const medians = (results) =>
  Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((result) => result[key]))]));

/** Runs each job once in turn, and again, so that a change in the machine's speed falls on all alike. */
async function alternate(jobs) {
  const results = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  for (let run = 0; run < runs; run++) for (const [name, job] of Object.entries(jobs)) results[name].push(await job());
  return Object.fromEntries(
    Object.entries(results).map(([name, all]) => [
      name,
      all[0].map((_, visit) => medians(all.map((visits) => visits[visit]))),
    ]),
  );
}

async function measureScene(scene) {
  const { name } = scene;
  console.error(`Measuring ${name}`);
  const { file, sides } = await publish(scene);
  const profileTo = (side) => values.profile && path.join(fromCaller(values.profile), `${name}-${side}.cpuprofile`);
  const jobs = Object.entries(sides).map(([side, job]) => [
    side,
    () => rig.measure(job, { visits: 2, profileTo: profileTo(side) }),
  ]);
  const { held, ...measured } = await alternate({
    ...Object.fromEntries(jobs),
    held: () => rig.measure({ ...sides.built, side: "held" }, { throttled: false }),
  });
  if (new Set(Object.values(measured).map(([cold]) => cold.meshes)).size > 1)
    throw new Error(`The sides load different meshes of ${name}.`);
  const [, packedSize] = [...rig.sizes].find(
    ([served]) => served.startsWith(`${name}-built/`) && /\.(bpack|babylon|glb|gltf)$/.test(served),
  );
  const visits = Object.entries(measured).map(([side, [cold, warm]]) => [side, { cold, warm }]);
  return {
    name,
    held: held[0],
    packedShare: packedSize / rig.sizes.get(`${name}/${file}`),
    ...Object.fromEntries(visits),
  };
}

async function measureScaling() {
  console.error("Measuring ten times the input");
  const pair = async (name, [small, large]) => {
    const job = (side) => () => rig.measure(side, { throttled: false });
    const measured = await alternate({ small: job(small), large: job(large) });
    return { name, small: measured.small[0], large: measured.large[0] };
  };
  const levels = [];
  for (const count of [2000, 20_000])
    levels.push((await publish(generated(`scale-${count}`, () => manyMeshes(count)))).sides);
  writeFiles(path.join(work, "catalogs"), { "small.json": largeCatalog(10_000), "large.json": largeCatalog(100_000) });
  const catalogs = rig.publish("catalogs", path.join(work, "catalogs"));
  return [
    await pair(
      "2,000 to 20,000 meshes, hand-written",
      levels.map(({ written }) => written),
    ),
    await pair(
      "2,000 to 20,000 meshes, built",
      levels.map(({ built }) => built),
    ),
    await pair(
      "10,000 to 100,000 entries",
      ["small", "large"].map((size) => ({ side: "catalog", url: `${catalogs}${size}.json` })),
    ),
  ];
}

try {
  const given = positionals[0]
    ? scenesIn(fromCaller(positionals[0]))
    : [generated("dense-mesh", denseMesh), generated("textured", texturedLevel)];
  const scenes = [...given, generated("5000-meshes", () => manyMeshes(5000))].filter(
    ({ name }) => values.only?.split(",").includes(name) ?? true,
  );
  const results = [];
  for (const scene of scenes) results.push(await measureScene(scene));
  if (results.length > 0) reportScenes(results);
  if (!values["no-scaling"]) reportScaling(await measureScaling());
  console.log(
    `\nMedians of ${runs} runs. Chromium ${rig.browserVersion} with software WebGL, on ${cpus().length} cores of ${cpus()[0].model}.`,
  );
} finally {
  await rig.server.close();
  rmSync(work, { recursive: true, force: true });
}
