import { describe, expect, test } from "@jest/globals";
import { checkCatalogAsync } from "babylon-addressables/build";
import { level, node } from "../support/scene-files.js";
import { COPIES, NEEDED, asset, editorExport, scripted, texture, under } from "./editor-export.js";
import { Workspace, catalogOf } from "./workspace.js";

const project = (entries = { town: "town.babylon" }) =>
  new Workspace(under("content", { ...editorExport(), "catalog.json": catalogOf(entries) }));

async function build(workspace) {
  expect((await workspace.run("build ./content --out ./out")).code).toBe(0);
  return workspace.json("out/catalog.json").files;
}

async function faultsOf(workspace, options = {}) {
  const diagnostics = await checkCatalogAsync(workspace.path("content"), options);
  return diagnostics.filter(({ severity }) => severity !== "note");
}

describe("the build of an Editor export", () => {
  test("lists all that a load reads, and stores copies and the sounds of nodes besides", async () => {
    const files = await build(project());
    expect(files["town.babylon"].dependencies).toEqual(Object.keys(NEEDED).sort());
    expect(Object.keys(files)).toEqual(["town.babylon", "assets/bell.mp3", ...COPIES, ...Object.keys(NEEDED)].sort());
    expect(files["assets/wall.png"].copies).toEqual({
      medium: "assets/wall_256_256.png",
      low: "assets/wall_128_128.png",
      "low dxt": "assets/wall_128_128-dxt.ktx",
      astc: "assets/wall-astc.ktx",
    });
    expect(files["assets/rust.png"].copies).toEqual({ low: "assets/rust_128_128.png" });
    expect(files["assets/decal.png"]).not.toHaveProperty("copies");
  });

  test("follows scenes that name each other from either end", async () => {
    const files = await build(project({ town: "town.babylon", enemy: "enemy.babylon" }));
    const others = Object.keys(NEEDED).filter((name) => name !== "enemy.babylon");
    expect(files["enemy.babylon"].dependencies).toEqual(["town.babylon", ...others].sort());
  });

  test("finds the files of assets and inner scenes from the scene's root", async () => {
    const catalog = { version: 1, entries: [{ address: "start", path: "start/start.babylon", root: "export" }] };
    const workspace = new Workspace({
      ...under("content/export", editorExport()),
      "content/start/start.babylon": { metadata: scripted({ next: asset("town.scene") }) },
      "content/catalog.json": catalog,
    });
    const expected = ["town.babylon", ...Object.keys(NEEDED)].map((name) => `export/${name}`);
    expect((await build(workspace))["start/start.babylon"].dependencies).toEqual(expected.sort());
  });

  test("stores the decoder that an asset's texture needs", async () => {
    const workspace = project();
    workspace.write({
      "content/assets/rust.material": { albedoTexture: texture("assets/rust.basis") },
      "content/assets/rust.basis": "basis",
    });
    expect((await build(workspace))["town.babylon"].decoders).toEqual(["basis"]);
  });

  test("sees, with a warm cache, a new copy and an atlas that has moved", async () => {
    const workspace = project();
    await build(workspace);
    const sprites = node("map", { isSpriteMap: true, atlasJsonRelativePath: "other/atlas.json" });
    workspace.write({
      "content/assets/decal_128_128.png": "small",
      "content/enemy.babylon": { transformNodes: [sprites] },
      "content/other/atlas.json": NEEDED["assets/ui/atlas.json"],
      "content/other/atlas.png": "other",
    });
    const files = await build(workspace);
    expect(files["assets/decal.png"].copies).toEqual({ low: "assets/decal_128_128.png" });
    expect(files["town.babylon"].dependencies).toEqual(
      expect.arrayContaining(["assets/ui/atlas.png", "other/atlas.png"]),
    );
  });

  test("does not take a game's own .material for the Editor's", async () => {
    const workspace = project({ own: "own.material" });
    workspace.write({ "content/own.material": "not JSON" });
    expect(Object.keys(await build(workspace))).toEqual(["own.material"]);
  });
});

describe("check", () => {
  test.each([
    ["town/morphTargets/smile.babylonbinarymeshdata", "morph target file", "town.babylon", "smile.", "error"],
    ["enemy.babylon", "scene", "town.babylon", "enemy.scene", "error"],
    ["assets/sheet.png", "sprite sheet", "town.babylon", "sheet.png", "warning"],
    ["assets/ui/atlas.png", "image", "assets/ui/atlas.json", "atlas.png", "warning"],
    ["assets/rust.png", "texture", "assets/rust.material", "rust.png", "warning"],
    ["assets/smoke.png", "particle image", "assets/smoke.npss", "smoke.png", "warning"],
    ["assets/town.navmesh/navmesh.bin", "script asset", "town.babylon", "town.navmesh", "warning"],
    ["assets/bell.mp3", "sound", "town.babylon", "bell.mp3", "warning"],
  ])("says where the missing %s is named", async (missing, title, namer, text, severityIfAllowed) => {
    const workspace = project();
    workspace.remove(`content/${missing}`);
    const faults = await faultsOf(workspace);
    const message = expect.stringMatching(new RegExp(`^The ${title} ".*" of "${namer}" does not exist`));
    expect(faults).toMatchObject([{ severity: "error", file: workspace.path(`content/${namer}`), message }]);
    expect(workspace.text(`content/${namer}`).split("\n")[faults[0].line - 1]).toContain(text);
    expect(await faultsOf(workspace, { allowMissing: true })).toMatchObject([{ severity: severityIfAllowed }]);
  });

  test("reports a fault once, however many scenes lead to it", async () => {
    const workspace = project({ town: "town.babylon", enemy: "enemy.babylon" });
    workspace.remove("content/assets/enemy.png");
    workspace.write({ "content/assets/hud.gui": "{" });
    expect((await faultsOf(workspace)).map(({ message }) => message)).toEqual([
      'The texture "assets/enemy.png" of "enemy.babylon" does not exist.',
      expect.stringContaining('The script asset "assets/hud.gui" of "town.babylon"'),
    ]);
  });

  test("notes the extensions that a scene needs, and none for the scripts of another exporter", async () => {
    const workspace = project({ town: "town.babylon", plain: "plain.babylon" });
    workspace.write({
      "content/plain.babylon": level("plain", { transformNodes: [node("a", { metadata: scripted({}) })] }),
    });
    expect(await checkCatalogAsync(workspace.path("content"))).toMatchObject([
      {
        severity: "note",
        message: '"town.babylon" needs the havok extension for its bodies, gravity.',
        suggestion: expect.stringContaining('havok() from "babylon-addressables/havok"'),
      },
      {
        severity: "note",
        message:
          '"town.babylon" needs the editor extension for its scripts, effects, sprites, node particles, morph targets.',
      },
    ]);
  });
});

test("init gives entries to scenes and GUIs alone, and the build then stores the whole export", async () => {
  const workspace = new Workspace(under("content", editorExport()));
  const { stdout, stderr } = await workspace.run("init ./content");
  expect(stdout + stderr).not.toContain("no scene uses");
  const paths = workspace.json("content/catalog.json").entries.map(({ path }) => path);
  expect(paths).toEqual(["assets/hud.gui", "assets/menu.gui", "enemy.babylon", "town.babylon"]);
  expect(Object.keys(await build(workspace))).toEqual(Object.keys(editorExport()).sort());
});

test("analyze counts copies and the sounds of nodes apart from the scene, and not as unused", async () => {
  const workspace = project();
  const { stdout } = await workspace.run("analyze ./content --html ./sizes.html");
  const rows = stdout.split("\n").map((line) => line.split(/ {2,}/));
  expect(rows.find(([name]) => name === "town")[1]).toBe(String(Object.keys(NEEDED).length + 1));
  expect(rows).toContainEqual(['"low" copies of textures', "2", "72 B"]);
  expect(rows).toContainEqual(["Sounds of sound nodes", "1", "4 B"]);
  expect(stdout).toContain("1 unused file");
  expect(workspace.text("sizes.html")).toContain("copies of textures<small>2 files</small>");
});
