import { expect, test } from "../support/fixtures.js";
import { LEVELS, openHostFeaturesGame, roughly } from "./host-features-game.js";

const GREY = [128, 128, 128];
/** Grey at an exposure of 2. */
const BRIGHT = [176, 176, 176];
const RED = [128, 0, 0];

const withRoughColour = (visit) => ({ ...visit, colour: roughly(visit.colour) });

test.beforeEach(async ({ page, server, open }) => {
  await openHostFeaturesGame({ page, server, open });
  await page.evaluate(() => {
    BABYLON.Effect.ShadersStore.redFragmentShader = `varying vec2 vUV; uniform sampler2D textureSampler;
      void main() { gl_FragColor = vec4(texture2D(textureSampler, vUV).r, 0., 0., 1.); }`;
    window.keepRed = (camera) => new BABYLON.PostProcess("red", "red", [], [], 1, camera, 1, game.engine);
    window.effectsOn = (camera) => camera._postProcesses.filter(Boolean).map(({ name }) => name);
  });
});

test("a default pipeline goes to each level's camera, whenever it was made and whoever moves it", async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const make = () => Object.assign(new BABYLON.DefaultRenderingPipeline("p", true, game.host), { fxaaEnabled: true });
    const onEachScene = (move) => {
      let old = game.addCamera("own");
      const pipeline = make();
      game.scenes.onActiveSceneChangedObservable.add(({ current }) => {
        if (!current?.camera) return;
        move(pipeline, old, current.camera);
        old = current.camera;
      });
    };
    const games = {
      "before any camera": make,
      "on the game's camera": () => [game.addCamera("own"), make()],
      "on the first level's camera": async () => [await game.scenes.transitionAsync("first"), make()],
      "added by the game": () => onEachScene((pipeline, _, next) => pipeline.addCamera(next)),
      "moved by the game": () =>
        onEachScene((pipeline, old, next) => [pipeline.addCamera(next), pipeline.removeCamera(old)]),
    };
    const seen = {};
    for (const [name, start] of Object.entries(games)) {
      const { host, visitAsync, settleAsync } = createGame();
      host.imageProcessingConfiguration.exposure = 2;
      await start();
      await visitAsync("first");
      await settleAsync();
      seen[name] = [];
      for (const level of [...LEVELS, "first"]) {
        seen[name].push({ level, ...(await visitAsync(level)), effects: effectsOn(host.activeCamera) });
      }
    }
    return seen;
  });
  const right = [...LEVELS, "first"].map((level) => ({
    level,
    colour: BRIGHT,
    linked: 0,
    effects: ["imageProcessing", "fxaa"],
  }));
  for (const [name, visits] of Object.entries(seen)) {
    expect.soft(visits.map(withRoughColour), name).toEqual(right);
  }
});

test("other pipelines and plain post-processes go along in their order, and leave nothing behind", async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const effects = {
      SSAO2: (host, camera) => new BABYLON.SSAO2RenderingPipeline("ssao", host, 1, [camera]),
      "SSAO2 with a geometry buffer": (host, camera) =>
        new BABYLON.SSAO2RenderingPipeline("ssao", host, 1, [camera], true),
      SSR: (host, camera) =>
        Object.assign(new BABYLON.SSRRenderingPipeline("ssr", host, [camera]), {
          enableAutomaticThicknessComputation: true,
        }),
      TAA: (host, camera) => new BABYLON.TAARenderingPipeline("taa", host, [camera]),
      "depth of field": (host) =>
        Object.assign(new BABYLON.DefaultRenderingPipeline("p", true, host), { depthOfFieldEnabled: true }),
      "image processing": (_, camera) => new BABYLON.ImageProcessingPostProcess("grade", 1, camera),
    };
    const seen = {};
    for (const [name, make] of Object.entries(effects)) {
      const { host, engine, addCamera, visitAsync, settleAsync, colourAt } = createGame();
      const own = addCamera("own");
      make(host, own);
      keepRed(own);
      const order = effectsOn(own).join();
      const counts = () =>
        [
          host.textures.filter((each) => each.isRenderTarget).length,
          engine.postProcesses.length,
          host.postProcesses.length,
        ].join();
      await visitAsync("first");
      await settleAsync();
      const before = counts();
      seen[name] = [];
      for (const level of LEVELS) {
        await visitAsync(level);
        await settleAsync();
        const isAsBefore = effectsOn(host.activeCamera).join() === order && counts() === before;
        seen[name].push({ colour: colourAt(), isAsBefore });
      }
      await game.scenes.unloadAllAsync();
      seen[name].push({ colour: [128, 0, 0], isAsBefore: effectsOn(own).join() === order });
    }
    return seen;
  });
  for (const [name, visits] of Object.entries(seen)) {
    const right = Array(LEVELS.length + 1).fill({ colour: RED, isAsBefore: true });
    expect.soft(visits.map(withRoughColour), name).toEqual(right);
  }
});

test("a level's own pipeline ends with it, and the next level is compiled for its absence", async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const { host, scenes, visitAsync, settleAsync, colourAt } = createGame();
    class WithPipeline extends lib.SceneHandler {
      setupScene() {
        this.loadedScene.own(new BABYLON.DefaultRenderingPipeline("p", true, host, [this.loadedScene.camera]));
        keepRed(this.loadedScene.camera);
      }
    }
    scenes.handlers.register("first", WithPipeline);
    await visitAsync("first");
    await settleAsync();
    const own = colourAt();
    const { colour, linked } = await visitAsync("model");
    const left = [host.postProcesses, host.getEngine().postProcesses].flat().length;
    await visitAsync("first");
    await scenes.loadAsync("file", { setActive: true });
    await settleAsync();
    return { colours: [own, colour, colourAt()], linked, left };
  });
  expect({ ...seen, colours: seen.colours.map(roughly) }).toEqual({ colours: [RED, GREY, GREY], linked: 0, left: 0 });
});

test("a pipeline is on a 3D loading scene's camera, and then on the one that the setup makes", async ({ page }) => {
  const colours = await page.evaluate(async () => {
    const { host, scenes, addCamera, visitAsync, settleAsync, colourAt } = createGame();
    addCamera("own");
    new BABYLON.DefaultRenderingPipeline("p", true, host);
    keepRed(host.activeCamera);
    await visitAsync("first");
    await settleAsync();
    const colours = [];
    scenes.onSceneOpenedObservable.add(({ name }) => name === "code" && colours.push(colourAt()));
    const { colour } = await visitAsync("code", { loadingScreen: "file" });
    return [...colours, colour];
  });
  expect(colours.map(roughly)).toEqual([RED, RED]);
});

test("each level's camera takes the last one's place beside a minimap", async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const { host, addCamera, square, visitAsync, settleAsync, colourAt } = createGame();
    await visitAsync("first");
    const minimap = addCamera("minimap", 900);
    minimap.viewport = new BABYLON.Viewport(0.75, 0.75, 0.25, 0.25);
    square("map", BABYLON.Color3.Green()).position.x = 900;
    host.activeCameras = [host.activeCamera, minimap];
    await settleAsync();
    const seen = [];
    for (const options of [{}, { loadingScreen: "first" }, { unloadFirst: true }]) {
      for (const level of LEVELS)
        seen.push([(await visitAsync(level, options)).colour, colourAt(0.87, 0.87), host.activeCameras.length]);
    }
    return seen;
  });
  expect(seen.map(([main, ...rest]) => [roughly(main), ...rest])).toEqual(Array(9).fill([GREY, [0, 255, 0], 2]));
});

test("a pipeline that is switched off during a swap comes on for the new camera", async ({ page }) => {
  const effects = await page.evaluate(async () => {
    const { host, addCamera, visitAsync } = createGame();
    const pipeline = new BABYLON.TAARenderingPipeline("taa", host, [addCamera("own")]);
    pipeline.isEnabled = false;
    await visitAsync("first");
    const whileOff = effectsOn(host.activeCamera);
    pipeline.isEnabled = true;
    return [whileOff, effectsOn(host.activeCamera)];
  });
  expect(effects).toEqual([[], ["TAA", "TAAPass"]]);
});

test("the audio listener goes to each level's camera", async ({ page }) => {
  const isOnCamera = await page.evaluate(async () => {
    const { host, visitAsync } = createGame();
    const { listener } = await BABYLON.CreateAudioEngineAsync({ disableDefaultUI: true });
    await visitAsync("first");
    listener.attach(host.activeCamera);
    const seen = [];
    for (const level of LEVELS)
      seen.push(await visitAsync(level).then(() => listener.attachedNode === host.activeCamera));
    return seen;
  });
  expect(isOnCamera).toEqual([true, true, true]);
});

test("a frame graph draws each level through that level's camera", async ({ page, logs }) => {
  logs.expect(/frame graph were unfrozen/);
  const colours = await page.evaluate(async () => {
    const { host, visitAsync, settleAsync, colourAt, drawFrame } = createGame();
    await visitAsync("first");
    const graph = new BABYLON.FrameGraph(host);
    const clear = new BABYLON.FrameGraphClearTextureTask("clear", graph);
    const objects = new BABYLON.FrameGraphObjectRendererTask("objects", graph, host);
    clear.clearDepth = true;
    clear.targetTexture = BABYLON.backbufferColorTextureHandle;
    clear.depthTexture = BABYLON.backbufferDepthStencilTextureHandle;
    objects.targetTexture = clear.outputTexture;
    objects.depthTexture = clear.outputDepthTexture;
    objects.objectList = { meshes: host.meshes, particleSystems: host.particleSystems };
    objects.camera = host.activeCamera;
    graph.addTask(clear);
    graph.addTask(objects);
    await graph.buildAsync();
    host.frameGraph = graph;
    drawFrame();
    await new Promise((resolve) => host.freezeActiveMeshes(false, resolve));
    const colours = [];
    for (const level of LEVELS) {
      await visitAsync(level);
      await settleAsync();
      colours.push(colourAt());
    }
    return colours;
  });
  expect(colours.map(roughly)).toEqual([GREY, GREY, GREY]);
});
