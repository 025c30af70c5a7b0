import { describe, expect, test } from "@jest/globals";
import { Scene } from "@babylonjs/core/scene.js";
import { census } from "../support/census.js";
import { plainContent } from "../support/hashed-content.js";
import { createHost, until } from "../support/node-host.js";
import { level, png } from "../support/scene-files.js";
import { failureOf, open, read } from "./support.js";

const content = plainContent(
  {
    "room.babylon": level("room", { texture: "wall.png" }),
    "wall.png": png([255, 0, 0]),
    "hard.json": Buffer.from('\ufeff{"speed":3}', "utf16le"),
    "story.txt": "Il était une fois",
    "help.html": "<!doctype html><p>Help",
    "save.dat": new Uint8Array([1, 2, 3]),
  },
  { labels: { "hard.json": ["data"], "story.txt": ["data"], "save.dat": ["data"] } },
);

describe("types", () => {
  test("the format decides, unless `as` does", async () => {
    const { addressables } = await open(content);
    expect(await read(addressables, "hard")).toEqual({ speed: 3 });
    expect(await read(addressables, "story")).toBe("Il était une fois");
    expect(await read(addressables, "help")).toContain("<p>Help");
    expect([...(await read(addressables, "save"))]).toEqual([1, 2, 3]);
    expect(await read(addressables, "hard", { as: "text" })).toBe('{"speed":3}');
    expect(await read(addressables, "room", { as: "json" })).toHaveProperty("meshes");
  });

  test("changing loaded bytes does not change the cache", async () => {
    const { addressables } = await open(content);
    await addressables.downloadDependenciesAsync("save");
    (await read(addressables, "save")).fill(0);
    expect([...(await read(addressables, "save"))]).toEqual([1, 2, 3]);
  });

  test.each([
    ["room", null, {}, /needs a host/],
    ["story", { as: "text" }, {}, /must be a Babylon Scene/],
    ["story", null, { as: "movie" }, /The types are/],
    ["story", null, { as: "container" }, /not a scene's/],
    ["story", null, { priority: "high" }, /priority must be a number/],
  ])("%s with the host %j and %j is refused before any request", async (key, host, options, message) => {
    const { addressables, requested } = await open(content);
    const error = await failureOf(addressables.loadAssetAsync(key, host, options));
    expect(error).toMatchObject({ code: "INVALID_ARGUMENT", message: expect.stringMatching(message) });
    expect(requested()).toEqual([]);
  });
});

describe.each(["room", "wall"])("handles to %s", (key) => {
  test("share one asset, which the last release frees", async () => {
    const { server, addressables } = await open(content);
    const host = createHost();
    const before = census(host);
    const [first, second] = await Promise.all([
      addressables.loadAssetAsync(key, host, { holder: "menu" }),
      addressables.loadAssetAsync(key, host),
    ]);
    const loaded = census(host);
    expect(first.result).toBe(second.result);
    expect(server.requestsFor(first.location.path)).toHaveLength(1);
    expect(addressables.inspect().assets).toMatchObject([{ key, count: 2, holders: ["menu", "handle"] }]);

    first.release();
    first.release();
    expect([first.isReleased, second.isReleased]).toEqual([true, false]);
    expect(() => first.result).toThrow(expect.objectContaining({ code: "DISPOSED", key }));
    expect(census(host)).toEqual(loaded);

    second.dispose();
    expect(loaded).not.toEqual(before);
    expect(census(host)).toEqual(before);
    expect(addressables.inspect().assets).toEqual([]);
  });

  test("give a new asset once the application has disposed the shared one", async () => {
    const { addressables } = await open(content);
    const host = createHost();
    const before = census(host);
    const first = await addressables.loadAssetAsync(key, host);
    first.result.dispose();
    const second = await addressables.loadAssetAsync(key, host);
    expect(second.result === first.result).toBe(false);
    first.release();
    expect((await addressables.loadAssetAsync(key, host)).result === second.result).toBe(true);
    addressables.dispose();
    expect(census(host)).toEqual(before);
  });

  test("are apart for each host, and end with it", async () => {
    const { addressables } = await open(content);
    const host = createHost();
    const other = new Scene(host.getEngine());
    const handles = await Promise.all([host, other].map((each) => addressables.loadAssetAsync(key, each)));
    expect(handles[0].result).not.toBe(handles[1].result);
    other.dispose();
    expect(handles.map(({ isReleased }) => isReleased)).toEqual([false, true]);
    await expect(addressables.loadAssetAsync(key, other)).rejects.toMatchObject({ code: "DISPOSED" });
  });

  test("that are loading when the host is disposed are cancelled", async () => {
    const { server, addressables } = await open(content);
    const host = createHost();
    server.hold("wall.png");
    const loading = failureOf(addressables.loadAssetAsync(key, host));
    await until(() => server.requestsFor("wall.png").length > 0);
    host.dispose();
    expect((await loading).name).toBe("AbortError");
    await until(() => server.requestsFor("wall.png")[0].aborted);
  });
});

describe("labels", () => {
  test("give a handle each, in the catalog's order", async () => {
    const { addressables } = await open(content);
    const handles = await addressables.loadAssetsAsync("data");
    expect(handles.map(({ location }) => location.address)).toEqual(["hard", "story", "save"]);
    expect((await addressables.loadAssetAsync("data")).result).toBe(handles[0].result);
  });

  test("are all or nothing", async () => {
    const { server, addressables } = await open(content);
    const host = createHost();
    const before = census(host);
    let fail;
    server.misbehave("story.txt", { status: 404, until: new Promise((resolve) => (fail = resolve)) });
    const loading = failureOf(addressables.loadAssetsAsync(["wall", "data"], host));
    await until(() => host.textures.length > 0);
    fail();
    expect(await loading).toMatchObject({ code: "DOWNLOAD_FAILED", key: "story" });
    await until(() => host.textures.length === 0);
    expect(census(host)).toEqual(before);
    expect(addressables.inspect()).toMatchObject({ assets: [], downloads: [] });
  });

  test("with nothing in common give no handles, and no single one", async () => {
    const { addressables } = await open(content);
    const lookup = [["wall", "data"], null, { mergeMode: "intersection" }];
    expect(await addressables.loadAssetsAsync(...lookup)).toEqual([]);
    await expect(addressables.loadAssetAsync(...lookup)).rejects.toMatchObject({ code: "UNKNOWN_KEY" });
  });
});

test("dispose releases everything, cancels what is under way and refuses what comes later", async () => {
  const { server, addressables } = await open(content);
  const host = createHost();
  const before = census(host);
  const room = await addressables.loadAssetAsync("room", host);
  const instance = await addressables.instantiateAsync("room", host);
  server.hold("story.txt");
  const pending = [read(addressables, "story"), addressables.downloadDependenciesAsync("story")].map(failureOf);
  await until(() => server.requestsFor("story.txt").length > 0);
  addressables.dispose();
  addressables.dispose();
  expect(await Promise.all(pending)).toMatchObject([{ name: "AbortError" }, { name: "AbortError" }]);
  expect([room.isReleased, instance.isReleased]).toEqual([true, true]);
  expect(census(host)).toEqual(before);
  await expect(read(addressables, "story")).rejects.toMatchObject({ code: "DISPOSED" });
  await expect(addressables.clearCacheAsync()).rejects.toMatchObject({ code: "DISPOSED" });
});
