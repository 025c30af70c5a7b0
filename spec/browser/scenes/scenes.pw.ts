import { level, material, mesh, png } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";

const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];

/** A level whose quad has one colour under any light. */
const glowing = (name, more = {}) =>
  level(name, {
    materials: [material(`${name}-material`, { disableLighting: true, emissiveTexture: { name: `${name}.png` } })],
    ...more,
  });

const FILES = {
  "catalog.json": {
    version: 1,
    buildScenes: ["red.babylon", "green.babylon", "blue.babylon", "far.babylon"],
  },
  "red.babylon": glowing("red"),
  "green.babylon": glowing("green", { clearColor: [0, 0, 0], fogMode: 3, fogStart: 100, fogEnd: 200 }),
  // The loading scene. Its quad is behind those of the levels, so they would hide it if they were drawn.
  "blue.babylon": glowing("blue", {
    clearColor: [1, 1, 1],
    meshes: [mesh("blue-mesh", { materialId: "blue-material", position: [0, 0, 1] })],
  }),
  "far.babylon": glowing("green", {
    cameras: [],
    meshes: [mesh("far-mesh", { materialId: "green-material", position: [900, -70, 40] })],
  }),
  "red.png": png(RED),
  "green.png": png(GREEN),
  "blue.png": png(BLUE),
};

test.beforeEach(async ({ server, open, page }) => {
  server.add(FILES);
  await open();
  await page.evaluate(() => {
    window.createGame = () => {
      const game = createHost();
      const scenes = new lib.AdvancedSceneManager(game.host, { catalog: "catalog.json" });
      const errors = [];
      scenes.onErrorObservable.add((error) => errors.push(error.message));
      return { ...game, scenes, errors };
    };
    window.nextEvent = (observable) => new Promise((resolve) => observable.addOnce(resolve));
  });
});

test("a 3D loading scene is seen alone, through its own camera, until its end gate opens", async ({ page }) => {
  await page.evaluate(async () => {
    window.game = createGame();
    window.behavior = new lib.LoadingBehavior({ waitForScriptedStart: true, waitForScriptedEnd: true });
    const { scenes } = game;
    class Spinner extends lib.SceneHandler {
      loadingBehavior = behavior;
    }
    class Green extends lib.SceneHandler {
      setupScene() {
        this.loadedScene.own(this.loadedScene.container.meshes[0].clone("made in code"));
      }
    }
    scenes.handlers.register("blue", Spinner);
    scenes.handlers.register("green", Green);
    await scenes.loadAsync("red", { setActive: true });
    const opened = nextEvent(scenes.onSceneOpenedObservable);
    window.transition = scenes.transitionAsync("green", { loadingScreen: "blue" });
    await opened;
  });
  const look = () => page.evaluate(() => [game.colourAt(), game.colourAt(0.02), game.host.activeCamera.name]);
  const loadingScene = [BLUE, [255, 255, 255], "blue-camera"];
  expect(await look()).toEqual(loadingScene);

  await page.evaluate(
    () => (behavior.progress.startTransition(), nextEvent(behavior.progress.onLoadingCompletedObservable)),
  );
  expect(await look()).toEqual(loadingScene);

  await page.evaluate(async () => void (behavior.progress.endTransition(), await transition));
  expect(await look()).toEqual([GREEN, [0, 0, 0], "green-camera"]);
});

test("no frame of a transition without a screen shows a gap, and a held scene is whole in the next", async ({
  page,
}) => {
  const seen = await page.evaluate(async () => {
    const { scenes, colourAt, webGl } = createGame();
    colourAt();
    await scenes.loadAsync("red", { setActive: true });
    const colours = new Set();
    for (const transition = scenes.transitionAsync("green"); !transition.isDone;) {
      colours.add(colourAt().join());
      await new Promise((resolve) => setTimeout(resolve));
    }
    colours.add(colourAt().join());

    const held = scenes.loadAsync("red", { allowSceneActivation: false, setActive: true });
    await scenes.unloadAllAsync();
    while (held.status !== "held") await new Promise((resolve) => setTimeout(resolve));
    const linked = webGl.totals.linkProgram;
    held.allowSceneActivation = true;
    await new Promise(requestAnimationFrame);
    return { colours: [...colours], held: colourAt(), linked: webGl.totals.linkProgram - linked };
  });
  expect(seen).toEqual({ colours: [RED.join(), GREEN.join()], held: RED, linked: 0 });
});

test("a scene without a camera is in view in its first frame", async ({ page }) => {
  const colour = await page.evaluate(async () => {
    const { scenes, colourAt } = createGame();
    await scenes.loadAsync("far", { setActive: true });
    return colourAt();
  });
  expect(colour).toEqual(GREEN);
});

test("in a hidden tab, transitions end and their screens go without one animation frame", async ({ page }) => {
  const outcome = await page.evaluate(async () => {
    const withheld = [];
    window.requestAnimationFrame = (callback) => withheld.push(callback);
    Object.defineProperties(document, { hidden: { value: true }, visibilityState: { value: "hidden" } });
    const { scenes, engine, host, colourAt } = createGame();
    engine.runRenderLoop(() => host.render());
    await scenes.transitionAsync("red", { loadingScreen: new lib.LoadingScreen() });
    await scenes.transitionAsync("green", { loadingScreen: "blue" });
    return { frames: host.getFrameId(), loopIsWaiting: withheld.length > 0, colour: colourAt() };
  });
  expect(outcome).toEqual({ frames: 0, loopIsWaiting: true, colour: GREEN });
  await expect(page.getByRole("progressbar")).toHaveCount(0);
});

test("two transitions, each with a LoadingScreen of its own, show one", async ({ page, server }) => {
  const release = server.hold("green.png");
  await page.evaluate(async () => {
    const { scenes } = createGame();
    const travel = (to) => scenes.transitionAsync(to, { loadingScreen: new lib.LoadingScreen() });
    const first = travel("red");
    window.last = travel("green");
    await first;
  });
  await expect.poll(() => server.requestsFor("green.png").length).toBe(1);
  await expect(page.getByRole("progressbar")).toHaveCount(1);
  release();
  await page.evaluate(async () => void (await last));
  expect(await page.getByRole("progressbar").count()).toBe(0);
});

test("two engines on one page load the same files and do not touch each other", async ({ page }) => {
  const colours = await page.evaluate(async () => {
    const [first, second] = [createGame(), createGame()];
    await Promise.all([first, second].map(({ scenes }) => scenes.transitionAsync("red", { loadingScreen: "blue" })));
    const both = [first.colourAt(), second.colourAt()];
    const travelling = first.scenes.transitionAsync("green");
    await nextEvent(first.scenes.onSceneLoadingObservable);
    second.engine.dispose();
    await travelling;
    return [...both, first.colourAt(), first.errors];
  });
  expect(colours).toEqual([RED, RED, GREEN, []]);
});

for (const victim of ["host", "engine"]) {
  test(`the ${victim} can be disposed at each phase of a transition`, async ({ page }) => {
    const phases = [
      "call",
      "Loading",
      "download",
      "build",
      "ready",
      "Unloading",
      "Unloaded",
      "Loaded",
      "setup",
      "Opened",
    ];
    for (const [index, phase] of phases.entries()) {
      const outcome = await page.evaluate(
        async ({ victim, phase, isDom }) => {
          const game = createGame();
          const { scenes, host, engine } = game;
          const reach = (reached) => reached === phase && !host.isDisposed && game[victim].dispose();
          class Green extends lib.SceneHandler {
            async setupScene() {
              await new Promise((resolve) => setTimeout(resolve));
              reach("setup");
            }
          }
          scenes.handlers.register("green", Green);
          await scenes.loadAsync("red", { setActive: true });
          for (const event of ["Loading", "Unloading", "Unloaded", "Loaded", "Opened"]) {
            scenes[`onScene${event}Observable`].add(
              ({ name, reference }) => (name ?? reference) !== "blue" && reach(event),
            );
          }
          const transition = scenes.transitionAsync("green", {
            loadingScreen: isDom ? new lib.LoadingScreen({ fadeSeconds: 0 }) : "blue",
            onProgress: (value) => reach(value === 1 ? "ready" : value > 0.9 ? "build" : "download"),
          });
          reach("call");
          const error = await transition.catch((error) => error);
          // Work that was under way must have its chance to add something.
          await new Promise((resolve) => setTimeout(resolve, 50));
          const left = [host.meshes, host.materials, host.textures, host.geometries].flat().length;
          engine.dispose();
          game.canvas.remove();
          return { phase, error: error.name, left, count: scenes.totalSceneCount, errors: game.errors };
        },
        { victim, phase, isDom: (index % 2 === 0) === (victim === "host") },
      );
      expect(outcome).toEqual({ phase, error: "AbortError", left: 0, count: 0, errors: [] });
      await expect(page.getByRole("progressbar")).toHaveCount(0);
    }
  });
}
