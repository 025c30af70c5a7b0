import { expect, test } from "../support/fixtures.js";
import { LEVELS, openHostFeaturesGame, roughly } from "./host-features-game.js";

const GREY = [128, 128, 128];
const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];

test.beforeEach(({ page, server, open }) => openHostFeaturesGame({ page, server, open }));

test("under an octree, frozen meshes or a performance priority, levels, instances and the game's own meshes are drawn, and what has left is not", async ({
  page,
}) => {
  for (const feature of ["an octree", "frozen meshes", "both", "intermediate priority", "aggressive priority"]) {
    const seen = await page.evaluate(async (feature) => {
      const { host, scenes, square, visitAsync, settleAsync, colourAt, drawFrame } = createGame();
      if (feature.endsWith("priority")) host.performancePriority = feature.startsWith("aggressive") ? 2 : 1;
      // Without a sky, a host that does not clear would show the last level.
      host.autoClear = true;
      host.clearColor.set(0, 0, 0, 1);
      await visitAsync("first");
      const own = square("own", BABYLON.Color3.Red());
      const ownInstance = own.createInstance("own instance");
      const before = (side) => {
        const camera = host.activeCamera;
        const atEdge = new BABYLON.Vector3(side * 13 * Math.tan(camera.fov / 2), 0, 10);
        return BABYLON.Vector3.TransformCoordinates(atEdge, camera.getViewMatrix(true).clone().invert());
      };
      const sides = () => [colourAt(0.1), colourAt(0.9)];
      const placeOwn = () => ([own.position, ownInstance.position] = [before(-1), before(1)]);
      placeOwn();
      await settleAsync();
      if (/octree|both/.test(feature)) host.createOrUpdateSelectionOctree().dynamicContent.push(own, ownInstance);
      if (/frozen|both/.test(feature)) await new Promise((resolve) => host.freezeActiveMeshes(false, resolve));
      scenes.onSceneOpenedObservable.add(placeOwn);

      const seen = { levels: [] };
      for (const level of LEVELS) seen.levels.push([(await visitAsync(level)).colour, ...sides(), colourAt()]);
      await visitAsync("file", { loadingScreen: "first" });
      placeOwn();
      seen.afterLoadingScene = colourAt();
      host.activeCamera.position.x += 50;
      seen.outOfViewAtFirst = colourAt();

      host.activeCamera.position.x = 0;
      await scenes.loadAsync("tile");
      seen.added = colourAt();
      await scenes.unloadAsync("tile");
      seen.unloaded = colourAt();
      const instance = await scenes.addressables.instantiateAsync("tile", host);
      await settleAsync();
      seen.instance = colourAt();
      instance.release();
      seen.released = colourAt();
      host.activeCamera.position.x = 300;
      drawFrame();
      return { ...seen, back: colourAt(), isFrozen: host._activeMeshesFrozen };
    }, feature);
    expect.soft({ ...seen, levels: seen.levels.map((colours) => colours.map(roughly)) }, feature).toEqual({
      levels: LEVELS.map(() => [GREY, RED, RED, GREY]),
      ...{ afterLoadingScene: GREY, outOfViewAtFirst: GREY, back: GREY },
      ...{ added: BLUE, unloaded: [0, 0, 0], instance: BLUE, released: [0, 0, 0] },
      isFrozen: /frozen|both/.test(feature),
    });
  }
});

test("a frozen material of the game's is lit by each level's own light", async ({ page }) => {
  const colours = await page.evaluate(async () => {
    const { host, scenes, addCamera, square, visitAsync, settleAsync, colourAt } = createGame();
    host.performancePriority = 1;
    addCamera("own");
    Object.assign(square("own", BABYLON.Color3.Black()).material, {
      disableLighting: false,
      specularColor: BABYLON.Color3.Black(),
    });
    const forward = new BABYLON.Vector3(0, 0, 1);
    scenes.define("red", () => (new BABYLON.DirectionalLight("sun", forward, host).diffuse = BABYLON.Color3.Red()));
    scenes.define(
      "green",
      () => (new BABYLON.HemisphericLight("sky", forward.negate(), host).diffuse = BABYLON.Color3.Green()),
    );
    const colours = [];
    for (const level of ["red", "green", "red"]) {
      await visitAsync(level);
      await settleAsync();
      colours.push(colourAt());
    }
    return colours;
  });
  expect(colours).toEqual([RED, GREEN, RED]);
});

test("a model is drawn at once after a level that owned the environment and the colour grading", async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const { host, scenes, visitAsync, settleAsync } = createGame();
    const level = (await scenes.transitionAsync("first")).getScene();
    host.environmentTexture = level.own(new BABYLON.CubeTexture("green.env", host));
    const grading = host.imageProcessingConfiguration;
    grading.colorGradingTexture = level.own(new BABYLON.Texture("t.png", host));
    await settleAsync();
    return {
      ...(await visitAsync("model")),
      held: [host.environmentTexture, grading.colorGradingTexture].map(Boolean),
    };
  });
  expect({ ...seen, colour: roughly(seen.colour) }).toEqual({ colour: GREY, linked: 0, held: [false, false] });
});

test("a level whose setup makes an octree stays hidden behind a 3D loading scene", async ({ page }) => {
  const colours = await page.evaluate(async () => {
    const { host, scenes, square, visitAsync, settleAsync, colourAt } = createGame();
    const colours = [];
    scenes.define("red", async () => {
      square("red", BABYLON.Color3.Red()).position.z = -1;
      host.createOrUpdateSelectionOctree();
      await settleAsync();
      colours.push(colourAt());
    });
    const { colour } = await visitAsync("red", { loadingScreen: "first" });
    return [...colours, colour];
  });
  expect(colours).toEqual([GREY, RED]);
});
