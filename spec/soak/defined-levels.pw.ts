import { openGame, STYLES } from "../browser/defined/support.js";
import { expect, test } from "../browser/support/fixtures.js";

test.use({ viewport: { width: 160, height: 100 } });

for (const style of STYLES) {
  test(`20 round trips between two levels of code leave all as after the first, with ${style}`, async ({
    page,
    server,
    open,
  }) => {
    await openGame({ page, server, open }, style);
    const counts = await page.evaluate(async () => {
      const features = Object.values(FEATURES);
      const made = [];
      const setUp = (isOdd) => async (scene) => {
        for (const { setUp } of features.filter((_, at) => at % 2 === Number(isOdd))) await setUp(scene, []);
        scene.assets.instantiate("quad");
        made.push([...scene.host.meshes, ...scene.host.lights].map((node) => new WeakRef(node)));
      };
      const levels = [false, true].map((isOdd) =>
        game.define(`level ${isOdd}`, setUp(isOdd), { assets: ["beep", "quad"] }),
      );
      const loadingScreen = new lib.LoadingScreen({ fadeSeconds: 0, minimumSeconds: 0 });
      const counts = [];
      for (let trip = 0; trip < 21; trip++) {
        counts.push([]);
        for (const level of levels) {
          await game.transitionAsync(level, { loadingScreen });
          counts[trip].push(await countsAsync());
        }
      }
      window.made = made;
      return counts;
    });
    expect(counts[0].flat()).toContainEqual(expect.objectContaining({ bodies: 2, shapes: 2, constraints: 1 }));
    // In the first level of all, Babylon has not yet made the second level's shaders and once-only textures.
    expect([counts[20][0], counts[20][1]]).toEqual([counts[1][0], counts[0][1]]);
    await page.requestGC();
    // Babylon's engine remembers the last of each thing that it bound, so the last levels are not asked.
    const alive = await page.evaluate(() =>
      made
        .slice(2, -3)
        .flat()
        .flatMap((node) => node.deref()?.name ?? []),
    );
    expect(alive).toEqual([]);
  });
}

test("a screen lifts with a warning when something of a setup never becomes ready", async ({
  page,
  server,
  open,
  logs,
}) => {
  await openGame({ page, server, open }, STYLES[0]);
  server.misbehave("green.png", { until: new Promise(() => {}) });
  logs.expect('"stuck" is shown although the sprite manager "leaves" is not ready');
  const result = await page.evaluate(async () => {
    const codes = [];
    game.onWarningObservable.add(({ code }) => codes.push(code));
    await game.transitionAsync(game.define("stuck", FEATURES.sprites.setUp), {
      loadingScreen: new lib.LoadingScreen(),
    });
    return [codes, game.isTransitioning, game.getActiveScene().name];
  });
  expect(result).toEqual([["INVALID_SCENE"], false, "stuck"]);
});
