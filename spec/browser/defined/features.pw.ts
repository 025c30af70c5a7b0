import { expect, test } from "../support/fixtures.js";
import { openGame, STYLES } from "./support.js";

test.use({ viewport: { width: 160, height: 100 } });

/** The lists in which nothing of a level may stay. Others hold what Babylon makes once for the host. */
const OF_LEVELS =
  /^(meshes|transformNodes|lights|cameras|layers|effectLayers|particleSystems|spriteManagers|animat\w+|actionManagers|postProcesses|geometries|sounds|audioNodes|customRenderTargets|bodies|shapes|constraints|on(Pre)?(Pointer|Keyboard)Observable)$/;

const ofLevels = (counts) => Object.fromEntries(Object.entries(counts).filter(([key]) => OF_LEVELS.test(key)));

for (const style of STYLES) {
  test(`each feature works in two levels in a row, and leaves nothing, with ${style}`, async ({
    page,
    server,
    open,
  }) => {
    test.slow();
    await openGame({ page, server, open }, style);
    const blank = await page.evaluate(async () => {
      game.define("blank", () => {});
      await game.transitionAsync("blank");
      return { counts: await countsAsync(), colour: colourAt() };
    });
    const names = await page.evaluate(() => Object.keys(FEATURES));
    for (const name of names) {
      const seen = await page.evaluate(async (name) => {
        const { setUp, check, expected, assets } = FEATURES[name];
        const log = [];
        const [first, second] = [1, 2].map((at) =>
          game.define(`${name} ${at}`, (scene) => setUp(scene, log), { assets }),
        );
        const results = [];
        const counts = [];
        for (let round = 0; round < 2; round++) {
          for (const level of [first, second]) {
            await game.transitionAsync(level);
            results.push(await check(game.host, log));
          }
          await game.transitionAsync("blank");
          counts.push(await countsAsync());
        }
        return { expected, results, counts, colour: colourAt() };
      }, name);
      expect.soft(seen.results, `${name} works`).toEqual(Array(4).fill(seen.expected));
      expect.soft(seen.counts[1], `${name} leaves no more after a second round`).toEqual(seen.counts[0]);
      expect.soft(ofLevels(seen.counts[1]), `${name} leaves nothing`).toEqual(ofLevels(blank.counts));
      expect.soft(seen.colour, `${name} leaves no trace in the picture`).toEqual(blank.colour);
    }
  });
}
