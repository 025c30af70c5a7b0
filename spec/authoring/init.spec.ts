import { describe, expect, test } from "@jest/globals";
import { level, node, png, quad } from "../support/scene-files.js";
import { Workspace } from "./workspace.js";

const GUID = expect.stringMatching(/^[\da-f]{32}$/);

const entriesOf = async (workspace: Workspace) =>
  JSON.parse((await workspace.run("list ./content --json")).stdout).entries;
const pathsOf = async (workspace: Workspace) =>
  Object.fromEntries((await entriesOf(workspace)).map(({ address, path }) => [address, path]));

async function initialized(files) {
  const workspace = new Workspace(files);
  expect((await workspace.run("init ./content")).code).toBe(0);
  return workspace;
}

describe("init", () => {
  test("gives scenes and data an address and a GUID, and nothing else", async () => {
    const meshes = [node("m", { delayLoadingFile: "city.m.babylonmeshdata" })];
    const workspace = new Workspace({
      "content/levels/city.incremental.babylon": level("city", { texture: "wall.png", meshes }),
      "content/levels/city.m.babylonmeshdata": quad(),
      "content/levels/wall.png": png([1, 1, 1]),
      "content/hero.babylon": level("hero"),
      "content/hero.gltf": { asset: { version: "2.0" } },
      "content/what? 50%25.BABYLON": level("odd"),
      "content/data/hard.json": {},
      "content/logo.png": png([2, 2, 2]),
      "content/package.json": {},
      "content/notes.md": "",
      "content/.backup/old.babylon": level("old"),
      "content/node_modules/x/y.babylon": level("y"),
      "node_modules/babylon-addressables/catalog/catalog.schema.json": {},
    });
    const { code, stderr } = await workspace.run("init ./content");
    expect([code, stderr]).toEqual([0, expect.stringMatching(/note: 1 texture that no scene uses .*"logo.png"/)]);
    expect(workspace.json("content/catalog.json")).toEqual({
      $schema: "../node_modules/babylon-addressables/catalog/catalog.schema.json",
      version: 1,
      buildScenes: [],
      entries: [
        { address: "data/hard", path: "data/hard.json", guid: GUID },
        { address: "hero", path: "hero.babylon", guid: GUID },
        { address: "hero.gltf", path: "hero.gltf", guid: GUID },
        { address: "levels/city", path: "levels/city.incremental.babylon", guid: GUID },
        { address: "what? 50%25", path: expect.any(String), guid: GUID },
      ],
    });
    expect((await workspace.run("check ./content")).stdout).toBe("No errors.\n");
  });

  test("takes --include and --exclude", async () => {
    const workspace = new Workspace({ "content/ui/logo.png": png([1, 1, 1]), "content/drafts/a.babylon": level("a") });
    await workspace.run("init ./content --include ui/*.png --exclude drafts");
    expect(await pathsOf(workspace)).toEqual({ "ui/logo": "ui/logo.png" });
  });

  test("changes nothing when run again, though a build lies in the folder", async () => {
    const workspace = await initialized({ "content/a.babylon": level("a"), "content/d.json": {} });
    await workspace.run("build ./content --out ./content/built --no-pack");
    const before = workspace.snapshot("content", { stamps: true });
    expect((await workspace.run("init ./content")).stdout).toBe(
      "Nothing to change in content/catalog.json: 2 entries.\n",
    );
    expect(workspace.snapshot("content", { stamps: true })).toEqual(before);
  });

  const edited = (added: string, guid = "") =>
    [
      `// Our levels`,
      `{`,
      `\t"version": 1,`,
      `\t"buildScenes": ["old/new.babylon"],`,
      `\t"entries": [`,
      `\t\t/* first */ { "address": "mine", "path": "a.babylon"${guid}, "labels": ["one"] }${added && ","} // keep${added}`,
      `\t]`,
      `}`,
    ].join("\r\n");
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

  test.each([
    ["UTF-8", (text) => Buffer.from(text)],
    ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", utf16],
    ["big-endian UTF-16", (text) => utf16(text).swap16()],
  ])("keeps edits, comments, layout and the encoding %s", async (_, encode) => {
    const workspace = await initialized({
      "content/catalog.json": encode(edited("")),
      "content/a.babylon": level("a"),
      "content/old/new.babylon": level("scene"),
      "content/new.babylon": level("new"),
    });
    const [first, second] = (await entriesOf(workspace)).map(({ guid }) => guid);
    // The build scene has the name "new" already.
    const added = `\r\n\t\t{ "address": "new.babylon", "path": "new.babylon", "guid": "${second}" }`;
    expect(workspace.bytes("content/catalog.json")).toEqual(encode(edited(added, `, "guid": "${first}"`)));
  });

  test.each([
    `{"version":1}`,
    `{"version":1,}`,
    `{"version":1 // last\n}`,
    `{"version":1,"entries":[ // none\n]}`,
    `{"entries":[{"address":"a","path":"a.babylon"} /* , */ ],"version":1}`,
    `{"entries":[{\n"address":"a",\n"path":"a.babylon" // here\n} /**/\u00a0, ],"version":1}`,
  ])("adds to %j", async (text) => {
    const files = { "content/catalog.json": text, "content/a.babylon": level("a"), "content/b.babylon": level("b") };
    expect(await entriesOf(await initialized(files))).toMatchObject([
      { address: "a", guid: GUID },
      { address: "b", guid: GUID },
    ]);
  });

  test("leaves a catalog with errors as it is", async () => {
    const workspace = new Workspace({ "content/catalog.json": `{ "version": 1 "entries"`, "content/a.babylon": {} });
    expect((await workspace.run("init ./content")).code).toBe(1);
    expect(workspace.text("content/catalog.json")).toBe(`{ "version": 1 "entries"`);
  });

  test("says when the folder does not exist", async () => {
    expect(await new Workspace().run("init ./nowhere")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/nowhere is not a folder/),
    });
  });
});

describe("init, after files have moved", () => {
  test("follows a renamed file by its content, in a fresh checkout too", async () => {
    const workspace = await initialized({ "content/a.babylon": level("a"), "content/b.babylon": level("b") });
    const before = await entriesOf(workspace);
    workspace.remove("node_modules/.cache");
    workspace.move("content/a.babylon", "content/deep/b.babylon");
    workspace.move("content/b.babylon", "content/deep/a.babylon");
    expect(await workspace.run("init ./content")).toMatchObject({
      stdout: expect.stringContaining("moved"),
      stderr: "",
    });
    expect(await entriesOf(workspace)).toEqual([
      { ...before[0], path: "deep/b.babylon" },
      { ...before[1], path: "deep/a.babylon" },
    ]);
  });

  test("follows a file that was edited, built and then renamed, as an entry and as a build scene", async () => {
    const entries = [{ address: "start", path: "a.babylon?v=1", guid: "mine" }];
    const catalog = { version: 1, buildScenes: ["a.babylon"], entries };
    const workspace = await initialized({ "content/catalog.json": catalog, "content/a.babylon": level("a") });
    workspace.write({ "content/a.babylon": level("edited") });
    await workspace.run("build ./content --out ./out");
    workspace.move("content/a.babylon", "content/z.babylon");
    await workspace.run("check ./content");
    expect((await workspace.run("init ./content")).stderr).toBe("");
    expect(workspace.text("content/catalog.json")).toBe(
      JSON.stringify(catalog, null, 2).replaceAll("a.babylon", "z.babylon"),
    );
  });

  test("follows a change of letter case", async () => {
    const workspace = await initialized({ "content/a.babylon": level("a") });
    workspace.move("content/a.babylon", "content/A.babylon");
    await workspace.run("init ./content");
    expect(await pathsOf(workspace)).toEqual({ a: "A.babylon" });
  });

  test("says so when only the name matches", async () => {
    const workspace = await initialized({ "content/a.babylon": level("a") });
    workspace.remove("content/a.babylon");
    workspace.write({ "content/deep/a.babylon": level("edited") });
    expect((await workspace.run("init ./content")).stderr).toMatch(
      /^content\/catalog.json:6:\d+: warning: .*name alone/,
    );
    expect(await pathsOf(workspace)).toEqual({ a: "deep/a.babylon" });
  });

  test("does not choose between two equal candidates", async () => {
    const workspace = await initialized({ "content/a.babylon": level("a") });
    workspace.remove("content/a.babylon");
    workspace.write({ "content/x.babylon": level("a"), "content/y.babylon": level("a") });
    expect((await workspace.run("init ./content")).stderr).toMatch(/not certain .*"x.babylon", "y.babylon"/);
    expect(await pathsOf(workspace)).toEqual({ a: "a.babylon" });
  });

  test("does not give one file to two lost ones", async () => {
    const workspace = await initialized({ "content/a.babylon": level("same"), "content/b.babylon": level("same") });
    workspace.remove("content/a.babylon");
    workspace.move("content/b.babylon", "content/c.babylon");
    expect((await workspace.run("init ./content")).stderr.match(/not certain/g)).toHaveLength(2);
    expect(await pathsOf(workspace)).toEqual({ a: "a.babylon", b: "b.babylon" });
  });

  test("keeps the entry of a file that is gone, and names what it may have become", async () => {
    const workspace = await initialized({ "content/a.babylon": level("a") });
    workspace.remove("content/a.babylon");
    workspace.write({ "content/b.babylon": level("b") });
    expect((await workspace.run("init ./content")).stderr).toMatch(/"a.babylon" is gone.*\n.*"b.babylon"/);
    expect(await pathsOf(workspace)).toEqual({ a: "a.babylon", b: "b.babylon" });
  });
});
