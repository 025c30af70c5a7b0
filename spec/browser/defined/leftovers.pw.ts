// What a level leaves that only a GPU or an audio device shows. spec/defined/leftovers.spec.ts has the rest.
import { expect, test } from "../support/fixtures.js";
import { material, mesh } from "../../support/scene-files.js";
import { openGame, STYLES } from "./support.js";

test.use({ viewport: { width: 160, height: 100 } });

/** Gives the page `EFFECTS`, a `plain` level of 20 meshes, and `costAsync()` for the level on show. */
function prepareEffects() {
  const { host } = game;
  const camera = eye(host);
  window.EFFECTS = {
    "ambient occlusion": () => new BABYLON.SSAO2RenderingPipeline("occlusion", host, 0.25, [camera]),
    "ambient occlusion from a geometry buffer": () =>
      new BABYLON.SSAO2RenderingPipeline("occlusion", host, 0.25, [camera], true),
    "motion blur": () => new BABYLON.MotionBlurPostProcess("blur", host, 1, camera),
    "depth of field": () =>
      Object.assign(new BABYLON.DefaultRenderingPipeline("look", true, host, [camera]), { depthOfFieldEnabled: true }),
    "a depth renderer": () => host.enableDepthRenderer(camera),
    "a geometry buffer": () => host.enableGeometryBufferRenderer(),
    "order-independent transparency": () => {
      host.useOrderIndependentTransparency = true;
      glowingBox(host).material.alpha = 0.5;
    },
    "subsurface scattering": () => {
      const skin = (glowingBox(host).material = new BABYLON.PBRMaterial("skin", host));
      skin.subSurface.isScatteringEnabled = true;
      host.enableSubSurfaceForPrePass();
    },
  };
  // Babylon makes this once for the host.
  BABYLON.BRDFTextureTools.GetEnvironmentBRDFTexture(host);
  glowingBox(host, BABYLON.Color3.Green());
  game.define("plain", () => {
    for (let at = 1; at < 20; at++) glowingBox(host, BABYLON.Color3.Green(), 0.1);
  });
  window.costAsync = async () => {
    await host.whenReadyAsync();
    const { Texture, Framebuffer } = await countsAsync();
    const before = engine._drawCalls.current;
    const colour = colourAt();
    return { drawCalls: engine._drawCalls.current - before, Texture, Framebuffer, colour };
  };
}

test("the renderers that a level switches on end with it", async ({ page, server, open }) => {
  await openGame({ page, server, open }, STYLES[0]);
  await page.evaluate(prepareEffects);
  const { plain, visits } = await page.evaluate(async () => {
    await game.transitionAsync("plain");
    const plain = await costAsync();
    const visits = {};
    for (const [name, addEffect] of Object.entries(EFFECTS)) {
      await game.transitionAsync(game.define(name, () => void addEffect()));
      await game.reloadAsync();
      const during = await countsAsync();
      await game.transitionAsync("plain");
      visits[name] = { hadTextures: during.Texture > plain.Texture, ...(await costAsync()) };
    }
    return { plain, visits };
  });
  expect(plain).toMatchObject({ drawCalls: 20, colour: [0, 255, 0] });
  for (const [name, after] of Object.entries(visits)) expect.soft(after, name).toEqual({ hadTextures: true, ...plain });
});

test("a renderer ends with the effect that a file's scene owns, or that the application has kept", async ({
  page,
  server,
  open,
}) => {
  await openGame({ page, server, open }, STYLES[0]);
  await page.evaluate(prepareEffects);
  const drawCalls = await page.evaluate(async () => {
    const addEffect = EFFECTS["ambient occlusion from a geometry buffer"];
    const goPlainAsync = async () => (await game.transitionAsync("plain"), (await costAsync()).drawCalls);
    const file = (await game.transitionAsync("quad")).getScene();
    file.own(addEffect());
    const afterFile = await goPlainAsync();
    let kept;
    await game.transitionAsync(game.define("keeps", () => game.dontDestroyOnLoad((kept = addEffect()))));
    const whileKept = await goPlainAsync();
    kept.dispose();
    return [afterFile, whileKept > 40, await goPlainAsync()];
  });
  expect(drawCalls).toEqual([20, true, 20]);
});

for (const style of STYLES) {
  test(`a sound that arrives after its level has gone is never heard, with ${style}`, async ({
    page,
    server,
    open,
  }) => {
    await openGame({ page, server, open }, style);
    let letArrive;
    const mayArrive = new Promise((resolve) => (letArrive = resolve));
    await page.route("**/beep.wav?late*", async (route) => (await mayArrive, route.continue()));
    await page.evaluate(async () => {
      const options = () => ({ autoplay: true, loop: true });
      const sounds = (window.sounds = {});
      await game.transitionAsync(
        game.define("loud", ({ host }) => {
          sounds.legacy = new BABYLON.Sound("legacy", "beep.wav?late=1", host, null, options());
          sounds.byCallback = new BABYLON.Sound("by callback", "beep.wav?late=2", host, () => sounds.byCallback.play());
          sounds.streamed = new BABYLON.Sound("streamed", "beep.wav?late=3", host, null, {
            ...options(),
            streaming: true,
          });
          const keep = (sound) => (game.manager ?? game).dontDestroyOnLoad((sounds.kept = sound));
          window.arrivals = [
            BABYLON.CreateSoundAsync("new", "beep.wav?late=4", options()).then((sound) => (sounds.new = sound)),
            BABYLON.CreateSoundAsync("kept", "beep.wav?late=5").then(keep),
          ];
        }),
      );
      await game.transitionAsync(game.define("quiet", () => {}));
      // Counts what reaches the browser, whatever Babylon says of its sounds.
      window.starts = 0;
      for (const [prototype, name] of [
        [AudioBufferSourceNode.prototype, "start"],
        [HTMLMediaElement.prototype, "play"],
      ]) {
        const original = prototype[name];
        prototype[name] = function (...values) {
          starts++;
          return original.apply(this, values);
        };
      }
    });
    letArrive();
    const heard = await page.evaluate(async () => {
      await Promise.all(arrivals);
      await framesUntil(() => sounds.legacy._soundV2.buffer && sounds.byCallback._soundV2.buffer);
      await new Promise((resolve) => setTimeout(resolve, 300));
      const listed = [...(game.host._mainSoundTrack?.soundCollection ?? []), ...audioEngine.sounds];
      const before = starts;
      sounds.kept.play();
      await framesUntil(() => starts > before);
      return [before, starts, listed.map(({ name }) => name)];
    });
    expect(heard).toEqual([0, 1, ["kept"]]);
  });
}

test("a .babylon import that arrives after its level has gone leaves nothing in the next", async ({
  page,
  server,
  open,
}) => {
  await openGame({ page, server, open }, STYLES[0]);
  server.add({ "late.babylon": { materials: [material("paint")], meshes: [mesh("late", { materialId: "paint" })] } });
  let letArrive;
  const mayArrive = new Promise((resolve) => (letArrive = resolve));
  await page.route("**/late.babylon", async (route) => (await mayArrive, route.continue()));
  await page.evaluate(async () => {
    const level = (await game.transitionAsync(game.define("first", () => {}))).getScene();
    window.importing = level.run(() => BABYLON.ImportMeshAsync("late.babylon", game.host));
    await game.transitionAsync(game.define("second", ({ host }) => void (eye(host), glowingBox(host))));
  });
  letArrive();
  const names = await page.evaluate(async () => {
    const { meshes } = await importing;
    await countsAsync();
    return [meshes, game.host.meshes, game.host.materials].map((list) => list.map(({ name }) => name));
  });
  expect(names).toEqual([["late"], ["box"], ["box"]]);
});

test("a kept material keeps its scattering, and a kept cluster of lights its means to draw", async ({
  page,
  server,
  open,
}) => {
  await openGame({ page, server, open }, STYLES[0]);
  const kept = await page.evaluate(async () => {
    const { host } = game;
    let cluster;
    const setUp = () => {
      const player = Object.assign(glowingBox(host), { material: new BABYLON.PBRMaterial("skin", host) });
      player.material.subSurface.isScatteringEnabled = true;
      host.enableSubSurfaceForPrePass();
      cluster = new BABYLON.ClusteredLightContainer("lamps", [], host);
      game.dontDestroyOnLoad([player, cluster]);
    };
    await game.transitionAsync(game.define("first", setUp));
    await game.transitionAsync(game.define("second", () => {}));
    const proxy = cluster._proxyMesh;
    return [
      !!host.prePassRenderer,
      !!host.subSurfaceConfiguration,
      !proxy.isDisposed(),
      host.materials.includes(proxy.material),
    ];
  });
  expect(kept).toEqual([true, true, true, true]);
});
