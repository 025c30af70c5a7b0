import { describe, expect, test } from "@jest/globals";
import { checkCatalogAsync } from "babylon-addressables/build";
import { level, material, node, png } from "../support/scene-files.js";
import { Workspace, catalogOf, game } from "./workspace.js";

const withScene = (scene, files = {}) =>
  new Workspace({ "content/catalog.json": catalogOf({ a: "a.babylon" }), "content/a.babylon": scene, ...files });

describe("check", () => {
  test("passes clean content", async () => {
    expect(await new Workspace(game()).run("check ./content")).toEqual({ code: 0, stdout: "No errors.\n", stderr: "" });
  });

  test("reports every fault at once, each with its place and a suggestion", async () => {
    const workspace = new Workspace({
      "content/catalog.json": [
        `{ "version": 1, "entries": [`,
        `  { "address": "a", "path": "forrest.babylon", "lables": [] },`,
        `  { "address": "a", "path": "Levels/cave.babylon" },`,
        `  { "address": "cut", "path": "cut.babylon" },`,
        `  { "address": "forest", "path": "forest.babylon" }`,
        `] }`,
      ].join("\r\n"),
      "content/levels/cave.babylon": level("cave"),
      "content/cut.babylon": `{"meshes":[`,
      "content/forest.babylon": [
        `{ "materials": [{ "diffuseTexture": { "name": "bark.png" } }],`,
        `  "meshes": [{ "delayLoadingFile": "tree.babylonmeshdata" }] }`,
      ].join("\n"),
      "content/textures/bark.png": png([1, 2, 3]),
    });
    const { code, stdout } = await workspace.run("check ./content/catalog.json");
    expect(code).toBe(1);
    expect(stdout.split("\n")).toEqual([
      `content/catalog.json:2:29: error: "forrest.babylon" does not exist.`,
      `  Did you mean "forest.babylon"?`,
      `content/catalog.json:2:48: error: entries[0].lables is an unknown key.`,
      `  Did you mean "labels"?`,
      expect.stringMatching(/^content\/catalog.json:3:16: error: entries\[1\].address repeats "a" of entries\[0\]/),
      `  Give each entry its own address.`,
      expect.stringMatching(/^content\/catalog.json:3:29: error: "Levels\/cave.babylon" differs in letter case/),
      `  Write "levels/cave.babylon", or rename the file.`,
      expect.stringMatching(/^content\/catalog.json:4:31: error: "cut.babylon" is cut off/),
      `  Replace the file, or stop naming it.`,
      `content/forest.babylon:1:47: error: The texture "bark.png" of "forest.babylon" does not exist.`,
      `  Did you mean "textures/bark.png"? To go on without it, pass --allow-missing.`,
      `content/forest.babylon:2:36: error: The geometry file "tree.babylonmeshdata" of "forest.babylon" does not exist.`,
      `  Add the file, or correct the path.`,
      "7 errors.",
      "",
    ]);
  });

  test("finds a texture whose letter case differs, and spells it as the scene would", async () => {
    const workspace = new Workspace(game());
    workspace.move("content/textures/bark.png", "content/textures/Bark.PNG");
    const found = await checkCatalogAsync(workspace.path("content"), { allowMissing: true });
    expect(found.map(({ severity, file, suggestion }) => [severity, file, suggestion])).toEqual(
      ["Title", "forest"].map((name) => [
        "error",
        workspace.path(`content/levels/${name}.babylon`),
        `Write "../textures/Bark.PNG", or rename the file.`,
      ]),
    );
  });

  test("notes a class that needs an import, and still passes", async () => {
    const scene = level("a", { materials: [material("sky", { customType: "BABYLON.SkyMaterial" })] });
    const { code, stdout } = await withScene(scene).run("check ./content");
    expect(code).toBe(0);
    expect(stdout).toMatch(/note: "a.babylon" uses SkyMaterial.*\n.*@babylonjs\/materials\/sky/);
  });

  test("--allow-missing spares a texture, but not geometry", async () => {
    const spared = await withScene(level("a", { texture: "gone.png" })).run("check ./content --allow-missing");
    expect(spared).toMatchObject({ code: 0, stdout: expect.stringContaining("No errors, 1 warning.") });
    const scene = level("a", { meshes: [node("m", { delayLoadingFile: "gone.babylonmeshdata" })] });
    expect((await withScene(scene).run("check ./content --allow-missing")).code).toBe(1);
  });

  test.each([
    ["an HTML page", { "content/a.babylon": "<!doctype html>" }, /"a.babylon" is an HTML page/],
    ["an empty file", { "content/a.babylon": "" }, /"a.babylon" is empty/],
    ["other JSON", { "content/a.babylon": "[1]" }, /"a.babylon" is not a .babylon scene/],
    ["a Git LFS pointer", { "content/t.png": "version https://git-lfs.github.com/spec/v1\n" }, /"t.png".* Git LFS/],
    [
      "a cut-off side file",
      {
        "content/a.babylon": { meshes: [{ delayLoadingFile: "m.babylonmeshdata" }] },
        "content/m.babylonmeshdata": "{",
      },
      /"m.babylonmeshdata" of "a.babylon" is cut off/,
    ],
    ["a folder", { "content/catalog.json": catalogOf({ a: "sub" }), "content/sub/x": "" }, /"sub" is not a file/],
    ["broken data", { "content/catalog.json": catalogOf({ a: "d.json" }), "content/d.json": "{,}" }, /not valid JSON/],
  ])("names %s", async (_, files, expected) => {
    const workspace = withScene(level("a", { texture: "t.png" }), { "content/t.png": png([0, 0, 0]), ...files });
    expect(await workspace.run("check ./content")).toMatchObject({ code: 1, stdout: expect.stringMatching(expected) });
  });

  test.each(["babylon.", "babylno", "ｂａｂｙｌｏｎ"])("doubts the format %s", async (format) => {
    const catalog = { version: 1, entries: [{ address: "a", path: "a.babylon", format }] };
    const { stdout } = await withScene(level("a"), { "content/catalog.json": catalog }).run("check ./content");
    expect(stdout).toMatch(/warning: .* would load as plain bytes/);
  });

  test("says when there is no catalog", async () => {
    const { code, stdout } = await new Workspace().run("check ./nothing.json");
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^nothing.json:1:1: error: .*not exist.\n.*init/)]);
  });

  test("keeps a name from controlling the terminal", async () => {
    const { stdout } = await withScene(level("a", { texture: "\u009b2J\u202e.png" })).run("check ./content");
    expect(stdout).toContain(String.raw`"\u009b2J\u202e.png"`);
  });

  test("finds missing and changed files of a built catalog", async () => {
    const workspace = new Workspace(game());
    await workspace.run("build ./content --out ./out");
    expect((await workspace.run("check ./out")).code).toBe(0);
    const { files } = workspace.json("out/catalog.json");
    workspace.remove(`out/${files["hard.json"].url}`);
    workspace.write({ [`out/${files["textures/bark.png"].url}`]: "other" });
    const { code, stdout } = await workspace.run("check ./out");
    expect([code, stdout]).toEqual([1, expect.stringMatching(/"hard.json", is missing[^]*bark.png", has changed/)]);
  });
});
