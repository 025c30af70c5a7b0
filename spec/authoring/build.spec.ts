import { describe, expect, test } from "@jest/globals";
import { Addressables, AdvancedSceneManager } from "babylon-addressables";
import { BuildError, buildCatalogAsync } from "babylon-addressables/build";
import { createHash, randomUUID } from "node:crypto";
import { spawnSync } from "node:child_process";
import { expectLogged } from "../support/logs.js";
import { createHost, serve } from "../support/node-host.js";
import { level, node, png, quad } from "../support/scene-files.js";
import { Workspace, catalogOf, game, terrain } from "./workspace.js";

const build = (workspace: Workspace, options = {}) =>
  buildCatalogAsync(workspace.path("content/catalog.json"), { out: workspace.path("out"), ...options });
const filesOf = (workspace: Workspace) => workspace.json("out/catalog.json").files;
const servedCatalog = async (workspace: Workspace) =>
  `${(await serve()).mount("", workspace.path("out")).url}catalog.json`;

describe("build", () => {
  test("stores each file under its hash, with its size and its dependencies", async () => {
    const workspace = new Workspace({ ...game(), "content/unused.png": png([0, 0, 0]) });
    const sources = workspace.snapshot("content", { stamps: true });
    await build(workspace);
    const { files, ...rest } = workspace.json("out/catalog.json");
    expect(rest).toEqual(workspace.json("content/catalog.json"));
    expect(Object.entries(files).map(([key, { url, dependencies }]) => [key, url.slice(32), dependencies])).toEqual([
      ["hard.json", ".json", undefined],
      ["levels/Title.babylon", ".bpack", ["textures/bark.png"]],
      ["levels/forest.babylon", ".bpack", ["textures/bark.png"]],
      ["textures/bark.png", ".png", undefined],
    ]);
    for (const { url, hash, size } of Object.values(files)) {
      const bytes = workspace.bytes(`out/${url}`);
      const actual = createHash("sha256").update(bytes).digest("hex");
      expect([url.slice(0, 32), hash, size]).toEqual([actual.slice(0, 32), actual, bytes.length]);
    }
    expect(Object.keys(workspace.snapshot("out"))).toHaveLength(6);
    expect(workspace.snapshot("content", { stamps: true })).toEqual(sources);
  });

  test.each([true, false])("gives content that loads as its source does (pack: %s)", async (pack) => {
    const workspace = new Workspace(game());
    await build(workspace, { pack });
    expect(filesOf(workspace)["levels/forest.babylon"].url).toMatch(pack ? /\.bpack$/ : /\.babylon$/);
    const host = createHost();
    const scenes = new AdvancedSceneManager(host, { catalog: await servedCatalog(workspace), strict: true });
    await scenes.loadAsync([0, "forest"]);
    const [source] = workspace.json("content/levels/forest.babylon").meshes;
    const ground = host.getMeshByName("forest-ground");
    expect([...ground.getIndices()]).toEqual(source.indices);
    expect([...ground.getVerticesData("normal")].map(Math.fround)).toEqual(source.normals.map(Math.fround));
    expect(host.getMeshByName("title-mesh").material.diffuseTexture).toBeTruthy();
  });

  test("stores identical files once", async () => {
    const workspace = new Workspace({
      "content/catalog.json": catalogOf({ a: "a.png", b: "deep/b.jpeg" }),
      "content/a.png": png([1, 1, 1]),
      "content/deep/b.jpeg": png([1, 1, 1]),
    });
    expect(await build(workspace)).toMatchObject({ sourceFiles: 2, storedFiles: 1, filesWritten: 1 });
    expect(filesOf(workspace)["deep/b.jpeg"]).toEqual(filesOf(workspace)["a.png"]);
  });

  test("gives the same bytes wherever and in whatever order the sources were written", async () => {
    const workspaces = [game(), Object.fromEntries(Object.entries(game()).reverse())].map(
      (files) => new Workspace(files),
    );
    for (const workspace of workspaces) await build(workspace);
    expect(workspaces[0].snapshot("out")).toEqual(workspaces[1].snapshot("out"));
  });

  test("redoes no work when nothing has changed", async () => {
    const workspace = new Workspace(game());
    const types = workspace.path("out/keys.d.ts");
    expect(await build(workspace, { types })).toMatchObject({ scenesPacked: 2, filesWritten: 5 });
    const before = workspace.snapshot("out", { stamps: true });
    expect(await build(workspace, { types })).toMatchObject({ scenesPacked: 0, filesWritten: 0 });
    expect(workspace.snapshot("out", { stamps: true })).toEqual(before);
  });

  test("changes only the catalog for a changed texture, and keeps what running games still need", async () => {
    const workspace = new Workspace(game());
    await build(workspace);
    workspace.write({ "out/CNAME": "not ours" });
    const before = workspace.snapshot("out", { stamps: true });
    workspace.write({ "content/textures/bark.png": png([91, 60, 30]) });
    expect(await build(workspace)).toMatchObject({ scenesPacked: 0, filesWritten: 1 });
    expect(workspace.snapshot("out", { stamps: true })).toEqual({
      ...before,
      "catalog.json": expect.not.stringContaining(before["catalog.json"]),
      [filesOf(workspace)["textures/bark.png"].url]: expect.any(String),
    });
  });

  test("mends a damaged output, with a cache that is damaged too", async () => {
    const workspace = new Workspace(game());
    await build(workspace);
    const good = workspace.snapshot("out");
    const { url, size } = filesOf(workspace)["levels/forest.babylon"];
    for (const spared of ["index.json", "nothing"]) {
      const cached = Object.keys(workspace.snapshot("node_modules")).filter((name) => !name.endsWith(spared));
      workspace.write(Object.fromEntries(cached.map((name) => [`node_modules/${name}`, "{"])));
      workspace.write({ [`out/${url}`]: Buffer.alloc(size) });
      expect(await build(workspace)).toMatchObject({ filesWritten: 1 });
      expect(workspace.snapshot("out")).toEqual(good);
    }
  });

  test("leaves the previous build as it was when the content has errors", async () => {
    const workspace = new Workspace(game());
    await build(workspace);
    const before = workspace.snapshot("out", { stamps: true });
    workspace.write({ "content/hard.json": { speed: 4 }, "content/levels/forest.babylon": "{" });
    const error = await build(workspace).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BuildError);
    expect(error).toMatchObject({ code: "INVALID_CATALOG", diagnostics: [{ severity: "error" }] });
    expect(error.message).toContain("forest.babylon");
    expect(workspace.snapshot("out", { stamps: true })).toEqual(before);
  });

  test("keeps the old catalog until every new file is there, and stops if a source changes under it", async () => {
    const workspace = new Workspace(game());
    await build(workspace);
    const old = workspace.text("out/catalog.json");
    workspace.write({ "content/hard.json": { speed: 4 }, "content/textures/bark.png": png([0, 0, 1]) });
    const onProgress = ({ phase, done }) => {
      if (phase === "writing" && done === 3) workspace.write({ "content/textures/bark.png": png([0, 0, 2]) });
    };
    await expect(build(workspace, { onProgress })).rejects.toThrow(/bark.png changed while/);
    expect(Object.keys(workspace.snapshot("out"))).toHaveLength(7);
    expect(workspace.text("out/catalog.json")).toBe(old);
  });

  test("removes the half-written file of a killed build, but not that of a running one", async () => {
    const [dead, running] = [spawnSync(process.execPath, ["--version"]).pid, process.pid].map(
      (id) => `out/.babylon-addressables-${id}-${randomUUID()}.tmp`,
    );
    const workspace = new Workspace({ ...game(), [dead]: "half", [running]: "half" });
    await build(workspace);
    expect([workspace.has(dead), workspace.has(running)]).toEqual([false, true]);
  });

  test("leaves absolute URLs remote, and fetches none", async () => {
    const server = await serve();
    const workspace = new Workspace({
      "content/catalog.json": catalogOf({ far: `${server.url}far.babylon`, near: "near.babylon?v=2", top: "/top.glb" }),
      "content/near.babylon": level("near", { texture: `${server.url}t.png` }),
    });
    await build(workspace);
    const { entries, files } = workspace.json("out/catalog.json");
    expect(entries).toEqual(workspace.json("content/catalog.json").entries);
    expect(Object.entries(files).map(([key, file]) => [key, file.dependencies])).toEqual([["near.babylon", undefined]]);
    expect(server.requests).toEqual([]);
  });

  test("follows side files, backslashes, a glTF's escaped URIs and accents composed either way", async () => {
    const workspace = new Workspace({
      "content/catalog.json": catalogOf({ a: "a.babylon", g: "models/g.gltf" }),
      "content/a.babylon": level("a", {
        texture: "maps\\caf\u00e9 #1 100%.png",
        meshes: [node("m", { materialId: "a-material", delayLoadingFile: "cre\u0300me.babylonmeshdata" })],
      }),
      "content/maps/cafe\u0301 #1 100%.png": png([1, 2, 3]),
      "content/cr\u00e8me.babylonmeshdata": quad(),
      "content/models/g.gltf": {
        asset: { version: "2.0" },
        buffers: [{ uri: "two%20words.bin", byteLength: 1 }],
        images: [{ uri: "../maps/caf%C3%A9%20%231%20100%25.png" }, { uri: "data:image/png;base64,AA==" }],
      },
      "content/models/two words.bin": "x",
    });
    const { diagnostics } = await build(workspace);
    expect(diagnostics.map(({ message }) => message)).toEqual(Array(2).fill(expect.stringContaining("decomposed")));
    const texture = "maps/caf\u00e9 #1 100%.png";
    expect(filesOf(workspace)["a.babylon"].dependencies).toEqual(["cr\u00e8me.babylonmeshdata", texture]);
    expect(filesOf(workspace)["models/g.gltf"].dependencies).toEqual([texture, "models/two words.bin"]);
    const host = createHost();
    await new AdvancedSceneManager(host, { catalog: await servedCatalog(workspace), strict: true }).loadAsync("a");
    expect(host.getMeshByName("m").getTotalVertices()).toBe(4);
  });

  test("builds without a missing texture only when allowed", async () => {
    expectLogged(/warning: .*bark.png was missing when the catalog was built/);
    const workspace = new Workspace(game());
    workspace.remove("content/textures");
    await expect(build(workspace)).rejects.toThrow(/bark.png" of "levels\/forest.babylon" does not exist/);
    expect(workspace.has("out")).toBe(false);
    await build(workspace, { allowMissing: true });
    const scenes = new AdvancedSceneManager(createHost(), { catalog: await servedCatalog(workspace) });
    const warnings = [];
    scenes.onWarningObservable.add(({ message }) => warnings.push(message));
    await scenes.loadAsync(0);
    expect(warnings).toEqual([expect.stringContaining("bark.png")]);
  });

  test("does not pack a scene that would grow, or that is also read as something else", async () => {
    const { entries } = catalogOf({ tiny: "tiny.babylon", scene: "both.babylon" });
    const workspace = new Workspace({
      "content/catalog.json": {
        version: 1,
        entries: [...entries, { address: "raw", path: "both.babylon", format: "json" }],
      },
      "content/tiny.babylon": JSON.stringify(level("tiny")),
      "content/both.babylon": terrain("both"),
    });
    await build(workspace);
    expect(Object.values(filesOf(workspace)).map(({ url }) => url.slice(32))).toEqual([".babylon", ".babylon"]);
  });

  test("warns of a scene in a legacy code page, and stores it as it is", async () => {
    const scene = Buffer.from(JSON.stringify(terrain("forêt")), "latin1");
    const workspace = new Workspace({ ...game(), "content/levels/forest.babylon": scene });
    const { diagnostics } = await build(workspace);
    expect(diagnostics).toMatchObject([{ severity: "warning", suggestion: "Save it as UTF-8." }]);
    expect(workspace.bytes(`out/${filesOf(workspace)["levels/forest.babylon"].url}`)).toEqual(scene);
  });

  test("takes any string as a file's name", async () => {
    const workspace = new Workspace({
      "content/catalog.json": catalogOf({ a: "__proto__" }),
      "content/__proto__": "hi",
    });
    await build(workspace);
    const addressables = new Addressables(await servedCatalog(workspace));
    expect((await addressables.loadAssetAsync("a", null, { as: "text" })).result).toBe("hi");
    addressables.dispose();
  });
});

describe("the bounds of a build", () => {
  const reaching = (texture: string) =>
    new Workspace({
      "content/catalog.json": catalogOf({ a: "a.babylon" }),
      "content/a.babylon": level("a", { texture }),
      "content-shared/secret.png": png([9, 9, 9]),
    });

  test.each([
    ["..", "../content-shared/secret.png", undefined],
    ["escaped dots", "%2E%2E/content-shared/secret.png", undefined],
    ["a link to a file", "link.png", ["content/link.png", "content-shared/secret.png"]],
    ["a link to a folder", "linked/secret.png", ["content/linked", "content-shared"]],
  ])("refuses a file reached through %s by name, unless --root holds it", async (_, texture, link) => {
    const workspace = reaching(texture);
    if (link) workspace.link(...link);
    const refused = await workspace.run("build ./content --out ./out --allow-missing");
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/content-shared\/secret.png, outside/) });
    expect(workspace.has("out")).toBe(false);

    expect((await workspace.run("build ./content --out ./out --root ./")).code).toBe(0);
    const scenes = new AdvancedSceneManager(createHost(), { catalog: await servedCatalog(workspace), strict: true });
    await scenes.loadAsync("a");
    expect(Object.keys(filesOf(workspace))).toHaveLength(2);
  });

  test("refuses a root that does not hold the catalog", async () => {
    const { code, stderr } = await reaching("a.png").run("build ./content --out ./out --root ./content-shared");
    expect([code, stderr]).toEqual([2, expect.stringContaining("does not hold the catalog")]);
  });

  test.each([
    ["--out ./content", /holds the source file content\/catalog.json/],
    ["--out ./", /holds the source file/],
    ["--out ./alias", /holds the source file/],
    ["--out ./content/textures", /holds the source file content\/textures\/bark.png/],
    ["--out ./content/hard.json", /is a file/],
    ["--out ./other", /other\/catalog.json exists, and this tool did not generate it/],
    ["--out ./out --types ./main.ts", /main.ts exists, and this tool did not generate it/],
  ])("refuses %s, and changes nothing", async (flags, expected) => {
    const workspace = new Workspace({ ...game(), "other/catalog.json": catalogOf({}), "main.ts": "play();" });
    workspace.link("alias", "content");
    const state = () => [workspace.snapshot("content"), workspace.snapshot("other"), workspace.text("main.ts")];
    const before = state();
    const result = await workspace.run(`build ./content ${flags}`);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(expected) });
    expect([state(), workspace.has("out"), workspace.has("catalog.json")]).toEqual([before, false, false]);
  });

  test("refuses to build a built catalog", async () => {
    const workspace = new Workspace(game());
    await build(workspace);
    expect((await workspace.run("build ./out --out ./again")).stderr).toContain("is a built catalog");
  });
});
