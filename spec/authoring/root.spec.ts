import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager } from "babylon-addressables";
import { watchCatalogAsync } from "babylon-addressables/build";
import { create, failureOf } from "../addressables/support.js";
import { afterTest } from "../support/clean-up.js";
import { createHost, serve, until } from "../support/node-host.js";
import { level, png } from "../support/scene-files.js";
import { Workspace } from "./workspace.js";

const SCENE = "scenes/town/Town.babylon";
const ROOT = "scenes/_assets/";
const TEXTURE = `${ROOT}textures/wall.png`;

/** A scene as Babylon Editor 4 exports it. */
const exported = () => ({
  [`content/${SCENE}`]: level("town", { texture: "textures/wall.png" }),
  [`content/${TEXTURE}`]: png([200, 0, 0]),
});
const catalogWith = (root, more = []) => ({
  version: 1,
  buildScenes: [SCENE],
  entries: [{ address: "town", path: SCENE, root }, ...more],
});
const project = (root = ROOT) => new Workspace({ ...exported(), "content/catalog.json": catalogWith(root) });

/** Loads strictly, so that a missing texture fails. Gives the names of the files that were requested. */
async function requestedBy(workspace, folder, key) {
  const server = (await serve()).mount("", workspace.path(folder));
  const scenes = new AdvancedSceneManager(createHost(), { catalog: `${server.url}catalog.json`, strict: true });
  await scenes.loadAsync(key);
  return server.requests.map(({ name }) => name);
}

describe("a hand-written root", () => {
  test.each([
    [ROOT, "town"],
    [" .\\scenes\\_assets ", 0],
    [`/${ROOT}`, "Town"],
  ])("%j leads to the files of the scene %j", async (root, key) => {
    expect(await requestedBy(project(root), "content", key)).toEqual(["catalog.json", SCENE, TEXTURE]);
  });

  test("may be the catalog's folder", async () => {
    const workspace = project(".");
    workspace.move(`content/${TEXTURE}`, "content/textures/wall.png");
    expect(await requestedBy(workspace, "content", "town")).toContain("textures/wall.png");
    expect((await workspace.run("check ./content")).code).toBe(0);
  });

  test("holds for downloads", async () => {
    const server = (await serve()).mount("", project().path("content"));
    await create(`${server.url}catalog.json`).downloadDependenciesAsync("town");
    expect(server.requestsFor(TEXTURE)).toHaveLength(1);
  });

  test.each([
    [catalogWith("assets?v=1"), "entries[0].root is not a folder"],
    [catalogWith("C:\\assets"), "entries[0].root is neither"],
    [catalogWith("scenes\textures"), "entries[0].root has a control character"],
    [catalogWith(ROOT, [{ address: "again", path: SCENE, root: "other" }]), "entries[1].root differs"],
  ])("is refused where it is wrong: %#", async (catalog, problem) => {
    const error = await failureOf(create(catalog).initializeAsync());
    expect(error).toMatchObject({ code: "INVALID_CATALOG", message: expect.stringContaining(problem) });
  });
});

describe("build", () => {
  test("writes what loads with the root, and without knowing of it, as version 0.1.0 does", async () => {
    const workspace = project();
    expect(await workspace.run("build ./content --out ./out")).toMatchObject({ code: 0, stderr: "" });
    const built = workspace.json("out/catalog.json");
    const stored = ["catalog.json", built.files[SCENE].url, built.files[TEXTURE].url].sort();
    expect(built.entries).toEqual([{ address: "town", path: SCENE }]);
    expect(built.files[SCENE].root).toBe(ROOT);
    expect((await requestedBy(workspace, "out", 0)).sort()).toEqual(stored);

    delete built.files[SCENE].root;
    workspace.write({ "out/catalog.json": built });
    expect((await requestedBy(workspace, "out", 0)).sort()).toEqual(stored);
  });

  test("refuses a root that would give version 0.1.0 another scene's file", async () => {
    const workspace = project();
    workspace.write({
      "content/catalog.json": catalogWith(ROOT, [{ address: "night", path: "scenes/town/Night.babylon" }]),
      "content/scenes/town/Night.babylon": level("night", { texture: "textures/wall.png" }),
      "content/scenes/town/textures/wall.png": png([0, 0, 200]),
    });
    const { code, stderr } = await workspace.run("build ./content --out ./out");
    expect([code, workspace.has("out")]).toEqual([1, false]);
    expect(stderr).toContain("Move the scene file to a folder of its own");
  });

  test("watches the root", async () => {
    const workspace = project();
    const hashes = new Set();
    const options = { out: workspace.path("out"), onBuild: ({ hash }) => hashes.add(hash) };
    const watcher = await watchCatalogAsync(workspace.path("content"), options);
    afterTest(() => watcher.closeAsync());
    workspace.write({ [`content/${TEXTURE}`]: png([0, 0, 200]) });
    await until(() => hashes.size > 1);
    const { url } = workspace.json("out/catalog.json").files[TEXTURE];
    expect(workspace.bytes(`out/${url}`)).toEqual(png([0, 0, 200]));
  });

  test("leaves a remote root in its entry, with a warning", async () => {
    const workspace = project("/shared");
    const { code, stderr } = await workspace.run("build ./content --out ./out");
    expect([code, workspace.json("out/catalog.json").entries[0].root]).toEqual([0, "/shared/"]);
    expect(stderr).toContain("will refuse the built catalog");
  });
});

test("check names the root that a scene lacks, and analyze follows it", async () => {
  const { code, stderr, stdout } = await project("wrong").run("check ./content");
  expect(code).toBe(1);
  expect(stdout + stderr).toContain(`Give the scene's entry "root": "${ROOT}".`);
  expect((await project().run("analyze ./content")).stdout).not.toContain("Unused");
});

describe("init", () => {
  test.each([
    ["a new entry", {}],
    ["an entry that lacks it", { "content/catalog.json": catalogWith(undefined) }],
    ["an entry whose root leads to nothing", { "content/catalog.json": catalogWith("old/_assets") }],
    ["a build scene, through a new entry", { "content/catalog.json": { version: 1, buildScenes: [SCENE] } }],
  ])("gives the root to %s", async (_, catalog) => {
    const workspace = new Workspace({ ...exported(), ...catalog });
    const { stdout, stderr } = await workspace.run("init ./content");
    expect([stdout, stderr]).toEqual([expect.stringContaining(`root   ${ROOT}  (${SCENE})`), ""]);
    expect(workspace.json("content/catalog.json").entries).toMatchObject([{ path: SCENE, root: ROOT }]);
    expect((await workspace.run("init ./content")).stdout).toContain("Nothing to change");
  });

  test("gives none to a scene whose files are beside it", async () => {
    const workspace = new Workspace({ ...exported(), "content/scenes/town/textures/wall.png": png([0, 0, 200]) });
    await workspace.run("init ./content");
    expect(workspace.json("content/catalog.json").entries[0]).not.toHaveProperty("root");
  });
});
