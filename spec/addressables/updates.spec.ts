import { describe, expect, test } from "@jest/globals";
import { AssetReference } from "babylon-addressables";
import { hashedContent, plainContent } from "../support/hashed-content.js";
import { createHost, until } from "../support/node-host.js";
import { level, png } from "../support/scene-files.js";
import { HTML_PAGE, open, read } from "./support.js";

const release = (colour, news) =>
  hashedContent(
    { "room.babylon": level("room", { texture: "wall.png" }), "wall.png": png(colour), "news.txt": news },
    { dependencies: { "room.babylon": ["wall.png"] } },
  );
const [first, second] = [release([255, 0, 0], "old"), release([0, 0, 255], "new")];

describe("an update", () => {
  test("is found by a check, taken on request, and downloads only what changed", async () => {
    const { server, addressables, requested } = await open(first);
    await addressables.downloadDependenciesAsync(["room", "news"]);
    server.add({ "catalog.json": `// The same.\n${JSON.stringify(first.catalog, null, 2)}` });
    expect(await addressables.checkForCatalogUpdatesAsync()).toEqual([]);

    server.add(second.files).requests.length = 0;
    expect(await addressables.checkForCatalogUpdatesAsync()).toEqual([`${server.url}catalog.json`]);
    expect(await read(addressables, "news")).toBe("old");
    expect(await addressables.updateCatalogsAsync()).toEqual([`${server.url}catalog.json`]);
    expect(await addressables.updateCatalogsAsync()).toEqual([]);
    await addressables.loadAssetAsync("room", createHost());
    expect(requested()).toEqual([second.stored["wall.png"]]);

    await addressables.cleanCacheAsync();
    const { files } = second.catalog;
    expect(addressables.inspect().memoryCacheBytes).toBe(files["room.babylon"].size + files["wall.png"].size);
  });

  test("leaves what is loaded, and what is loading, with the version that it began with", async () => {
    const { server, addressables } = await open(first);
    const held = await addressables.loadAssetAsync("news");
    const answer = server.hold(first.stored["room.babylon"]);
    const loading = addressables.loadAssetAsync("room", createHost());
    await until(() => server.requestsFor(first.stored["room.babylon"]).length > 0);
    server.add(second.files);
    await addressables.updateCatalogsAsync();
    answer();
    await loading;
    expect(server.requestsFor(second.stored["wall.png"])).toEqual([]);
    expect([held.result, await read(addressables, "news")]).toEqual(["old", "new"]);
  });

  test("of a hand-written catalog revalidates its files, though the old ones are at hand", async () => {
    const { server, addressables } = await open(plainContent({ "news.txt": "old" }));
    await addressables.downloadDependenciesAsync("news");
    server.add(plainContent({ "news.txt": "new", "more.txt": "" }).files);
    await addressables.updateCatalogsAsync();
    expect(await read(addressables, "news")).toBe("new");
    expect(server.requests.at(-1).headers["cache-control"]).toBe("max-age=0");
  });

  test.each([
    [{ body: HTML_PAGE }, "INVALID_CATALOG"],
    [{ body: { version: 2 } }, "INVALID_CATALOG"],
    [{ drop: true }, "DOWNLOAD_FAILED"],
  ])("is all or nothing: %j for one catalog leaves every old one working", async (fault, code) => {
    const { server, addressables } = await open(first);
    server.add({ "dlc.json": { version: 1 } });
    await addressables.loadContentCatalogAsync(`${server.url}dlc.json`);
    const mend = server.add(second.files).misbehave("dlc.json", fault);
    await expect(addressables.checkForCatalogUpdatesAsync()).rejects.toMatchObject({ code });
    await expect(addressables.updateCatalogsAsync()).rejects.toMatchObject({ code, url: `${server.url}dlc.json` });
    expect(await read(addressables, "news")).toBe("old");
    mend();
    await addressables.updateCatalogsAsync();
    expect(await read(addressables, "news")).toBe("new");
  });
});

describe("added catalogs", () => {
  const catalogOf = (...entries) => ({ version: 1, entries });
  const files = {
    "catalog.json": catalogOf({ address: "hat", path: "hat.txt", guid: "1", labels: ["shop"] }),
    "hat.txt": "felt",
    "dlc/catalog.json": catalogOf(
      { address: "hat", path: "hat.txt" },
      { address: "cape", path: "cape.txt", labels: ["shop"] },
    ),
    "dlc/hat.txt": "gold",
    "dlc/cape.txt": "silk",
    "mod/catalog.json": { ...catalogOf({ address: "hat", path: "hat.txt" }), buildScenes: ["Title.babylon"] },
    "mod/hat.txt": "paper",
  };

  test("add entries, and replace those of the same address under their GUIDs and labels too", async () => {
    const { server, addressables } = await open({ files });
    await addressables.loadContentCatalogAsync(`${server.url}dlc/catalog.json`);
    await addressables.loadContentCatalogAsync(new URL("dlc/catalog.json", server.url));
    expect(addressables.inspect().catalogs).toHaveLength(2);
    expect(await read(addressables, new AssetReference("1"))).toBe("gold");
    expect((await addressables.loadAssetsAsync("shop")).map(({ result }) => result)).toEqual(["gold", "silk"]);
  });

  test("rank in call order whichever arrives first, and bring no build scenes", async () => {
    const { server, addressables, warnings } = await open({ files });
    server.misbehave("dlc/catalog.json", { latencyMs: 50 });
    const adding = ["dlc", "missing", "mod"].map((name) =>
      addressables.loadContentCatalogAsync(`${server.url}${name}/catalog.json`),
    );
    expect((await Promise.allSettled(adding)).map(({ status }) => status)).toEqual([
      "fulfilled",
      "rejected",
      "fulfilled",
    ]);
    expect(await read(addressables, "hat")).toBe("paper");
    expect(addressables.locate(0)).toEqual([]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining("buildScenes") }]);
  });
});

test("paths follow a redirect of the catalog, and a new target is an update", async () => {
  const catalog = plainContent({ "news.txt": "" }).catalog;
  const files = { "v1/catalog.json": catalog, "v1/news.txt": "old", "v2/catalog.json": catalog, "v2/news.txt": "new" };
  const { server, addressables } = await open({ files });
  server.misbehave("catalog.json", { status: 302, headers: { location: "/v1/catalog.json" } });
  expect(await read(addressables, "news")).toBe("old");
  server.misbehave("catalog.json", { status: 302, headers: { location: "/v2/catalog.json" } });
  await addressables.updateCatalogsAsync();
  expect(await read(addressables, "news")).toBe("new");
});
