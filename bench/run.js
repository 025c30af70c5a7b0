// npm run bench -- [folders] [--only <names>] [--parts <names>] [--sides <names>] [--runs <n>] [--profile <folder>]
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { findScenes } from "../spec/real-scenes/find-scenes.js";
import { Browser, LINKS } from "./browser.js";
import { denseMesh, largeCatalog, manyMeshes, texturedLevel, writeFiles } from "./generate.js";
import { psnrOf, saveSideBySide } from "./pictures.js";
import { median, printRequests, reportScaling, reportScenes } from "./report.js";
import { Server } from "./server.js";
import { Sides } from "./sides.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string" },
    parts: { type: "string", default: "mobile,fast,floor,rounds" },
    sides: { type: "string", default: "stock,peer,lossless,optimized,streamed" },
    runs: { type: "string", default: "3" },
    "no-scaling": { type: "boolean" },
    profile: { type: "string" },
    requests: { type: "boolean" },
  },
});
const fromCaller = (file) => path.resolve(process.env.INIT_CWD ?? ".", file);
const runs = Number(values.runs);
if (!(runs >= 1)) throw new Error(`--runs takes a number from 1 up, not ${values.runs}.`);

/** How each part visits a scene. What does not depend on timing is measured once. */
const PARTS = {
  mobile: { link: LINKS.mobile, runs },
  fast: { link: LINKS.fast, runs },
  floor: { inspects: true, runs },
  rounds: { inRounds: true, runs: 1 },
  warm: { link: LINKS.fast, visits: 2, runs },
  held: { sides: ["held"], runs },
};
const parts = values.parts.split(",");
const unknownPart = parts.find((part) => !(part in PARTS) && part !== "scaling");
if (unknownPart)
  throw new Error(`There is no part "${unknownPart}". Take ${Object.keys(PARTS).join(", ")} or scaling.`);

const work = mkdtempSync(path.join(tmpdir(), "bench-"));
const server = await Server.startAsync(work);
const browser = new Browser(server);
const allSides = new Sides(server);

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

function sidesOf({ name, write }) {
  const folder = path.join(work, name);
  mkdirSync(folder);
  return allSides.of(name, folder, write(folder));
}

/** Numbers become their medians. Anything else is taken from the first run. */
function medians(results) {
  const summary = (key, value) => (typeof value === "number" ? median(results.map((result) => result[key])) : value);
  return Object.fromEntries(Object.entries(results[0]).map(([key, value]) => [key, summary(key, value)]));
}

/** Visits each side once in turn, and again, so that a change in the machine's speed falls on all alike. */
async function alternateAsync(sides, conditions, label) {
  const results = Object.fromEntries(Object.keys(sides).map((name) => [name, []]));
  for (let run = 0; run < conditions.runs; run++) {
    for (const [name, side] of Object.entries(sides)) {
      const profileTo = values.profile && path.join(fromCaller(values.profile), `${label}-${name}.cpuprofile`);
      const result = (await browser.measureAsync(side, { ...conditions, profileTo })).at(-1);
      if (values.requests) printRequests(`${label}, ${name}`, result);
      results[name].push(result);
    }
  }
  return Object.fromEntries(Object.entries(results).map(([name, all]) => [name, medians(all)]));
}

async function measureSceneAsync(scene) {
  const { name } = scene;
  console.error(`Measuring ${name}`);
  const preparers = sidesOf(scene);
  const prepared = {};
  const measured = { name, isGltf: "peer" in preparers };
  for (const part of parts.filter((each) => each in PARTS)) {
    const names = (PARTS[part].sides ?? values.sides.split(",")).filter((side) => side in preparers);
    for (const side of names) prepared[side] ??= await preparers[side]();
    const sides = Object.fromEntries(names.map((side) => [side, prepared[side]]));
    measured[part] = await alternateAsync(sides, PARTS[part], `${name}-${part}`);
    // The peer joins meshes.
    const counts = names.filter((side) => side !== "peer").map((side) => measured[part][side].meshes);
    if (new Set(counts).size > 1) throw new Error(`The sides load different meshes of ${name}: ${counts.join(", ")}.`);
  }
  const inspected = Object.values(measured.floor ?? {});
  if (inspected.length > 0)
    saveSideBySide(
      name,
      inspected.map(({ picture }) => picture),
    );
  for (const side of measured.floor?.lossless ? inspected : []) {
    side.psnr = psnrOf(side.picture, measured.floor.lossless.picture);
  }
  return measured;
}

async function measureScalingAsync() {
  console.error("Measuring ten times the input");
  const pairAsync = async (name, [small, large]) => ({
    name,
    ...(await alternateAsync({ small, large }, PARTS.floor, "scaling")),
  });
  const levels = [];
  for (const count of [2000, 20_000]) {
    levels.push(await sidesOf(generated(`scale-${count}`, () => manyMeshes(count))).lossless());
  }
  writeFiles(path.join(work, "catalogs"), { "small.json": largeCatalog(10_000), "large.json": largeCatalog(100_000) });
  const url = server.publish("catalogs", path.join(work, "catalogs"));
  const app = await allSides.appAsync("catalog");
  const catalogs = ["small", "large"].map((size) => ({ app, job: { url: `${url}${size}.json` } }));
  return [await pairAsync("2,000 to 20,000 meshes", levels), await pairAsync("10,000 to 100,000 entries", catalogs)];
}

try {
  const given =
    positionals.length > 0
      ? positionals.flatMap((folder) => scenesIn(fromCaller(folder)))
      : [generated("dense-mesh", denseMesh), generated("textured", texturedLevel)];
  const scenes = [...given, generated("5000-meshes", () => manyMeshes(5000))].filter(
    ({ name }) => values.only?.split(",").includes(name) ?? true,
  );
  const results = [];
  if (parts.some((part) => part in PARTS)) for (const scene of scenes) results.push(await measureSceneAsync(scene));
  reportScenes(results);
  if (parts.includes("scaling") && !values["no-scaling"]) reportScaling(await measureScalingAsync());
  const machine = `${cpus().length} cores of ${cpus()[0].model}`;
  console.log(`\nMedians of ${runs} runs. Chromium ${browser.version} with software WebGL, on ${machine}.`);
} finally {
  server.http.close();
  rmSync(work, { recursive: true, force: true });
}
