import { EFFECTS, withEffects } from "../../../support/editor-project.js";
import { quarters } from "../../../support/gltf-builder.js";
import { ktx } from "../../../support/media-files.js";
import { png } from "../../../support/scene-files.js";
import { hue } from "../../formats/support.js";
import { expect, test } from "../../support/fixtures.js";
import { SMALL_PICTURE } from "../../support/pictures.js";
import { expectSameAsLoadScene, openProject } from "./support.js";

test.use({ viewport: SMALL_PICTURE });
test.describe.configure({ mode: "parallel", timeout: 240_000 });

test("a project with one of everything plays as under loadScene", async ({ page, server, open }) => {
  const played = await expectSameAsLoadScene({ page, server, open }, "project", { file: "level.babylon" });
  expect(played).toMatchObject({
    gravity: [0, -50, 0],
    frozen: ["wall"],
    guis: ["hud", "menu", "score"],
    particles: [[true, "chimney", true, 100]],
  });
  expect(played.bodies.map(({ name }) => name)).toEqual(["crate", "ground", "hat", "player", "twin"]);
  expect(played.calls).toEqual(
    expect.arrayContaining([
      "has a body of mass 3",
      "values 3 Ann 1,0,1 1,2,3 3",
      "found ground hum flag assets/badge.png hud",
      "purse has coin",
      "start coin",
    ]),
  );
});

for (const [name, settings] of Object.entries(EFFECTS)) {
  test(`${name} looks as under loadScene, and reloads leave nothing`, async ({ page, server, open }) => {
    server.add({ "scene/effect.babylon": withEffects({ [name]: settings }) });
    const { effects } = await expectSameAsLoadScene({ page, server, open }, name, { file: "effect.babylon" });
    expect(effects.length).toBeGreaterThan(0);
    const counts = await page.evaluate(async () => {
      const seen = [];
      for (let round = 0; round < 3; round++) seen.push(await scenes.reloadAsync().then(() => countsAsync()));
      await scenes.transitionAsync(scenes.define("empty", () => {}));
      await countsAsync();
      return [seen[1], seen[2], host.activeCamera._postProcesses.filter(Boolean).length];
    });
    expect(counts).toEqual([counts[0], counts[0], 0]);
  });
}

test.describe("smaller and compressed copies", () => {
  const files = {
    "scene/wall.babylon": withEffects({}),
    "scene/assets/tiles.png": quarters(),
    "scene/assets/tiles_4_4.png": png([255, 0, 0]),
    "scene/assets/tiles_2_2.png": png([0, 255, 0]),
    "scene/assets/tiles_2_2-dxt.ktx": ktx([0, 0, 255]),
  };
  const CASES = [
    ["medium", false, "r"],
    ["very-low", false, "g"],
    ["low", true, "b"],
  ] as const;
  for (const [quality, compressed, colour] of CASES) {
    test(`${quality} quality, compressed: ${compressed}`, async ({ page, server, open }) => {
      server.add(files);
      const options = { file: "wall.babylon", options: { quality }, gameOptions: { compressed }, isPlain: true };
      await expectSameAsLoadScene({ page, server, open }, `${quality} copy`, options);
      expect([hue(await page.evaluate(() => colourAt())), server.requestsFor("scene/assets/tiles.png")]).toEqual([
        colour,
        [],
      ]);
    });
  }

  test("a smaller shadow map is made, and a texture that has no copy is read as it is", async ({
    page,
    server,
    open,
    logs,
  }) => {
    logs.expect(/404.*_2_2\.png/);
    await openProject({ page, server, open });
    const { shadows } = await page.evaluate(() =>
      loadThrough.us(`${origin}/scene/`, "level.babylon", { quality: "low" }).then(playAsync),
    );
    expect([shadows[0][0], server.requestsFor("scene/assets/tiles.png").length]).toEqual([128, 1]);
  });
});
