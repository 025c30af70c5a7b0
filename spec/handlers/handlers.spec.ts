import { describe, expect, test } from "@jest/globals";
import { AssetReference, SceneHandler, Traveler } from "babylon-addressables";
import { createGame, failureOf, gate, GUIDS, settle } from "../scenes/game.js";
import { expectLogged } from "../support/logs.js";
import { until } from "../support/node-host.js";
import { level, mesh } from "../support/scene-files.js";

describe("handlers", () => {
  test("each copy gets its own, with its scene, its manager and args from code or a JSON entry", async () => {
    const game = await createGame();
    const Cave = game.handle(new AssetReference(GUIDS.cave));
    const easy = (await game.scenes.loadAsync("levels/cave", { args: { enemySpeed: 1 } })).getScene();
    const hard = (await game.scenes.loadAsync(Cave, { args: new AssetReference(GUIDS.hard) })).getScene();
    expect([easy.handler.args, hard.handler.args]).toEqual([{ enemySpeed: 1 }, { enemySpeed: 9 }]);
    expect(hard.handler.loadedScene).toBe(hard);
    expect(hard.handler.manager).toBe(game.scenes);
    expect((await game.scenes.unloadAsync(Cave)).getScene()).toBe(hard);
  });

  test("two addresses of one file, and two classes for one address, each get their own", async () => {
    const { scenes, handle } = await createGame();
    const [Duel, Coop, Deep] = ["levels/cave", "levels/cave", "levels/deep-cave"].map((address) => handle(address));
    const handlerOf = async (reference) => (await scenes.loadAsync(reference)).getScene().handler.constructor;
    expect(await handlerOf("levels/cave")).toBe(Coop);
    expect(await handlerOf(Duel)).toBe(Duel);
    expect(await handlerOf("levels/deep-cave")).toBe(Deep);
  });

  test.each([
    ["the scene", { metadata: { handler: "Cave" } }],
    ["a root node", { meshes: [mesh("root", { metadata: { handler: "Cave" } })] }],
  ])("a file can name its handler on %s", async (_, naming) => {
    const game = await createGame({ files: { "cave.babylon": level("cave", naming) } });
    await game.start();
    const error = await failureOf(game.scenes.transitionAsync("levels/cave"));
    expect([error.code, error.message, game.names()]).toEqual([
      "MISSING_IMPORT",
      expect.stringContaining('"Cave"'),
      ["title"],
    ]);
    class Cave extends SceneHandler {
      constructor(readonly score: number) {
        super();
      }
    }
    game.scenes.handlers.registerName("Cave", Cave, () => new Cave(7));
    expect((await game.scenes.transitionAsync("levels/cave")).getScene().handler.score).toBe(7);
  });

  test("a constructor that throws, missing args and a class without one scene all fail before the swap", async () => {
    const game = await createGame();
    await game.start();
    class Broken extends SceneHandler {
      field = JSON.parse("{");
    }
    const codeOf = async (...call) => (await failureOf(game.scenes.transitionAsync(...call))).code;
    expect(await codeOf(Broken)).toBe("INVALID_ARGUMENT");
    game.scenes.handlers.register("hud", Broken);
    expect(await codeOf(Broken)).toBe("HANDLER_FAILED");
    game.scenes.handlers.register("core", Broken);
    expect(await codeOf(Broken)).toBe("INVALID_ARGUMENT");
    expect(await codeOf("levels/cave", { args: new AssetReference("00".repeat(16)) })).toBe("UNKNOWN_KEY");
    expect(game.names()).toEqual(["title"]);
    await game.expectNothingLeft();
  });

  test("one failed setup undoes the whole batch, and none of it opens", async () => {
    const game = await createGame();
    game.handle("hud");
    game.handle("levels/cave", { setupScene: () => JSON.parse("{") });
    game.handle("core");
    await failureOf(game.scenes.loadAsync(["hud", "levels/cave", "core"]));
    expect(game.take().slice(6)).toEqual([
      ...["setup hud", "setup cave", "Unloading MAIN", "Unloading cave", "teardown cave", "Unloading hud"],
      ...["teardown hud", "Unloaded MAIN", "Unloaded cave", "Unloaded hud"],
    ]);
    await game.expectNothingLeft();
  });

  test("a failure in onSceneOpened or onSceneUnload is reported, and the scene still comes and goes", async () => {
    expectLogged(/error: .*onSceneOpened: Oops/, /error: .*onSceneUnload: Oops/);
    const game = await createGame();
    const fail = () => Promise.reject(new Error("Oops."));
    game.handle(0, { onSceneOpened: fail, onSceneUnload: fail });
    await game.scenes.unloadAsync(await game.start());
    expect(game.errors).toMatchObject(
      ["onSceneOpened", "onSceneUnload"].map((hook) => ({
        code: "HANDLER_FAILED",
        message: expect.stringContaining(hook),
      })),
    );
    await game.expectNothingLeft();
  });

  test("a transition that was called earlier waits for a slow setup and a slow unload", async () => {
    const game = await createGame();
    const [setup, teardown] = [gate(), gate()];
    game.handle(0, { setupScene: () => setup.opened, onSceneUnload: () => teardown.opened });
    const transitions = [0, "levels/cave", "hud"].map((target) => game.scenes.transitionAsync(target));
    for (const [event, hook] of [
      ["setup title", setup],
      ["teardown title", teardown],
    ]) {
      await until(() => game.events.includes(event));
      await settle();
      expect(game.events.at(-1)).toBe(event);
      hook.open();
    }
    await Promise.all(transitions);
    expect(game.names()).toEqual(["hud"]);
  });

  test("a setup that never ends does not hold the screen once its scene is replaced", async () => {
    const game = await createGame();
    game.handle(0, { setupScene: () => gate().opened });
    const stuck = game.scenes.transitionAsync(0, { loadingScreen: game.screen() });
    await until(() => game.events.includes("setup title"));
    await game.scenes.transitionAsync("levels/cave");
    expect((await stuck).getScene().isLoaded).toBe(false);
    expect(game.take().slice(-2)).toEqual(["Opened cave", "hide screen"]);
  });
});

describe("redirects", () => {
  test("a setup that transitions stays behind the screen, and its scene never opens", async () => {
    const game = await createGame();
    game.handle("hud", { setupScene: () => settle().then(() => game.scenes.transitionAsync("levels/cave")) });
    await game.scenes.transitionAsync("hud", { loadingScreen: game.screen() });
    expect(game.take()).toEqual([
      ...["show screen", "Loading hud", "Loaded hud", "Active none > hud", "setup hud", "Loading levels/cave"],
      ...["Unloading hud", "teardown hud", "Unloaded hud", "Loaded cave", "Active hud > cave", "Opened cave"],
      "hide screen",
    ]);
  });

  test.each([
    [0, "onSceneUnload"],
    ["levels/cave", "setupScene"],
  ])("the handler of %s can await a repeat of the transition that called its %s", async (owner, hook) => {
    const game = await createGame();
    game.handle(owner, { [hook]: () => settle().then(() => game.scenes.transitionAsync("levels/cave")) });
    await game.start();
    await game.scenes.transitionAsync("levels/cave");
    expect([game.names(), game.take().filter((event) => event.startsWith("Loading")).length]).toEqual([["cave"], 1]);
  });

  // The hooks belong to a transition from the title to the cave behind the spinner, with one to the forest queued.
  const HOOKS = [
    ["title", "onSceneUnload"],
    ["spinner", "setupScene"],
    ["spinner", "onSceneUnload"],
    ["levels/cave", "setupScene"],
    ["levels/cave", "onSceneOpened"],
  ];
  const CALLS = {
    "a load": [({ scenes }) => scenes.loadAsync("core"), ["MAIN", "forest"]],
    "a transition": [({ scenes }) => scenes.transitionAsync("hud", { loadingScreen: "plain" }), ["hud"]],
    "a transition to the same scene": [({ scenes }) => scenes.transitionAsync("levels/cave"), ["cave"]],
    "a reload": [({ scenes }) => scenes.reloadAsync(), ["forest"]],
    "its own unload": [({ scenes }, scene) => scenes.unloadAsync(scene), ["forest"]],
    "an unload of all": [({ scenes }) => scenes.unloadAllAsync(), []],
    "an additive travel": [
      ({ traveler }) => traveler.loadScene("core", null, { setActive: false }),
      ["MAIN", "forest"],
    ],
    "a replacing travel": [({ traveler }) => traveler.loadScene("hud", null, { additive: false }), ["hud"]],
    "Traveler's unload of all": [({ traveler }) => traveler.unloadAllScenes(), []],
  };

  test.each(HOOKS)("the handler of %s can await any call in %s, after other awaits", async (owner, hook) => {
    const game = await createGame();
    const { scenes } = game;
    const traveler = new Traveler(scenes);
    for (const [name, [call, left]] of Object.entries(CALLS)) {
      const redirected = gate();
      let isFirst = true;
      game.handle(owner, {
        async [hook]() {
          if (!isFirst) return;
          isFirst = false;
          await null;
          await call({ scenes, traveler }, this.loadedScene);
          redirected.open();
        },
      });
      await game.start();
      const toCave = traveler.loadScene("levels/cave", null, { additive: false, loadingScreen: "spinner" });
      await Promise.all([toCave, scenes.transitionAsync("levels/forest"), redirected.opened]);
      expect([name, game.names().toSorted(), game.errors]).toEqual([name, left, []]);
      await scenes.unloadAsync(scenes.getLoadedScenes());
    }
    await game.expectNothingLeft();
  });
});
