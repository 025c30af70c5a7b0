// What a test does and sees on the page of Gem Isles.
import { patiently } from "./patiently.js";

const loadedScenes = (page) =>
  page.evaluate(() =>
    scenes
      .getLoadedScenes()
      .map(({ name }) => name)
      .sort(),
  );
export const playerPosition = (page) =>
  page.evaluate(() => scenes.host.getTransformNodeByName("player").position.asArray());
export const countUrchins = (page) =>
  page.evaluate(() => scenes.host.transformNodes.filter(({ name }) => name === "urchin").length);

/** Waits until just these scenes are loaded and no screen covers them. */
export async function arriveAt(page, ...names) {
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

export async function finishLevel(page) {
  for (const gem of [0, 1, 2, 3]) {
    await tapAt(page, `gem-${gem}`);
    await patiently(page.locator("#goal")).toHaveText(
      gem < 3 ? new RegExp(`[1-${3 - gem}] to find`) : "The gate is open",
    );
  }
  await tapAt(page, "gate");
}
