import { randomBytes } from "node:crypto";
import { hashedContent, plainContent } from "../../support/hashed-content.js";
import { level, png } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";
import { BLUE, download, game, play, RED, sizeOf, start, storedCount } from "./support.js";

const CATALOG = "game/catalog.json";
const FOR_A_YEAR = { headers: { "cache-control": "max-age=31536000" } };

/** The content that was requested since the last call. */
const takeRequests = (server) =>
  server.requests
    .splice(0)
    .map(({ name }) => name)
    .filter((name) => !/^js\/|\.html$/.test(name));

test("a second visit downloads only the catalog, and a damaged entry again", async ({ page, server, open }) => {
  const { files, stored, catalog } = game();
  server.add(files);
  await open();
  await start(page);
  expect(await play(page, "one")).toEqual(RED);
  await expect.poll(() => storedCount(page)).toBe(3);
  takeRequests(server);

  await open();
  await start(page);
  expect(await sizeOf(page, "chapter")).toBe(catalog.files["two.babylon"].size);
  expect(await play(page, "one")).toEqual(RED);
  expect(takeRequests(server)).toEqual([CATALOG]);

  const damageWall = () =>
    page.evaluate(async ({ hash, size }) => {
      const cache = await caches.open((await caches.keys())[0]);
      const key = (await cache.keys()).find(({ url }) => url.endsWith(hash));
      await cache.put(key, new Response(new Uint8Array(size)));
    }, catalog.files["wall.png"]);
  await damageWall();
  await page.evaluate(() => scenes.unloadAllAsync());
  await download(page, "wall");
  await damageWall();
  await open();
  await start(page);
  expect(await play(page, "one")).toEqual(RED);
  expect(takeRequests(server)).toEqual([stored["wall.png"], CATALOG, stored["wall.png"]]);
});

test("a downloaded chapter plays with the content server gone or broken", async ({ page, server, open }) => {
  const { files, catalog } = game();
  server.add({ ...files, [CATALOG]: `// With a comment.\n${JSON.stringify(catalog)}` });
  await open();
  await start(page);
  await download(page, "chapter");
  for (const name of Object.keys(files)) server.misbehave(name, { drop: true });

  for (const fault of [{ body: "<html>Sign in to this Wi-Fi</html>" }, { drop: true }]) {
    server.misbehave(CATALOG, fault);
    await open();
    // A retry would wait for good.
    await start(page, CATALOG, { retryDelayMs: 1e9 });
    expect([await sizeOf(page, "chapter"), await play(page, "two")]).toEqual([0, RED]);
    expect(await page.evaluate(() => warnings)).toEqual([expect.stringContaining("earlier visit")]);
  }

  server.misbehave(CATALOG, { status: 403 });
  await open();
  await start(page);
  await expect(sizeOf(page, "chapter")).rejects.toThrow("403");
});

test("a player who downloads a chapter and goes offline can play it", async ({ page, server, open, context }) => {
  server.add(game().files);
  await open();
  await start(page);
  // Scripts are not content: Babylon's loader and shaders come with the first scene.
  await play(page, "one");
  await download(page, "chapter");
  await context.setOffline(true);
  expect(await play(page, "two")).toEqual(RED);
  expect(await page.evaluate(async () => (await addressables.instantiateAsync("one", host)).rootNodes.length)).toBe(1);
});

test("with a full quota, downloads are kept in memory", async ({ page, server, open, context }) => {
  const { files, stored } = hashedContent({ "big.bin": randomBytes(300_000) }, { catalog: CATALOG });
  server.add(files);
  await open();
  const devTools = await context.newCDPSession(page);
  await devTools.send("Storage.overrideQuotaForOrigin", { origin: new URL(server.url).origin, quotaSize: 100_000 });
  await start(page);
  await download(page, "big");
  expect(await page.evaluate(async () => (await addressables.loadAssetAsync("big")).result.length)).toBe(300_000);
  expect(await page.evaluate(() => addressables.inspect().memoryCacheBytes)).toBe(300_000);
  expect(takeRequests(server)).toEqual([CATALOG, stored["big.bin"]]);
});

test("two tabs download, clear and clean at once without harm", async ({ page, server, open, context }) => {
  server.add(game().files);
  const tabs = [page, await context.newPage()];
  await Promise.all([open(), tabs[1].goto(`${server.url}lean.html`)]);
  await Promise.all(tabs.map((tab) => start(tab)));
  const churn = async () => {
    for (let round = 0; round < 5; round++) {
      await addressables.downloadDependenciesAsync("chapter");
      await Promise.all([addressables.cleanCacheAsync(), addressables.clearCacheAsync()]);
    }
  };
  await Promise.all(tabs.map((tab) => tab.evaluate(churn)));
  await download(tabs[0], "chapter");

  // The second tab has the old catalog, and must not clean away what the first has updated to.
  server.add(game(BLUE).files);
  await tabs[0].evaluate(() => addressables.updateCatalogsAsync());
  await download(tabs[0], "chapter");
  await tabs[1].evaluate(() => addressables.cleanCacheAsync());
  takeRequests(server);
  expect([await play(tabs[0], "one"), await play(tabs[1], "one")]).toEqual([BLUE, RED]);
  expect(takeRequests(server)).toEqual([]);
});

test("an update gets past long cache headers, and cleaning spares other games and DLC", async ({
  page,
  server,
  open,
}) => {
  const dlc = hashedContent({ "cape.txt": "silk" }, { catalog: "dlc/catalog.json" });
  server.add({ ...game().files, ...game(RED, "other/catalog.json").files, ...dlc.files }).behaviour = FOR_A_YEAR;
  await open();
  await page.evaluate(() => new lib.Addressables("other/catalog.json").downloadDependenciesAsync("chapter"));
  await start(page);
  await page.evaluate(() => addressables.loadContentCatalogAsync("dlc/catalog.json"));
  await download(page, ["chapter", "cape"]);

  await open();
  await start(page);
  expect(await play(page, "one")).toEqual(RED);
  // The new wall has the old one's URL, so only its hash shows that the HTTP cache is out of date.
  const next = game(BLUE);
  next.catalog.files["wall.png"].url = game().catalog.files["wall.png"].url;
  server.add({ [CATALOG]: next.catalog, [game().stored["wall.png"]]: png(BLUE) });
  expect(await page.evaluate(() => addressables.updateCatalogsAsync())).toEqual([server.url + CATALOG]);
  expect(await page.evaluate(() => colourAt()[2])).toBeLessThan(128);
  expect(await play(page, "one")).toEqual(BLUE);

  await expect.poll(() => storedCount(page)).toBe(11);
  await page.evaluate(() => addressables.cleanCacheAsync());
  expect(await storedCount(page)).toBe(10);
  await page.evaluate(() => addressables.clearCacheAsync());
  expect(await page.evaluate(() => new lib.Addressables("other/catalog.json").getDownloadSizeAsync("chapter"))).toBe(0);
});

test("files without a hash follow HTTP's rules, except for a bad answer", async ({ page, server, open }) => {
  server.add(plainContent({ "one.babylon": level("one", { texture: "wall.png" }), "wall.png": png(RED) }).files);
  server.misbehave("one.babylon", FOR_A_YEAR);
  server.misbehave("one.babylon", { ...FOR_A_YEAR, body: "<!doctype html>", times: 1 });
  await open();
  await start(page, "catalog.json");
  await expect(play(page, "one")).rejects.toThrow("HTML page");
  expect(await play(page, "one")).toEqual(RED);
  takeRequests(server);

  server.add({ "wall.png": png(BLUE) });
  await open();
  await start(page, "catalog.json");
  expect(await play(page, "one")).toEqual(BLUE);
  expect(takeRequests(server)).toEqual(["catalog.json", "wall.png"]);
});
