import { expect, test } from "@jest/globals";
import { readdirSync, rmSync } from "node:fs";
import { asGlb, dataUrlOf, floatDds, photo, showing, terrainGltf } from "../support/optimizable-files.js";
import { buildOptimized } from "./optimized-build.js";
import { terrain } from "./workspace.js";

const files = () => ({
  "a.babylon": terrain("a", { texture: "t.png", environmentTexture: "e.dds" }),
  "b.glb": asGlb(terrainGltf(dataUrlOf(photo(128, { seed: 2 })))),
  "t.png": photo(256),
  "e.dds": floatDds(16),
});

test("a game on version 0.1.0 finds in an optimized build just what a lossless one has", async () => {
  const built = await buildOptimized(files());
  await built.build({ optimize: false, out: built.workspace.path("plain") });
  const [optimized, plain] = ["out", "plain"].map((folder) => built.workspace.json(`${folder}/catalog.json`));
  expect({ ...optimized, files: 0 }).toEqual({ ...plain, files: 0 });
  for (const [key, record] of Object.entries(plain.files)) {
    expect({ ...optimized.files[key], forms: 0 }).toEqual({ ...record, forms: 0 });
    expect(built.workspace.bytes(`out/${record.url}`).equals(built.workspace.bytes(`plain/${record.url}`))).toBe(true);
  }
});

test("the same sources give the same bytes, and only what has changed is worked on again", async () => {
  const [first, second] = [await buildOptimized(files()), await buildOptimized(files())];
  const output = first.workspace.snapshot("out");
  expect(second.workspace.snapshot("out")).toEqual(output);
  expect(first.result.optimized.files).toBe(4);

  // A lossless build in between must not throw the work away.
  first.workspace.write({ "content/a.babylon": terrain("changed", { texture: "t.png", environmentTexture: "e.dds" }) });
  await first.build({ optimize: false });
  first.workspace.write({ "content/a.babylon": files()["a.babylon"] });
  first.workspace.remove("out");
  expect((await first.build()).optimized.files).toBe(0);
  first.workspace.write({ "content/t.png": photo(256, { seed: 5 }) });
  expect((await first.build()).optimized.files).toBe(1);

  const cache = second.workspace.path("node_modules/.cache");
  for (const name of readdirSync(cache, { recursive: true })) if (/[\da-f]{64}$/.test(name)) rmSync(`${cache}/${name}`);
  second.workspace.remove("out");
  await second.build();
  expect(second.workspace.snapshot("out")).toEqual(output);
});

test("check finds a form that is missing from a built catalog", async () => {
  const { workspace, recordOf } = await buildOptimized(files());
  expect((await workspace.run("check ./out")).code).toBe(0);
  workspace.remove(`out/${recordOf("t.png", "low").url}`);
  expect(await workspace.run("check ./out")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('which stores "t.png", is missing'),
  });
});

test("the command shows its progress, and prints what it saved", async () => {
  const { workspace } = await buildOptimized(files(), { optimize: false });
  const { code, stdout, stderr } = await workspace.run("build ./content --out ./out --optimize", { isTTY: true });
  expect([code, stderr]).toEqual([0, expect.stringContaining("optimizing 1/")]);
  expect(stdout).toMatch(/4 files optimized\. A player downloads [\d.]+ kB in place of [\d.]+ kB, which saves \d\d%\./);
  expect(stdout).toMatch(/kB at medium quality, [\d.]+ kB at low, and [\d.]+ kB with previews/);
});

test("the command reads rules from a file, and names the file and the fault of a bad one", async () => {
  const built = await buildOptimized(files(), { optimize: false });
  const run = (rules) => {
    built.workspace.write({ "rules.json": rules });
    return built.workspace.run("build ./content --out ./out --optimize-rules ./rules.json");
  };
  expect((await run('\ufeff{ // Small phones.\r\n"rules": [{ "files": "*.png", "maxSize": 64 },] }')).code).toBe(0);
  expect((await built.pixelsOf("t.png", "high")).width).toBe(64);
  for (const [rules, fault] of [
    ['{ "rules": [{ "files": "*", "maxSize": "64" }] }', "optimize.rules[0].maxSize must be a whole number"],
    ['{ "rules": [', "line 1"],
    ["", "rules.json"],
  ]) {
    const { code, stderr } = await run(rules);
    expect([code, stderr]).toEqual([2, expect.stringContaining("The rules in rules.json cannot be used.")]);
    expect(stderr).toContain(fault);
  }
});

test("analyze shows the download and the GPU's share at each setting", async () => {
  const embedding = asGlb(terrainGltf(dataUrlOf(photo(150))));
  const scenes = { "a.babylon": showing({ diffuseTexture: "t.png" }), "b.glb": embedding };
  const { workspace } = await buildOptimized({ ...scenes, "t.png": photo(300) }, { optimize: false });
  const { stdout } = await workspace.run("analyze ./content --optimize");
  const rows = stdout.split("\n").map((line) => line.split(/ {2,}/));
  const gpuSizes = (name) => rows.filter(([title]) => title.startsWith(`${name} (`)).map(([, , gpu]) => gpu);
  expect(gpuSizes("a.babylon")).toEqual(["480.0 kB", "480.0 kB", "120.0 kB", "30.0 kB", "30.0 kB"]);
  expect(gpuSizes("b.glb").slice(0, 3)).toEqual(["120.0 kB", "120.0 kB", "30.0 kB"]);
  const downloads = rows.filter(([title]) => title.startsWith("a.babylon (")).map(([, size]) => parseFloat(size));
  expect(downloads).toEqual(downloads.toSorted((first, second) => second - first));
});
