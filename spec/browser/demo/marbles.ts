// What a test does and sees on the page of Sky Marbles.
import { patiently } from "./patiently.js";

/** Notes each of the game's sounds that Web Audio starts aloud. Their lengths tell them apart. */
export const listen = (page) =>
  page.addInitScript(() => {
    window.heard = [];
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (...times) {
      const isAloud = this.context.state === "running" && this.buffer.getChannelData(0).some((level) => level > 0.1);
      if (isAloud) heard.push(audio.sounds.find(({ buffer }) => buffer.duration === this.buffer.duration).name);
      start.apply(this, times);
    };
  });

export const takeHeard = (page) => page.evaluate(() => heard.splice(0));

/** What is alive in the engine, in Havok's memory and in the audio engine. */
export const census = (page) =>
  page.evaluate(() => {
    const [bodies, shapes, constraints] = havok.HP_GetStatistics()[1];
    return { scenes: game.engine.scenes.length, bodies, shapes, constraints, sounds: audio.sounds.length };
  });

/** The names of the meshes in every host but the one on show. */
export const unseenNames = (page) =>
  page.evaluate(() =>
    game.engine.scenes.filter((host) => host !== game.host).flatMap(({ meshes }) => meshes.map(({ name }) => name)),
  );

/** Where Havok itself has the marble. */
export const bodyPosition = (page) =>
  page.evaluate(() => {
    const { physicsBody } = game.host.getMeshByName("marble").parent;
    const [x, y, z] = havok.HP_Body_GetPosition(physicsBody._pluginData.hpBodyId)[1];
    return { x, y, z };
  });

export async function arriveAt(page, name) {
  const shown = () => page.evaluate(() => window.game?.isTransitioning === false && game.manager.getActiveScene().name);
  await patiently.poll(shown).toBe(name);
}

/** Clicks a button of the GUI, once a frame has laid it out. */
export async function click(page, name) {
  const point = await page.evaluate(async (name) => {
    await new Promise((resolve) => game.host.onAfterRenderObservable.addOnce(resolve));
    const screen = game.host.getTextureByName("screen");
    const { centerX, centerY } = screen.getControlByName(name);
    const scale = innerWidth / screen.getSize().width;
    return [centerX * scale, centerY * scale];
  }, name);
  await page.mouse.click(...point);
}

/** Holds keys down until the HUD's title and status match. */
export async function rollUntil(page, keys, pattern) {
  const readHud = () =>
    page.evaluate(() =>
      ["title", "status"].map((name) => game.host.getTextureByName("screen").getControlByName(name).text).join(" "),
    );
  for (const key of keys) await page.keyboard.down(key);
  await patiently.poll(readHud, { intervals: [100] }).toMatch(pattern);
  for (const key of keys) await page.keyboard.up(key);
}
