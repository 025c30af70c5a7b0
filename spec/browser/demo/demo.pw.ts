// Both demos are tested in one file, so that one worker builds them once.
import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import { test as base, expect } from "../support/fixtures.js";
import { buildDemo } from "./build-demo.js";
import { arriveAt, countUrchins, finishLevel, playerPosition } from "./gem-isles.js";
import * as marbles from "./marbles.js";
import { patiently } from "./patiently.js";

const test = base.extend({
  /** The folder that webpack has built both demos into. */
  demo: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use, { project, workerIndex }) => use(await buildDemo(`${project.outputDir}/demo-${workerIndex}`)),
    { scope: "worker", timeout: 300_000 },
  ],
});

test.describe.configure({ timeout: 300_000 });
// Few pixels, because the frames are drawn in software.
test.use({ viewport: { width: 900, height: 560 }, deviceScaleFactor: 0.5, hasTouch: true });

const button = (page, name) => page.getByRole("button", { name });

test.describe("Gem Isles", () => {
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
      const observer = scenes.host.onAfterRenderObservable.add((host) => {
        const loading = scenes.getLoadedScenes().find(({ name }) => name === "Loading");
        if (loading?.camera !== host.activeCamera) return;
        seen.frames++;
        host.getActiveMeshes().forEach((mesh) => loading.container.meshes.includes(mesh) || seen.names.add(mesh.name));
      });
      // Otherwise it would end with the active level.
      scenes.dontDestroyOnLoad(observer);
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

    await button(page, "Pause").click();
    await button(page, "Quit").click();
    await arriveAt(page, "Title");
    expect(await page.evaluate(() => scenes.updater.paused)).toBe(false);
  });
});

test.describe("Sky Marbles", () => {
  test.use({ viewport: { width: 480, height: 300 }, deviceScaleFactor: 0.5 });

  test("it plays through by mouse and keyboard, and leaves nothing behind", async ({ page, server, demo, logs }) => {
    // Havok logs an error unless its file comes with this type.
    await marbles.listen(page);
    await page.goto(`${server.mount("", demo).url}marbles/index.html`);
    await marbles.arriveAt(page, "menu");
    const atMenu = await marbles.census(page);
    expect(atMenu).toMatchObject({ scenes: 1, sounds: 0 });

    await test.step("a missing file brings Retry", async () => {
      logs.expect(/error: .*404/);
      const { files } = JSON.parse(await readFile(path.join(demo, "marbles/content/catalog.json"), "utf8"));
      const mend = server.misbehave(`marbles/content/${files["sounds/star.wav"].url}`, { status: 404 });
      await marbles.click(page, "Play");
      await button(page, "Retry").waitFor();
      mend();
      await button(page, "Retry").click();
      await marbles.arriveAt(page, "garden");
    });

    await patiently.poll(() => marbles.unseenNames(page), "the next level is built meanwhile").toContain("crate");
    const unseenHost = await page.evaluate(() => game.engine.scenes.find((host) => host !== game.host).uid);
    const inGarden = await marbles.census(page);
    for (const kind of ["bodies", "shapes", "sounds"]) expect(inGarden[kind], kind).toBeGreaterThan(atMenu[kind]);

    // Each leg leans on a hedge and ends in a corner, so it does not matter how long its keys stay down.
    const start = await marbles.bodyPosition(page);
    await marbles.rollUntil(page, ["ArrowRight", "ArrowDown"], /Stars left 2/);
    expect((await marbles.bodyPosition(page)).x - start.x, "how far Havok has rolled it").toBeGreaterThan(10);
    await marbles.rollUntil(page, ["ArrowRight", "ArrowUp"], /Stars left 1/);
    await marbles.rollUntil(page, ["ArrowLeft", "ArrowUp"], /Well rolled!.*Stars left 0 .* Falls 0/);
    expect(await marbles.takeHeard(page)).toEqual([...Array(4).fill("sounds/star"), "sounds/finish"]);

    await marbles.click(page, "Continue");
    await marbles.arriveAt(page, "bridges");
    expect(await page.evaluate(() => game.host.uid), "the level that was built ahead").toBe(unseenHost);
    await marbles.rollUntil(page, ["KeyW"], /Falls 1/);
    await marbles.rollUntil(page, ["KeyA", "KeyS"], /Stars left 3/);
    await marbles.rollUntil(page, ["KeyA", "KeyW"], /Stars left 1/);
    await marbles.rollUntil(page, ["KeyD", "KeyW"], /Well rolled!.*Stars left 0 .* Falls 1/);
    expect(await marbles.takeHeard(page)).toEqual(["sounds/fall", ...Array(5).fill("sounds/star"), "sounds/finish"]);

    await marbles.click(page, "Continue");
    await marbles.arriveAt(page, "menu");
    expect(await marbles.census(page)).toEqual(atMenu);

    await test.step("Escape also drops the level that was built ahead", async () => {
      await marbles.click(page, "Play");
      await marbles.arriveAt(page, "garden");
      await patiently.poll(() => marbles.unseenNames(page)).toContain("crate");
      await page.keyboard.press("Escape");
      await marbles.arriveAt(page, "menu");
      expect(await marbles.census(page)).toEqual(atMenu);
    });

    await page.getByRole("link", { name: "Gem Isles" }).click();
    await patiently(page.getByRole("link", { name: "Sky Marbles" })).toHaveAttribute("href", "marbles/");
  });

  test("its source cleans nothing up by hand", async () => {
    const folder = path.join(import.meta.dirname, "../../../demo/marbles/src");
    const files = await readdir(folder);
    expect(files).toContain("level.ts");
    for (const file of files) {
      expect(await readFile(path.join(folder, file), "utf8"), file).not.toMatch(/\b(own|dispose|release|remove\w*)\(/);
    }
  });
});
