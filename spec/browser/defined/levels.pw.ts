import { randomBytes } from "node:crypto";
import { glbWith } from "../../support/gltf-files.js";
import { level, material, mesh } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";
import { openGame, STYLES } from "./support.js";

const [ONE_HOST, SWITCHER] = STYLES;
const GREEN = [0, 255, 0];

test.use({ viewport: { width: 160, height: 100 } });

function addEntries(server, files) {
  const { entries } = server.files.get("catalog.json");
  const added = Object.keys(files).map((path) => ({ address: path.split(".")[0], path }));
  server.add({ ...files, "catalog.json": { version: 1, entries: [...entries, ...added] } });
}

const heavyQuad = glbWith((json) => (json.extras = randomBytes(150_000).toString("hex")));

for (const style of STYLES) {
  for (const source of ["listed assets", "Babylon's own loader"]) {
    test(`over a slow link the bar covers the wait for ${source}, and the first frame is complete, with ${style}`, async ({
      page,
      server,
      open,
    }) => {
      await openGame({ page, server, open }, style);
      addEntries(server, { "heavy.glb": heavyQuad });
      server.misbehave("heavy.glb", { bytesPerSecond: 300_000 });
      await page.exposeFunction("hasArrived", () =>
        server.requests.some(({ name, finished }) => name === "heavy.glb" && finished),
      );
      const { values, atFull, firstFrame } = await page.evaluate(async (isListed) => {
        const setUp = async ({ host, assets }) => {
          eye(host);
          await (isListed ? assets.instantiate("heavy") : BABYLON.ImportMeshAsync("heavy.glb", host));
        };
        const seen = { values: [] };
        const loadingScreen = {
          show() {},
          setProgress(value) {
            seen.values.push(value);
            if (value > 0.995) seen.atFull ??= hasArrived();
          },
          hide: () => void (seen.firstFrame = colourAt()),
        };
        await game.transitionAsync(game.define("heavy level", setUp, { assets: isListed ? ["heavy"] : [] }), {
          loadingScreen,
        });
        return { ...seen, atFull: await seen.atFull };
      }, source === "listed assets");
      expect([atFull, firstFrame, values.at(-1)]).toEqual([true, GREEN, 1]);
      expect(values).toEqual(values.toSorted((a, b) => a - b));
      expect(new Set(values.filter((value) => value > 0.1 && value < 0.9)).size).toBeGreaterThan(3);
    });
  }

  test(`a setup that throws or is cancelled half-way leaves nothing, with ${style}`, async ({ page, server, open }) => {
    await openGame({ page, server, open }, style);
    const { outcomes, counts, colour } = await page.evaluate(async () => {
      await game.transitionAsync(game.define("old", ({ host }) => (eye(host), glowingBox(host))));
      const start = (level) => (game.loadAsync ?? game.transitionAsync).call(game, level);
      let operation, stop;
      const half = game.define(
        "half",
        async (scene) => {
          for (const name of ["a fullscreen GUI", "glow", "Havok", "AudioEngineV2 sounds", "ImportMeshAsync"])
            await FEATURES[name].setUp(scene, []);
          await stop(scene);
        },
        { assets: ["beep"] },
      );
      const throwing = () => Promise.reject(new Error("no ground"));
      const cancelling = () => new Promise(() => operation.cancel());
      const seen = { outcomes: [], counts: [] };
      for (stop of [throwing, throwing, cancelling]) {
        operation = start(half);
        seen.outcomes.push(await operation.catch((error) => error.code ?? error.name));
        seen.counts.push(await countsAsync());
      }
      return { ...seen, colour: colourAt() };
    });
    expect([outcomes, colour]).toEqual([["HANDLER_FAILED", "HANDLER_FAILED", "AbortError"], GREEN]);
    expect(counts[0]).toMatchObject({
      meshes: 1,
      cameras: 1,
      bodies: 0,
      shapes: 0,
      constraints: 0,
      audioNodes: 1,
      scenes: 1,
    });
    expect(counts.slice(1)).toEqual([counts[0], counts[0]]);
  });

  test(`listed sounds share a buffer and nothing else, and a kept one plays on, with ${style}`, async ({
    page,
    server,
    open,
  }) => {
    await openGame({ page, server, open }, style);
    addEntries(server, { "noise.mp3": "not a sound" });
    const result = await page.evaluate(async () => {
      const sounds = [];
      const setUp = ({ assets, host }, { keeps }) => {
        sounds.push(assets.get("beep"));
        assets.get("beep").play({ loop: true });
        if (keeps) lib.AdvancedSceneManager.from(host).dontDestroyOnLoad(assets.get("beep"));
      };
      const room = game.define("room", setUp, { assets: ["beep"] });
      for (const args of [{ keeps: true }, {}, {}]) await game.transitionAsync(room, { args });
      const failure = await game
        .transitionAsync(game.define("bad", () => {}, { assets: ["noise"] }))
        .catch(({ code }) => code);
      const playing = sounds.map((sound) => sound.state === BABYLON.SoundState.Started);
      const buffers = new Set(sounds.map(({ buffer }) => buffer)).size;
      const bytes = await Promise.all([1, 2].map(() => game.addressables.loadAssetAsync("beep")));
      const decoded = await Promise.all(bytes.map(({ result }) => BABYLON.CreateSoundBufferAsync(result.buffer)));
      return { playing, buffers, failure, seconds: decoded.map(({ duration }) => duration) };
    });
    expect(result).toEqual({ playing: [true, false, true], buffers: 1, failure: "INVALID_SCENE", seconds: [1, 1] });
  });

  test(`a level of code is complete in its first frame after a 3D loading scene, with ${style}`, async ({
    page,
    server,
    open,
  }) => {
    await openGame({ page, server, open }, style);
    addEntries(server, { "waiting.babylon": level("waiting") });
    const colour = await page.evaluate(async () => {
      const setUp = ({ host }) => {
        eye(host);
        new BABYLON.HemisphericLight("sky", new BABYLON.Vector3(0, 0, -1), host).specular.set(0, 0, 0);
        glowingBox(host, BABYLON.Color3.Black()).material.diffuseTexture = new BABYLON.Texture("green.png", host);
      };
      await game.transitionAsync(game.define("room", setUp), { loadingScreen: "waiting" });
      const linked = webGl.totals.linkProgram;
      return [colourAt(), webGl.totals.linkProgram - linked];
    });
    expect(colour).toEqual([GREEN, 0]);
  });
}

test("listed prefabs are compiled for their level's lights before 0.9", async ({ page, server, open }) => {
  await openGame({ page, server, open }, ONE_HOST);
  const prop = {
    materials: [material("prop", { diffuseTexture: { name: "green.png" } })],
    meshes: [mesh("prop", { materialId: "prop" })],
  };
  addEntries(server, {
    "lit.babylon": level("lit", { meshes: [], fogMode: 3, fogStart: 50, fogEnd: 99 }),
    "prop.babylon": prop,
  });
  const result = await page.evaluate(async () => {
    await game.transitionAsync(game.define("old", (scene) => FEATURES.shadows.setUp(scene)));
    const room = game.define("room", ({ assets }) => assets.instantiate("prop"), { file: "lit", assets: ["prop"] });
    let linked;
    const onProgress = (value) => value === 1 && (linked ??= webGl.totals.linkProgram);
    await game.transitionAsync(room, { onProgress });
    return [colourAt(), webGl.totals.linkProgram - linked];
  });
  expect(result).toEqual([GREEN, 0]);
});

test("two defined scenes side by side, and the application, each keep their GUI, glow and bodies", async ({
  page,
  server,
  open,
}) => {
  await openGame({ page, server, open }, ONE_HOST);
  const results = await page.evaluate(async () => {
    const { host } = game;
    const log = [];
    eye(host);
    host.enablePhysics(new BABYLON.Vector3(0, -10, 0), new BABYLON.HavokPlugin(false, havok));
    const buildAsync = async (name) => {
      const gui = GUI.AdvancedDynamicTexture.CreateFullscreenUI(name, true, host);
      const button = Object.assign(new GUI.Rectangle(), { isPointerBlocker: false });
      button.onPointerDownObservable.add(() => log.push(name));
      gui.addControl(button);
      const { meshes } = await BABYLON.ImportMeshAsync("quad.glb", host);
      new BABYLON.PhysicsBody(meshes[0], BABYLON.PhysicsMotionType.STATIC, false, host).shape =
        new BABYLON.PhysicsShapeSphere(meshes[0].position, 1, host);
      new BABYLON.GlowLayer(name, host, { mainTextureFixedSize: 32 });
      return gui;
    };
    const look = async () => {
      const { bodies, shapes } = await countsAsync();
      return [
        (await heardAfter("click", log)).sort(),
        host.effectLayers.map(({ name }) => name),
        bodies,
        shapes,
        hueAt(),
      ];
    };
    await buildAsync("own");
    const [left, right] = ["left", "right"].map((name) => game.define(name, () => buildAsync(name)));
    await Promise.all([game.loadAsync(left, { setActive: true }), game.loadAsync(right)]);
    game.dontDestroyOnLoad(host.getTextureByName("right"));
    const seen = [];
    for (const scene of [left, right]) {
      await game.unloadAsync(scene);
      seen.push(await look());
    }
    return seen;
  });
  expect(results).toEqual([
    [["own", "right"], ["own", "right"], 2, 2, "g"],
    [["own", "right"], ["own"], 1, 1, "g"],
  ]);
});

test("a switcher's held level takes no input and makes no sound until it is shown", async ({ page, server, open }) => {
  await openGame({ page, server, open }, SWITCHER);
  addEntries(server, {
    "noisy.babylon": level("noisy", { sounds: [{ name: "beep.wav", url: "beep.wav", autoplay: true, loop: true }] }),
  });
  const seen = await page.evaluate(async () => {
    const log = [];
    const hosts = {};
    const setUp = ({ host, name, assets }) => {
      hosts[name] = host;
      if (name === "next") assets.get("beep").play({ loop: true });
      // As games do around their own loading.
      host.detachControl();
      host.onPointerDown = () => log.push(`${name} pointer`);
      host.onKeyboardObservable.add(() => log.push(`${name} key`), BABYLON.KeyboardEventTypes.KEYDOWN);
      host.attachControl();
    };
    const look = async () => [
      ...(await heardAfter("click", log)),
      ...(await heardAfter("key", log)),
      hosts.next.mainSoundTrack.soundCollection[0].isPlaying,
      audioEngine.sounds[0].state === BABYLON.SoundState.Started,
    ];
    await game.transitionAsync(game.define("old", setUp));
    const next = game.transitionAsync(game.define("next", setUp, { file: "noisy", assets: ["beep"] }), {
      allowSceneActivation: false,
    });
    await framesUntil(() => next.status === "held");
    const whileHeld = await look();
    next.allowSceneActivation = true;
    await next;
    return [whileHeld, await look()];
  });
  expect(seen).toEqual([
    ["old pointer", "old key", false, false],
    ["next pointer", "next key", true, true],
  ]);
});
