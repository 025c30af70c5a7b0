import "@babylonjs/core/Misc/observableCoroutine.js";
import { describe, expect, test } from "@jest/globals";
import { SceneHandler, SceneLoaderAsync, SceneLoaderCoroutine, Traveler } from "babylon-addressables";
import { createGame, failureOf, record, settle } from "../scenes/game.js";
import { expectLogged } from "../support/logs.js";
import { until } from "../support/node-host.js";

describe("Traveler", () => {
  test("calls take effect in call order, past a slow one, a failed one and a cancelled one", async () => {
    expectLogged('no build scene or address "nowhere"');
    const game = await createGame();
    const traveler = new Traveler(game.scenes);
    const events = record({ ...traveler, onActiveSceneChangedObservable: game.scenes.onActiveSceneChangedObservable });
    game.server.misbehave("forest.babylon", { latencyMs: 50 });
    void traveler.loadScene("levels/forest");
    void traveler.loadScene("nowhere");
    traveler.loadScene("levels/cave").cancel();
    void traveler.loadScene("hud");
    await traveler.unloadScene("levels/forest");
    expect(events).toEqual([
      ...["Loading levels/forest", "Loaded forest", "Active none > forest", "Opened forest"],
      ...["Loading hud", "Loaded hud", "Opened hud", "Unloading forest", "Unloaded forest", "Active forest > hud"],
    ]);
    expect(game.errors).toMatchObject([{ code: "UNKNOWN_KEY" }]);
  });

  test("additive: false replaces all but MAIN and persistent scenes, and a double click loads once", async () => {
    const game = await createGame();
    const traveler = new Traveler(game.scenes);
    const Cave = game.handle("levels/cave");
    void traveler.loadScene("core");
    void traveler.loadScene("hud", undefined, { persistent: true });
    void traveler.loadScene(0);
    const click = () => traveler.loadScene(Cave, { enemySpeed: 3 }, { additive: false });
    const handlers = await Promise.all([click(), click(), click()]);
    expect([new Set(handlers).size, handlers[0].args]).toEqual([1, { enemySpeed: 3 }]);
    expect([game.names(), game.scenes.getActiveScene().name]).toEqual([["MAIN", "hud", "cave"], "cave"]);
    await traveler.unloadAllScenes();
    expect(game.names()).toEqual(["MAIN", "hud"]);
  });

  test("an additive scene can load behind a screen, and handlers are found by class", async () => {
    const game = await createGame();
    const traveler = new Traveler(game.scenes);
    const [Cave, Forest] = ["levels/cave", "levels/forest"].map((address) => game.handle(address));
    expect(await traveler.loadScene(0)).toBeNull();
    const first = await traveler.loadScene(Cave);
    const screen = game.screen();
    const second = await traveler.loadScene("levels/cave", undefined, { loadingScreen: screen });
    expect([game.names(), screen.values.at(-1)]).toEqual([["title", "cave", "cave"], 1]);
    expect(traveler.tryGetSceneHandler(Cave)).toBe(second);
    expect(traveler.tryGetSceneHandler(Forest)).toBeNull();
    expect(traveler.tryGetAllSceneHandlers(SceneHandler).map((handler) => handler === first)).toEqual([true, false]);
  });

  test("a setup that awaits an additive scene opens after it", async () => {
    const game = await createGame();
    const traveler = new Traveler(game.scenes);
    game.handle(0, { setupScene: () => settle().then(() => traveler.loadScene("hud")) });
    await traveler.loadScene(0, undefined, { additive: false });
    expect(game.take().slice(3)).toEqual(["setup title", "Loading hud", "Loaded hud", "Opened hud", "Opened title"]);
  });
});

describe("SceneLoaderAsync", () => {
  test("its Async forms give a scene or a list, and can be held and cancelled", async () => {
    const game = await createGame();
    const loader = new SceneLoaderAsync(game.scenes);
    const namesOf = (scenes) => scenes.map((scene) => scene.name);
    expect((await loader.loadSceneAsync(0, { setActive: true })).name).toBe("title");
    expect(namesOf(await loader.loadScenesAsync(["hud", "core"]))).toEqual(["hud", "MAIN"]);
    expect((await loader.transitionToSceneAsync("levels/cave")).name).toBe("cave");
    expect(namesOf(await loader.transitionToScenesAsync([1, 2]))).toEqual(["plain", "spinner"]);
    expect((await loader.unloadSceneAsync("hud")).name).toBe("hud");
    expect(namesOf(await loader.unloadScenesAsync([2, 1]))).toEqual(["spinner", "plain"]);

    const held = loader.loadSceneAsync("hud");
    held.allowSceneActivation = false;
    await until(() => held.status === "held" && held.progress === 0.9);
    held.cancel();
    expect((await failureOf(held)).name).toBe("AbortError");
    loader.dispose();
    expect([loader.manager.isDisposed, game.meshNames()]).toEqual([true, []]);
  });

  test("its other forms fire and forget, and report a failure once", async () => {
    expectLogged('no build scene or address "first"', 'no build scene or address "second"');
    const game = await createGame();
    const loader = new SceneLoaderAsync(game.scenes);
    for (const [method, scenes, left] of [
      ["loadScene", "core", "MAIN"],
      ["loadScenes", [1, 2], "MAIN,plain,spinner"],
      ["unloadScenes", [1, 2], "MAIN"],
      ["transitionToScene", 0, "MAIN,title"],
      ["transitionToScenes", ["hud", 1], "MAIN,hud,plain"],
      ["unloadScene", "hud", "MAIN,plain"],
    ]) {
      expect(loader[method](scenes)).toBeUndefined();
      await until(() => game.names().join() === left && game.scenes.totalSceneCount === game.names().length);
    }
    loader.loadScene("first");
    void loader.loadSceneAsync("second");
    await until(() => game.errors.length >= 2);
    await settle();
    expect(game.errors.map((error) => error.key)).toEqual(["first", "second"]);
  });
});

test("a WaitTask gives its value, or throws, inside Babylon's runCoroutineAsync", async () => {
  const { scenes, host, errors } = await createGame();
  const loader = new SceneLoaderCoroutine(scenes);
  const seen = [];
  function* flow() {
    seen.push((yield* loader.loadSceneAsync(0, { setActive: true })).name);
    try {
      yield* loader.transitionToSceneAsync("missing");
    } catch (error) {
      seen.push(error.code);
    }
    seen.push((yield* loader.transitionToScenesAsync(["hud", 1])).length);
    seen.push((yield* scenes.unloadAsync("hud").toWaitTask()).getScene().name);
  }
  const running = host.onBeforeRenderObservable.runCoroutineAsync(flow());
  await until(() => (host.render(), seen.length === 4));
  await running;
  expect([seen, errors]).toEqual([["title", "DOWNLOAD_FAILED", 2, "hud"], []]);
});
