import { test as base, expect } from "../support/fixtures.js";
import { buildDemo } from "./build-demo.js";

const test = base.extend({
  /** The folder that webpack has built the demo into. */
  demo: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use, { project, workerIndex }) => use(await buildDemo(`${project.outputDir}/demo-${workerIndex}`)),
    { scope: "worker", timeout: 300_000 },
  ],
});

test.describe.configure({ timeout: 300_000 });
// Few pixels, because the frames are drawn in software.
test.use({ viewport: { width: 900, height: 560 }, deviceScaleFactor: 0.5, hasTouch: true });

const patiently = expect.configure({ timeout: 60_000 });
const button = (page, name) => page.getByRole("button", { name });
const loadedScenes = (page) =>
  page.evaluate(() =>
    scenes
      .getLoadedScenes()
      .map(({ name }) => name)
      .sort(),
  );
const playerPosition = (page) => page.evaluate(() => scenes.host.getTransformNodeByName("player").position.asArray());
const countUrchins = (page) =>
  page.evaluate(() => scenes.host.transformNodes.filter(({ name }) => name === "urchin").length);

/** Waits until just these scenes are loaded and no screen covers them. */
async function arriveAt(page, ...names) {
  await patiently.poll(() => loadedScenes(page)).toEqual(names.sort());
  await patiently(page.locator("dialog")).toHaveCount(0);
}

/** Taps the ground under a node of the level. */
async function tapAt(page, name) {
  const point = await page.evaluate((name) => {
    const { host } = scenes;
    const { position } = host.getNodeByName(name);
    const { x, y } = position.constructor.TransformCoordinates(position, host.getTransformMatrix());
    return [((x + 1) / 2) * canvas.clientWidth, ((1 - y) / 2) * canvas.clientHeight];
  }, name);
  await page.touchscreen.tap(...point);
}

async function finishLevel(page) {
  for (const gem of [0, 1, 2, 3]) {
    await tapAt(page, `gem-${gem}`);
    await patiently(page.locator("#goal")).toHaveText(
      gem < 3 ? new RegExp(`[1-${3 - gem}] to find`) : "The gate is open",
    );
  }
  await tapAt(page, "gate");
}

test.beforeEach(async ({ page, server, demo }) => {
  await page.goto(server.mount("", demo).url);
  await arriveAt(page, "Title");
});

test("the demo plays through, by keyboard and touch", async ({ page }) => {
  const inspected = (key) => page.locator("#assets tr", { hasText: key });
  const meshNames = () => page.evaluate(() => scenes.host.meshes.map(({ name }) => name).sort());
  const meshesAtTitle = await meshNames();

  await button(page, "Hard").click();
  await arriveAt(page, "forest", "player");
  expect(await countUrchins(page)).toBe(4);
  await patiently(
    inspected("actors/urchin").locator("td").nth(1),
    "four copies, and two levels that list it",
  ).toHaveText("×6");
  await patiently(inspected("levels/dunes"), "the next level preloads").toBeVisible();
  const player = await page.evaluateHandle(() => scenes.getLoadedSceneByName("player"));

  await page.keyboard.down("ArrowDown");
  await patiently.poll(async () => (await playerPosition(page))[2]).toBeLessThan(-6.9);
  await page.keyboard.up("ArrowDown");

  await page.keyboard.press("Escape");
  await arriveAt(page, "forest", "player", "Pause");
  const paused = await playerPosition(page);
  await page.keyboard.down("ArrowUp");
  await page.evaluate(() => new Promise((resolve) => scenes.host.onAfterRenderObservable.addOnce(resolve)));
  await page.keyboard.up("ArrowUp");
  expect(await playerPosition(page)).toEqual(paused);
  await button(page, "Restart level").click();
  await patiently.poll(() => playerPosition(page)).toEqual([0, 0, -6]);
  await arriveAt(page, "forest", "player");

  // Whatever is drawn while the 3D loading scene is up, and is not part of it.
  const intruders = await page.evaluateHandle(() => {
    const seen = { frames: 0, names: new Set() };
    scenes.host.onAfterRenderObservable.add((host) => {
      const loading = scenes.getLoadedScenes().find(({ name }) => name === "Loading");
      if (loading?.camera !== host.activeCamera) return;
      seen.frames++;
      host.getActiveMeshes().forEach((mesh) => loading.container.meshes.includes(mesh) || seen.names.add(mesh.name));
    });
    return seen;
  });
  await finishLevel(page);
  await arriveAt(page, "dunes", "player");
  expect(await intruders.evaluate(({ frames, names }) => [frames > 0, ...names])).toEqual([true]);
  await finishLevel(page);
  await arriveAt(page, "glacier", "player");
  await finishLevel(page);
  await arriveAt(page, "Results", "player");
  await expect(page.locator("#score")).toHaveText(/^Hard · Time \d+:\d\d · Stings \d+$/);
  expect(await player.evaluate((scene) => scene.isLoaded)).toBe(true);

  await button(page, "Play again").click();
  await arriveAt(page, "Title");
  expect(await meshNames()).toEqual(meshesAtTitle);
  await patiently(page.locator("#assets tr")).toHaveCount(1);
});

test("the inspector's switches break the link, and the game recovers", async ({ page, logs }) => {
  logs.expect(/error: .*Could not download .*The link is switched off/);
  await page.getByLabel("Faults").selectOption("flaky");
  await button(page, /Download chapter 2 \(\d+ kB\)/).click();
  await patiently(button(page, "Chapter 2 is downloaded")).toBeDisabled();

  await page.getByLabel("Faults").selectOption("offline");
  await button(page, "Easy").click();
  await button(page, "Back").click();
  await arriveAt(page, "Title");

  await button(page, "Easy").click();
  await button(page, "Retry").waitFor();
  await page.getByLabel("Faults").selectOption("none");
  await page.getByLabel("Link speed").selectOption("15 kB/s");
  await button(page, "Retry").click();
  await arriveAt(page, "forest", "player");
  expect(await countUrchins(page)).toBe(1);

  await button(page, "Clear").click();
  await patiently(button(page, /Download chapter 2/)).toBeEnabled();
});
