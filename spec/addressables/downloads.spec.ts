import { describe, expect, test } from "@jest/globals";
import { hashedContent, plainContent, toBytes } from "../support/hashed-content.js";
import { createHost } from "../support/node-host.js";
import { level, mesh, png } from "../support/scene-files.js";
import { open, read, recordProgress } from "./support.js";

const sources = {
  "a.babylon": level("a", { texture: "wall.png" }),
  "b.babylon": level("b", { texture: "wall.png" }),
  "wall.png": png([255, 0, 0]),
};
const layout = {
  labels: { "a.babylon": ["chapter"], "b.babylon": ["chapter"] },
  dependencies: { "a.babylon": ["wall.png"], "b.babylon": ["wall.png"] },
};
const sizeOf = (...names) => names.reduce((sum, name) => sum + toBytes(sources[name]).length, 0);
const built = hashedContent(sources, layout);
const plain = plainContent(sources, layout);

test.each([
  ["built", built],
  ["hand-written", plain],
])("a chapter of a %s catalog downloads once, and then loads without the server", async (_, content) => {
  const { server, addressables, requested } = await open(content);
  const progress = recordProgress();
  await addressables.downloadDependenciesAsync("chapter", progress);
  await addressables.downloadDependenciesAsync("chapter");
  progress.expectSound();
  expect(progress.steps.at(-1).loadedBytes).toBe(sizeOf(...Object.keys(sources)));
  expect(requested().sort()).toEqual(Object.values(content.stored).sort());
  await server.close();
  expect(await addressables.getDownloadSizeAsync("chapter")).toBe(0);
  expect(await addressables.loadAssetsAsync("chapter", createHost())).toHaveLength(2);
});

describe("the download size", () => {
  test("counts a shared file once, follows the cache, and takes no request", async () => {
    const { addressables, requested } = await open(built);
    expect(await addressables.getDownloadSizeAsync("chapter")).toBe(sizeOf("a.babylon", "b.babylon", "wall.png"));
    expect(requested()).toEqual([]);
    (await addressables.loadAssetAsync("a", createHost())).release();
    expect(await addressables.getDownloadSizeAsync("chapter")).toBe(sizeOf("b.babylon"));
    await addressables.clearCacheAsync("wall");
    expect(await addressables.getDownloadSizeAsync("chapter")).toBe(sizeOf("b.babylon", "wall.png"));
    await addressables.clearCacheAsync();
    expect(await addressables.getDownloadSizeAsync("a")).toBe(sizeOf("a.babylon", "wall.png"));
  });

  test("of a hand-written entry is what the server declares, and never 0 for a file that is not there yet", async () => {
    const { server, addressables } = await open(plain);
    expect(await addressables.getDownloadSizeAsync(["a", "wall"])).toBe(sizeOf("a.babylon", "wall.png"));
    server.misbehave("wall.png", { status: 405 });
    expect(await addressables.getDownloadSizeAsync("wall")).toBe(1);
    server.files.delete("a.babylon");
    await expect(addressables.getDownloadSizeAsync("a")).rejects.toMatchObject({ status: 404, key: "a" });
  });
});

test("a missing texture is a warning, and missing geometry an error", async () => {
  const incremental = { meshes: [mesh("c", { delayLoadingFile: "c.babylonmeshdata" })] };
  const { server, addressables, warnings } = await open(plainContent({ ...sources, "c.babylon": incremental }));
  server.files.delete("wall.png");
  await addressables.downloadDependenciesAsync(["a", "b"]);
  expect(warnings).toMatchObject([{ code: "DOWNLOAD_FAILED", url: `${server.url}wall.png` }]);
  expect(await addressables.getDownloadSizeAsync(["a", "b"])).toBe(0);
  await expect(addressables.downloadDependenciesAsync("c")).rejects.toMatchObject({ status: 404, key: "c" });
});

describe("the memory cache", () => {
  const content = hashedContent(Object.fromEntries([..."abc"].map((name) => [`${name}.txt`, name.repeat(100)])));

  test("is bounded, and drops what was used longest ago", async () => {
    const { addressables, requested } = await open(content, { cache: { maxMemoryBytes: 250 } });
    for (const key of "abacab") await read(addressables, key);
    expect(requested()).toEqual([..."abcb"].map((name) => content.stored[`${name}.txt`]));
    expect(addressables.inspect().memoryCacheBytes).toBe(200);
  });

  test("warns when a download does not fit", async () => {
    const { addressables, warnings } = await open(content, { cache: { maxMemoryBytes: 250 } });
    await addressables.downloadDependenciesAsync([..."abc"]);
    expect(warnings).toMatchObject([{ code: "LIMIT_EXCEEDED", message: expect.stringContaining("1 of 3") }]);
  });

  test("can be switched off", async () => {
    const { addressables, requested } = await open(content, { cache: false });
    await addressables.downloadDependenciesAsync("a");
    await read(addressables, "a");
    await Promise.all([
      addressables.clearCacheAsync(),
      addressables.clearCacheAsync("a"),
      addressables.cleanCacheAsync(),
    ]);
    expect(requested()).toHaveLength(2);
    expect(await addressables.getDownloadSizeAsync("a")).toBe(100);
  });
});
