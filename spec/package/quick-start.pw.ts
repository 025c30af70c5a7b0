import { build } from "esbuild";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import pixelmatch from "pixelmatch";
import { PNG } from "pngjs";
import { build as viteBuild } from "vite";
import { expect, test } from "../browser/support/fixtures.js";
import { FOREST_COLOURS, inFolder, quickStartContent } from "./support/content.js";
import { APPLICATIONS, CHECKOUT, oldestApplication, project, run, tool } from "./support/packed.js";

const REAL_SCENES = path.join(CHECKOUT, "../shared/scenes");
const SIZE_LIMIT = 25_000;

function quickStart() {
  const readme = readFileSync(path.join(CHECKOUT, "README.md"), "utf8");
  const code = /^## Quick start$.*?^```ts\n(.*?)^```/ms.exec(readme)?.[1];
  if (!code) throw new Error('README.md has no ts block under "## Quick start".');
  return code;
}

/** Runs the quick start over a slow, gzipped link, checks the bar, and gives the first frame after the screen. */
async function play(app, { page, server }, link) {
  const folder = await project(app, "quick-start", {
    "main.ts": quickStart(),
    "probe.js": readFileSync(path.join(import.meta.dirname, "support/probe.js")),
    "page.js": `import "./probe.js"; await import("./main.ts"); window.finished = true;`,
  });
  const outdir = path.join(folder, "dist");
  await build({ entryPoints: [path.join(folder, "page.js")], outdir, bundle: true, format: "esm", splitting: true });
  server.mount("app/", outdir).add({
    "index.html": `<!doctype html><link rel="icon" href="data:,"><body style="margin:0">
      <canvas id="renderCanvas" style="display:block;width:100vw;height:100vh"></canvas>
      <script type="module" src="app/page.js"></script>`,
  });
  server.behaviour = { gzip: true, latencyMs: 50, ...link };
  for (const script of readdirSync(outdir)) server.misbehave(`app/${script}`, { latencyMs: 0, bytesPerSecond: 0 });

  await page.goto(server.url);
  await page.waitForFunction(() => window.finished, undefined, { timeout: 180_000 });
  await expect(page.locator("dialog")).toHaveCount(0);
  const { bars, first, settled } = await page.evaluate(async () => ({
    bars: showings.map(({ values }) => values),
    first: await showings.at(-1).firstFrame,
    settled: await settledFrame(),
  }));

  const values = bars.at(-1);
  console.log(`The bar: ${values.join(" ")}`);
  for (const bar of bars) expect(bar).toEqual(bar.toSorted((a, b) => a - b));
  expect(values.at(-1)).toBe(100);
  expect(values.length, "the values that the bar went through").toBeGreaterThanOrEqual(20);
  expect(Math.max(...values.slice(1).map((value, at) => value - values[at])), "its longest leap").toBeLessThan(40);

  writeFileSync(test.info().outputPath("first-frame.png"), first.picture, "base64");
  const [picture, later] = [first, settled].map((frame) => PNG.sync.read(Buffer.from(frame.picture, "base64")));
  expect(first.unusableTextures).toEqual([]);
  const changed = pixelmatch(picture.data, later.data, undefined, picture.width, picture.height);
  expect(changed / (picture.width * picture.height), "the share of the picture that came late").toBeLessThan(0.001);
  return { picture, meshes: first.meshes };
}

function expectForest({ picture, meshes }) {
  const colourAt = (x) => {
    const at = (Math.floor(picture.height / 2) * picture.width + Math.floor(picture.width * x)) * 4;
    return [...picture.data.subarray(at, at + 3)].map((value) => value & 0xe0);
  };
  expect(meshes).toEqual(["0", "1", "2"]);
  expect([0.2, 0.5, 0.8].map(colourAt)).toEqual(FOREST_COLOURS);
}

for (const { title, install } of APPLICATIONS) {
  test(`the quick start compiles and runs on ${title}`, async ({ page, server }) => {
    const app = await install();
    const folder = await project(app, "types", { "main.ts": quickStart() });
    const options = ["--strict", "--noEmit", "--skipLibCheck", "--target", "es2022", "--module", "nodenext"];
    await run(tool(app, "tsc"), [...options, "main.ts"], folder);
    server.add(inFolder("content", quickStartContent()));
    expectForest(await play(app, { page, server }, { bytesPerSecond: 50_000 }));
  });
}

test("the quick start runs on built content", async ({ page, server }) => {
  const app = await oldestApplication();
  const folder = await project(app, "built", inFolder("source", quickStartContent()));
  await run(tool(app, "babylon-addressables"), ["build", "source/catalog.json", "--out", "content"], folder);
  server.mount("content/", path.join(folder, "content"));
  expectForest(await play(app, { page, server }, { bytesPerSecond: 50_000, chunked: true }));
});

if (existsSync(REAL_SCENES)) {
  test("the quick start goes from a Blender export to a 3ds Max export", async ({ page, server }) => {
    const sceneIn = (name) =>
      `${name}/${readdirSync(path.join(REAL_SCENES, name)).find((file) => file.endsWith(".babylon"))}`;
    const houses = sceneIn("max-cartoon-houses");
    const catalog = {
      version: 1,
      buildScenes: [sceneIn("blender279-level0")],
      entries: [{ address: "levels/forest", path: houses }],
    };
    server.mount("content/", REAL_SCENES).add({ "content/catalog.json": catalog });
    const { meshes } = await play(
      await oldestApplication(),
      { page, server },
      { bytesPerSecond: 300_000, chunked: true },
    );
    const authored = JSON.parse(readFileSync(path.join(REAL_SCENES, houses), "utf8")).meshes;
    const names = authored.flatMap((mesh) => [mesh, ...(mesh.instances ?? [])]).map(({ name }) => name);
    expect(meshes.sort()).toEqual(names.sort());
  });
} else {
  console.warn(`${REAL_SCENES} is absent, so the quick start is not tried on real exports.`);
}

test("the quick start adds at most 25 kB, gzipped, to a Babylon bundle", async () => {
  // In a function, it is measured as one bundle: a top-level await makes Rollup cut the same code into several files.
  const [, imports, body] = /^((?:import [^;]*;\s*)*)(.*)$/s.exec(quickStart());
  const root = await project(await oldestApplication(), "size", { "main.ts": `${imports}(async () => {${body}})();` });
  // Babylon's own lazy imports bring in Vite's helper, with or without this library.
  const manualChunks = (id) => (id.includes("vite/preload-helper") ? "helper" : undefined);
  const rollupOptions = { input: path.join(root, "main.ts"), external: /^@babylonjs\//, output: { manualChunks } };
  const options = { write: false, target: "es2022", modulePreload: false, rollupOptions };
  const { output } = await viteBuild({ root, configFile: false, logLevel: "warn", build: options });

  const eager = new Set(output.filter((chunk) => chunk.isEntry));
  for (const chunk of eager) for (const other of output) if (chunk.imports.includes(other.fileName)) eager.add(other);
  const code = [...eager].filter(({ name }) => name !== "helper").map((chunk) => chunk.code);
  const size = code.reduce((sum, text) => sum + gzipSync(text, { level: 9 }).length, 0);
  console.log(`The quick start adds ${(size / 1000).toFixed(1)} kB, minified and gzipped.`);
  expect(code.join(), "the library is in what was measured").toContain("progressbar");
  expect(size).toBeLessThanOrEqual(SIZE_LIMIT);
});
