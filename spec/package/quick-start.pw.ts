import { build } from "esbuild";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import pixelmatch from "pixelmatch";
import { PNG } from "pngjs";
import { expect, test } from "../browser/support/fixtures.js";
import { FOREST_COLOURS, inFolder, quickStartContent } from "./support/content.js";
import { APPLICATIONS, CHECKOUT, oldestApplication, project, run, tool } from "./support/packed.js";

const REAL_SCENES = path.resolve(CHECKOUT, process.env.SCENES ?? "../shared/scenes");
/** A little above what was last measured. It is no target: raise it when the growth is meant. */
const SIZE_GUARD = 138_000;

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

test("the quick start goes from a Blender export to a 3ds Max export", async ({ page, server }) => {
  test.skip(!process.env.SCENES && !existsSync(REAL_SCENES), `There are no real scenes in ${REAL_SCENES}.`);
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

test("the library's code that the quick start needs for its first frame has not grown by accident", async ({
  page,
  server,
}) => {
  const app = await oldestApplication();
  const folder = await project(app, "size", { "main.ts": `${quickStart()}\nwindow.finished = true;` });
  // Babylon comes unbundled, through an import map, so that the chunks hold the library alone.
  const { metafile } = await build({
    absWorkingDir: folder,
    entryPoints: ["main.ts"],
    outdir: "app",
    bundle: true,
    format: "esm",
    splitting: true,
    minify: true,
    metafile: true,
    external: ["@babylonjs/*"],
  });
  server.mount("app/", path.join(folder, "app")).mount("babylon/", path.join(app, "node_modules/@babylonjs"));
  server.add(inFolder("content", quickStartContent())).add({
    "index.html": `<!doctype html><link rel="icon" href="data:,"><canvas></canvas>
      <script type="importmap">{ "imports": { "@babylonjs/": "/babylon/" } }</script>
      <script type="module" src="app/main.js"></script>`,
  });
  await page.goto(server.url);
  await page.waitForFunction(() => window.finished, undefined, { timeout: 180_000 });

  const fetched = server.requests.map(({ name }) => name).filter((name) => name.startsWith("app/"));
  const code = fetched.map((name) => readFileSync(path.join(folder, name)));
  const size = code.reduce((sum, bytes) => sum + gzipSync(bytes, { level: 9 }).length, 0);
  const lazy = fetched.filter((name) => name !== "app/main.js" && metafile.outputs[name].entryPoint);
  console.log(`The library's code: ${(size / 1000).toFixed(1)} kB gzipped, in ${fetched.length} files. Lazy: ${lazy}`);
  expect(code.join(), "the screen and the loader are in what was measured").toMatch(/progressbar[^]*cannot be built/);
  expect(lazy.map((name) => path.basename(metafile.outputs[name].entryPoint))).toEqual(["load-babylon.js"]);
  expect(size).toBeLessThanOrEqual(SIZE_GUARD);
});
