import { randomBytes } from "node:crypto";
import { findChromium, PLAYWRIGHT_CHROMIUM_ARGS } from "../../support/chromium.js";
import { ContentServer } from "../../support/content-server.js";
import { hashedContent, plainContent } from "../../support/hashed-content.js";
import { png } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";
import { BLUE, game, play, RED, start } from "./support.js";

// Loopback addresses are secure contexts, so a page that is not one needs a name.
const args = PLAYWRIGHT_CHROMIUM_ARGS.map((argument) =>
  argument.replace("MAP *", "MAP insecure.test 127.0.0.1, MAP *"),
);
test.use({ launchOptions: { executablePath: await findChromium(), args } });

test("a page that is not a secure context verifies hashes, and caches in memory", async ({ page, server }) => {
  const { files, stored } = game();
  server.add(files);
  await page.goto(`${server.url.replace("127.0.0.1", "insecure.test")}lean.html`);
  expect(await page.evaluate(() => [isSecureContext, typeof crypto.subtle, typeof caches])).toEqual([
    false,
    "undefined",
    "undefined",
  ]);
  await start(page);
  const mend = server.misbehave(stored["wall.png"], {
    body: Buffer.from(files[stored["wall.png"]]).fill(0, 40, 41).reverse(),
  });
  await expect(play(page, "one")).rejects.toThrow("does not match its hash");
  mend();
  expect(await play(page, "one")).toEqual(RED);
  expect(await page.evaluate(() => addressables.getDownloadSizeAsync("one"))).toBe(0);
});

test("a load survives 503, a dropped connection and a cut-off body", async ({ page, server, open }) => {
  const { files, stored } = game();
  server.add(files).misbehave("game/catalog.json", { status: 503, times: 2 });
  server.misbehave(stored["one.babylon"], { cutAfter: 100, times: 2 });
  server.misbehave(stored["wall.png"], { drop: true, times: 2 });
  await open();
  await start(page);
  expect(await play(page, "one")).toEqual(RED);
});

for (const [name, chunked] of [
  ["with", false],
  ["without", true],
] as const) {
  test(`a cut download starts again where another origin hides that it stores gzip, ${name} a length`, async ({
    page,
    open,
  }) => {
    const text = randomBytes(100_000).toString("hex");
    const { files, stored } = hashedContent({ "a.txt": text });
    const cdn = await ContentServer.start(files, { gzip: true, ranges: true, chunked });
    try {
      await open();
      const cutWhen = page.waitForFunction(() => window.addressables?.inspect().downloads[0]?.loadedBytes > 0);
      cdn.misbehave(stored["a.txt"], { cutAfter: 20_000, cutWhen, times: 1 });
      const loaded = await page.evaluate(async (catalog) => {
        window.addressables = new lib.Addressables(catalog, { retries: 2, retryDelayMs: 1 });
        return (await addressables.loadAssetAsync("a")).result;
      }, `${cdn.url}catalog.json`);
      expect(loaded === text).toBe(true);
      const hasRange = cdn.requestsFor(stored["a.txt"]).map(({ headers }) => "range" in headers);
      expect(hasRange).toEqual([false, true, false]);
    } finally {
      await cdn.close();
    }
  });
}

test("a background download that fills the browser's connections does not hold up a scene", async ({
  page,
  server,
  open,
}) => {
  const names = [..."abcdefgh"];
  const later = hashedContent(Object.fromEntries(names.map((name) => [`${name}.bin`, randomBytes(1000)])), {
    catalog: "later.json",
  });
  server.add({ ...game().files, ...later.files });
  await open();
  await start(page);
  await play(page, "one");
  const stalls = Object.values(later.stored).map((name) => server.misbehave(name, { stallAfter: 500 }));
  await page.evaluate(async (names) => {
    await addressables.loadContentCatalogAsync("later.json");
    window.background = addressables.downloadDependenciesAsync(names);
  }, names);
  const stalled = () => server.requests.filter(({ name }) => name.endsWith(".bin"));
  await expect.poll(() => stalled().length).toBe(6);
  for (const mend of stalls) mend();
  expect(await play(page, "two")).toEqual(RED);
  await page.evaluate(() => background);
  expect(
    stalled()
      .slice(0, 6)
      .map(({ aborted }) => aborted),
  ).toEqual(Array(6).fill(true));
});

test("progress moves steadily when another origin hides that it compresses", async ({ page, open }) => {
  const numbers = Array.from(randomBytes(100_000), (byte) => byte / 1000);
  const cdn = await ContentServer.start(plainContent({ "a.json": numbers }).files, {
    gzip: true,
    bytesPerSecond: 120_000,
  });
  await open();
  const steps = await page.evaluate(async (catalog) => {
    const steps = [];
    const onProgress = (value, { loadedBytes }) => steps.push({ value, loadedBytes });
    await new lib.Addressables(catalog).loadAssetAsync("a", null, { onProgress });
    return steps;
  }, `${cdn.url}catalog.json`);
  await cdn.close();
  const total = steps.at(-1).loadedBytes;
  expect(steps.length).toBeGreaterThan(4);
  expect(steps.filter(({ value, loadedBytes }) => Math.abs(value - loadedBytes / total) > 0.3)).toEqual([]);
});

test("textures and prefabs are drawn in their first frame, and leave no WebGL objects behind", async ({
  page,
  server,
  open,
}) => {
  server.add(hashedContent({ "blue.png": png(BLUE) }, { catalog: "more.json" }).files).add(game().files);
  await open();
  const rounds = await page.evaluate(async () => {
    const { host, colourAt, webGl, drawFrame } = createHost();
    const addressables = new lib.Addressables("game/catalog.json");
    const scenes = new lib.AdvancedSceneManager(host, { catalog: addressables });
    await addressables.loadContentCatalogAsync("more.json");
    const rounds = [];
    for (let round = 0; round < 3; round++) {
      const scene = (await scenes.loadAsync("one", { setActive: true })).getScene();
      const [wall] = (await addressables.instantiateAsync("two", scene)).rootNodes;
      const blue = await addressables.loadAssetAsync("blue", host);
      scene.own(blue);
      wall.position.z = -1;
      wall.material.diffuseTexture = blue.result;
      const colour = colourAt().map((channel) => (channel > 127 ? 255 : 0));
      await scenes.unloadAllAsync();
      // Babylon frees shaders from a timer, and then at the end of a frame.
      await new Promise((resolve) => setTimeout(resolve, 5, drawFrame()));
      drawFrame();
      rounds.push({ colour, assets: addressables.inspect().assets, census: census(host), webGl: webGl.live() });
    }
    return rounds;
  });
  expect(rounds[0]).toMatchObject({ colour: BLUE, assets: [] });
  expect(rounds[2]).toEqual(rounds[0]);
});
