import { script, withEffects } from "../../../support/editor-project.js";
import { expect, test } from "../../support/fixtures.js";
import { openProject } from "./support.js";

test.describe.configure({ mode: "parallel", timeout: 240_000 });
test.use({ viewport: { width: 160, height: 100 } });

const CATALOG = {
  version: 1,
  entries: ["level", "crate", "wall", "other"].map((address) => ({ address, path: `scene/${address}.babylon` })),
};

async function openGame(fixtures, files = {}) {
  fixtures.server.add({ "catalog.json": CATALOG, "scene/wall.babylon": withEffects({}), ...files });
  await openProject(fixtures);
  await fixtures.page.evaluate(
    () => void (window.scenes = new lib.AdvancedSceneManager(host, optionsFor("catalog.json"))),
  );
}

const KEPT_BY_ENGINE = /^(Program|Shader|engine\.onReleaseEffectsObservable)$/;
const withoutShaders = (counts) =>
  Object.fromEntries(Object.entries(counts).filter(([key]) => !KEPT_BY_ENGINE.test(key)));

test("twenty reloads leave no body, shape, GUI or observer, and nor does leaving", async ({ page, server, open }) => {
  await openGame({ page, server, open });
  const { early, late, outside, stops } = await page.evaluate(async () => {
    const visitAndLeave = async (reloads) => {
      await scenes.transitionAsync("level");
      const inside = [await countsAsync()];
      for (let reload = 0; reload < reloads; reload++)
        inside.push(await scenes.reloadAsync().then(() => countsAsync()));
      calls.length = 0;
      await scenes.transitionAsync("wall");
      return { inside, outside: await countsAsync() };
    };
    await scenes.transitionAsync("wall");
    const before = await countsAsync();
    const [first, second] = [await visitAndLeave(1), await visitAndLeave(20)];
    return {
      early: first.inside[1],
      late: second.inside[20],
      outside: [before, first.outside, second.outside],
      stops: calls,
    };
  });
  expect(early).toMatchObject({ bodies: 5, shapes: 5, layers: 3, spriteManagers: 2, gravity: -50, exposure: 1.4 });
  expect(withoutShaders(late)).toEqual(withoutShaders(early));
  expect(withoutShaders(outside[2])).toEqual(withoutShaders(outside[1]));
  const { bodies, shapes, gravity, exposure, applyByPostProcess, vignetteEnabled, isGraded, scripts, assets, meshes } =
    outside[0];
  expect(outside[2]).toMatchObject({
    bodies,
    shapes,
    gravity,
    exposure,
    applyByPostProcess,
    vignetteEnabled,
    isGraded,
    scripts,
    assets,
    meshes,
  });
  expect([outside[2].layers, outside[2].particleSystems, outside[2].spriteManagers]).toEqual(Array(3).fill(undefined));
  expect(stops.map((call) => call.replace(/crate-\S+/, "crate")).sort()).toEqual(
    ["coin", "crate", "eye", "functions", "player", "scenery", "sun", "twin"].map((name) => `stop ${name}`),
  );
});

test("a held project is quiet, and one that is cancelled has run no script", async ({ page, server, open }) => {
  await openGame({ page, server, open });
  const { before, held, after, calls } = await page.evaluate(async () => {
    await scenes.transitionAsync("wall");
    const before = await countsAsync();
    const operation = scenes.loadAsync("level", { setActive: true, allowSceneActivation: false });
    while (operation.progress < 0.9) await Promise.race([countsAsync(), operation]);
    const held = await countsAsync();
    operation.cancel();
    await operation.catch(() => {});
    return { before, held, after: await countsAsync(), calls: window.calls };
  });
  const seen = ({ meshes, layers, particleSystems, spriteManagers, bodies, gravity, exposure }) => [
    meshes,
    layers,
    particleSystems,
    spriteManagers,
    bodies,
    gravity,
    exposure,
  ];
  expect([seen(held), seen(after), calls]).toEqual([seen(before), seen(before), []]);
  expect([after.onBeforeRenderObservable, after.gpuTextures]).toEqual([
    before.onBeforeRenderObservable,
    before.gpuTextures,
  ]);
});

test("two copies of a level each bind to their own nodes, and effects follow the active one", async ({
  page,
  server,
  open,
}) => {
  await openGame({ page, server, open });
  const seen = await page.evaluate(async () => {
    const levels = [];
    for (const setActive of [true, false]) levels.push((await scenes.loadAsync("level", { setActive })).getScene());
    await countsAsync();
    const isOwn = ({ container }) => {
      const { friend, flag, hum } = TOOLS.getScriptByClassForObject(
        container.meshes.find(({ name }) => name === "player"),
        Player,
      );
      return container.meshes.includes(friend) && container.meshes.includes(flag) && container.sounds.includes(hum);
    };
    const effects = () => levels.map(({ camera }) => camera._postProcesses.filter(Boolean).length);
    const result = { own: levels.map(isOwn), effects: [effects()] };
    scenes.setActiveScene(levels[1]);
    await countsAsync();
    result.effects.push(effects());
    await scenes.unloadAsync(levels[0]);
    const { bodies, exposure, applyByPostProcess } = await countsAsync();
    const guis = host.layers.map(({ texture }) => texture.name).sort();
    return {
      ...result,
      left: {
        bodies,
        guis,
        exposure,
        applyByPostProcess,
        hats: host.meshes.filter(({ name }) => name === "hat").length,
      },
    };
  });
  expect(seen).toEqual({
    own: [true, true],
    effects: [
      [1, 0],
      [0, 1],
    ],
    left: { bodies: 5, guis: ["hud", "menu", "score"], exposure: 1.4, applyByPostProcess: true, hats: 1 },
  });
});

test("a kept node keeps its script, and an instance gets its own", async ({ page, server, open, logs }) => {
  logs.expect("lack the scene's own scripts");
  await openGame({ page, server, open });
  const calls = await page.evaluate(async () => {
    const callsOf = async (work) => {
      window.calls.length = 0;
      await work();
      drawFrame();
      return [...window.calls];
    };
    await scenes.transitionAsync("level").then(drawFrame);
    scenes.dontDestroyOnLoad(host.getMeshByName("twin"));
    const level = (await scenes.transitionAsync("wall")).getScene();
    const kept = await callsOf(() => {});
    host.getMeshByName("twin").dispose();
    let instance;
    const spawned = await callsOf(async () => (instance = await scenes.addressables.instantiateAsync("crate", level)));
    return [kept, spawned, await callsOf(() => instance.release())];
  });
  expect(calls).toEqual([["update twin"], ["new crate", "start crate", "update crate"], ["stop crate"]]);
});

test("a kept node's script keeps its input and its assets, which end with the node", async ({ page, server, open }) => {
  await openGame({ page, server, open });
  const { before, kept, after } = await page.evaluate(async () => {
    const listsAsync = async () => {
      const { meshes, materials, layers, onKeyboardObservable, bodies, shapes, scripts, assets } = await countsAsync();
      return { meshes, materials, layers, onKeyboardObservable, bodies, shapes, scripts, assets };
    };
    await scenes.transitionAsync("level").then(drawFrame);
    await scenes.transitionAsync("wall");
    const before = await listsAsync();
    await scenes.transitionAsync("level").then(drawFrame);
    const player = host.getMeshByName("player");
    const { badge, crate, hud, menu } = TOOLS.getScriptByClassForObject(player, Player);
    scenes.dontDestroyOnLoad(player);
    await scenes.transitionAsync("wall");
    calls.length = 0;
    const { KEYDOWN } = BABYLON.KeyboardEventTypes;
    host.onKeyboardObservable.notifyObservers(new BABYLON.KeyboardInfo(KEYDOWN, new KeyboardEvent("keydown")), KEYDOWN);
    const copy = crate.instantiate();
    const kept = {
      hearsKeys: calls.includes("key"),
      guis: host.layers.map(({ texture }) => [hud, menu].indexOf(texture)),
      hasBadge: badge.isReady(),
      spawned: copy.rootNodes.map((root) => [root.getTotalVertices(), !!root.physicsBody]),
    };
    copy.dispose();
    player.dispose();
    return { before, kept, after: await listsAsync() };
  });
  expect(kept).toEqual({ hearsKeys: true, guis: [0, 1], hasBadge: true, spawned: [[8, true]] });
  expect(after).toEqual(before);
});

test("an instance of a level has its scripts' sounds, and one warning names all that it lacks", async ({
  page,
  server,
  open,
  logs,
}) => {
  logs.expect(/lack its sprites and its rendering effects and the scene's own scripts/);
  // It looks for a sprite.
  logs.expect("scripts/purse.ts", "@spriteFromSpriteManager");
  await openGame({ page, server, open });
  const calls = await page.evaluate(async () => {
    const wall = (await scenes.transitionAsync("wall")).getScene();
    await scenes.addressables.instantiateAsync("level", wall).then(drawFrame);
    return window.calls;
  });
  expect(calls).toContain("found ground hum flag assets/badge.png hud");
});

test("a SceneSwitcher switches between projects and leaves nothing", async ({ page, server, open }) => {
  await openGame({ page, server, open });
  const counts = await page.evaluate(async () => {
    host.dispose();
    const game = new lib.SceneSwitcher(engine, optionsFor("catalog.json"));
    game.onManagerCreatedObservable.add((manager) => enablePhysics(manager.host));
    const draw = () => (engine.beginFrame(), game.render(), engine.endFrame());
    const seen = [];
    for (let visit = 0; visit < 3; visit++) {
      await game.transitionAsync("level");
      seen.push({
        ...(await countsAsync(game.host, draw)),
        hasPipeline: TOOLS.getDefaultRenderingPipeline()?.scene === game.host,
      });
    }
    return seen;
  });
  expect(counts[2]).toMatchObject({ bodies: 5, layers: 3, hasPipeline: true });
  expect(withoutShaders(counts[2])).toEqual(withoutShaders(counts[1]));
});

test("a script that throws is reported by its name, and the others run", async ({ page, server, open, logs }) => {
  logs.allow("scripts/broken.ts");
  const other = withEffects({});
  other.meshes[0].metadata.scripts = [script("broken"), script("plain")];
  await openGame({ page, server, open }, { "scene/other.babylon": other });
  const seen = await page.evaluate(async () => {
    scriptsMap["scripts/broken.ts"] = { onUpdate: () => JSON.parse("{") };
    const errors = [];
    scenes.onErrorObservable.add(({ code, message }) => errors.push(`${code} ${message}`));
    await scenes.transitionAsync("other").then(drawFrame).then(drawFrame);
    return [errors, calls];
  });
  expect(seen).toEqual([
    [expect.stringMatching(/^HANDLER_FAILED .*"scripts\/broken.ts" failed in onUpdate/)],
    ["new wall", "start wall", "update wall", "update wall"],
  ]);
});

test("a script that is not in the map, a missing asset and a cut side file are each named", async ({
  page,
  server,
  open,
  logs,
}) => {
  logs.allow("404");
  const withScript = (entry) => ({ ...withEffects({}), metadata: { scripts: [entry] } });
  await openGame({ page, server, open });
  const failureOf = (address) =>
    page.evaluate(
      (key) =>
        scenes.loadAsync(key).then(
          () => "loaded",
          ({ code, message }) => `${code} ${message}`,
        ),
      address,
    );
  server.add({ "scene/other.babylon": withScript(script("absent")) });
  expect(await failureOf("other")).toMatch(/^MISSING_IMPORT .*the scene names the script "scripts\/absent.ts"/);
  server.add({ "scene/wall.babylon": withScript(script("plain", { rules: ["asset", "assets/absent.json"] })) });
  expect(await failureOf("wall")).toMatch(/^DOWNLOAD_FAILED .*loads without "assets\/absent.json"/);
  server.add({ "scene/level/morphTargets/wide.bin": "short" });
  expect(await failureOf("level")).toMatch(/^INVALID_SCENE .*wide.bin" is cut off/);
});
