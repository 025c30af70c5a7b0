import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager } from "babylon-addressables";
import { setTimeout as sleep } from "node:timers/promises";
import { census } from "../support/census.js";
import { hashedContent, plainContent, toBytes } from "../support/hashed-content.js";
import { createHost, until } from "../support/node-host.js";
import { level, png } from "../support/scene-files.js";
import { failureOf, HTML_PAGE, open } from "./support.js";

const sources = {
  "levels/a.babylon": level("a", { texture: "..\\wall.png" }),
  "levels/b.babylon": level("b", { texture: "../wall.png" }),
  "wall.png": png([255, 0, 0]),
};
const dependencies = { "levels/a.babylon": ["wall.png"], "levels/b.babylon": ["wall.png"] };
const plain = plainContent(sources);

describe("a texture that two scenes share", () => {
  test.each([
    ["hand-written", plain],
    ["built", hashedContent(sources, { dependencies })],
  ])("is downloaded once while either is loaded, with a %s catalog and no cache", async (_, content) => {
    const { server, addressables } = await open(content, { cache: false });
    const scenes = new AdvancedSceneManager(createHost(), { catalog: addressables });
    const downloads = () => server.requestsFor(content.stored["wall.png"]).length;
    await scenes.loadAsync("levels/a", { setActive: true });
    await scenes.transitionAsync("levels/b");
    await scenes.transitionAsync("levels/a");
    expect(downloads()).toBe(1);
    await scenes.unloadAllAsync();
    await scenes.loadAsync("levels/b");
    expect(downloads()).toBe(2);
  });
});

test.each([
  [HTML_PAGE, /HTML page/],
  ['{"meshes":[', /cut off/],
])("a scene answered with %j is not remembered", async (body, message) => {
  const { server, addressables } = await open(plain);
  const host = createHost();
  const before = census(host);
  server.misbehave("levels/a.babylon", { body, times: 1 });
  const error = await failureOf(addressables.loadAssetAsync("levels/a", host));
  expect(error).toMatchObject({ code: "INVALID_SCENE", key: "levels/a", message: expect.stringMatching(message) });
  expect(census(host)).toEqual(before);
  expect((await addressables.loadAssetAsync("levels/a", host)).result.meshes).toHaveLength(1);
});

test("a web page in place of a texture is a warning that says so, and the next scene asks again", async () => {
  const { server, addressables, warnings } = await open(plain);
  const host = createHost();
  server.misbehave("wall.png", { body: HTML_PAGE, times: 1 });
  await addressables.loadAssetAsync("levels/a", host);
  await addressables.loadAssetAsync("levels/b", host);
  const url = `${server.url}wall.png`;
  expect(warnings).toMatchObject([{ key: "levels/a", url, message: expect.stringContaining("HTML page") }]);
  expect(server.requestsFor("wall.png")).toHaveLength(2);
});

test("a URL without an extension loads by the entry's format", async () => {
  const catalog = { version: 1, entries: [{ address: "a", path: "9f2ce1", format: "babylon" }] };
  const { addressables, requested } = await open({ files: { "catalog.json": catalog, "9f2ce1": level("a") } });
  expect((await addressables.loadAssetAsync("a", createHost())).result.meshes).toHaveLength(1);
  expect(requested()).toEqual(["9f2ce1"]);
});

test("a background download waits through a whole load, between its requests too", async () => {
  const { server, addressables, requested } = await open(plainContent({ ...sources, "next.txt": "next" }));
  const answer = server.hold("levels/a.babylon");
  const loading = addressables.loadAssetAsync("levels/a", createHost());
  await until(() => requested().length === 1);
  const download = addressables.downloadDependenciesAsync("next");
  await until(() => addressables.inspect().downloads.length === 2);
  answer();
  await Promise.all([loading, download]);
  expect(requested()).toEqual(["levels/a.babylon", "wall.png", "next.txt"]);
});

test("inspect lists loaded scenes and their copies", async () => {
  const { server, addressables } = await open(plain);
  const scenes = new AdvancedSceneManager(createHost(), { catalog: addressables });
  await scenes.loadAsync(["levels/a", "levels/a"]);
  const bytes = toBytes(sources["levels/a.babylon"]).length + sources["wall.png"].length;
  const holders = ["scene manager", "scene manager"];
  expect(addressables.inspect()).toEqual({
    catalogs: [{ url: `${server.url}catalog.json`, entryCount: 3 }],
    assets: [{ key: "levels/a", url: `${server.url}levels/a.babylon`, type: "scene", bytes, count: 2, holders }],
    downloads: [],
    memoryCacheBytes: 0,
  });
  await scenes.unloadAllAsync();
  expect(addressables.inspect().assets).toEqual([]);
});

test("a loaded scene does not keep the bytes of its file", async () => {
  const size = 12_000_000;
  const padded = Buffer.alloc(size, " ");
  padded.write(JSON.stringify(level("a", { texture: "wall.png" })));
  const { addressables } = await open(plainContent({ "a.babylon": padded, "wall.png": sources["wall.png"] }));
  const host = createHost();
  const bufferBytes = async () => {
    await sleep(0);
    globalThis.gc();
    return process.memoryUsage().arrayBuffers;
  };
  const before = await bufferBytes();
  const scenes = new AdvancedSceneManager(host, { catalog: addressables });
  const kept = [await scenes.loadAsync("a"), await addressables.loadAssetAsync("a", host)];
  let growth = Infinity;
  for (let tries = 0; tries < 20 && growth > size / 2; tries++) growth = (await bufferBytes()) - before;
  expect(growth).toBeLessThan(size / 2);
  expect(kept[1].result.meshes).toHaveLength(1);
});
