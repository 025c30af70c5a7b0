// What must not be waited for, lost or skipped when calls and disposals interrupt each other.
import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { describe, expect, test } from "@jest/globals";
import {
  Addressables,
  AdvancedSceneManager,
  LoadingBehavior,
  registerSceneFormat,
  Traveler,
} from "babylon-addressables";
import { afterTest } from "../support/clean-up.js";
import { createHost, serve, until } from "../support/node-host.js";
import { CATALOG, createGame, failureOf, FILES, gate, settle } from "./game.js";

test("cancelling ends the load of a format that ignores its signal, and its late container is freed", async () => {
  const [started, finished] = [gate(), gate()];
  const unregister = registerSceneFormat("maze", async ({ host }) => {
    started.open();
    await finished.opened;
    const container = new AssetContainer(host);
    container.meshes.push(CreateBox("wall", {}, host));
    return container;
  });
  afterTest(unregister);
  const catalog = { ...CATALOG, entries: [...CATALOG.entries, { address: "maze", path: "a.maze" }] };
  const game = await createGame({ files: { "catalog.json": catalog, "a.maze": "#" } });
  await game.start();
  const transition = game.scenes.transitionAsync("maze", { loadingScreen: game.screen() });
  await started.opened;
  transition.cancel();
  expect((await failureOf(transition)).name).toBe("AbortError");
  expect(game.take()).toEqual(["show screen", "Loading maze", "hide screen"]);
  await game.scenes.transitionAsync("levels/cave");
  finished.open();
  await settle();
  expect(game.meshNames()).toEqual(["cave-mesh"]);
  await game.expectNothingLeft();
});

describe("a cancellation during the setup", () => {
  async function cancelInSetup(loadingScreen, finishSetup) {
    const game = await createGame();
    const setup = gate();
    game.handle("levels/cave", { setupScene: () => setup.opened.then(finishSetup) });
    const controller = new AbortController();
    const transition = game.scenes.transitionAsync("levels/cave", { loadingScreen, signal: controller.signal });
    await until(() => game.events.includes("setup cave"));
    controller.abort();
    setup.open();
    return { ...game, outcome: await transition.catch((error) => error) };
  }

  test("ends the wait at a scripted end gate", async () => {
    const { outcome } = await cancelInSetup(new LoadingBehavior({ waitForScriptedEnd: true }), () => {});
    expect(outcome.getScene().isLoaded).toBe(true);
  });

  test("offers no Retry, and does not hide that the setup failed", async () => {
    const screen = { show() {}, setProgress() {}, hide() {}, showError: () => gate().opened };
    const { outcome } = await cancelInSetup(screen, () => Promise.reject(new Error("No spawn point.")));
    expect(outcome.code).toBe("HANDLER_FAILED");
  });
});

describe("while a call waits for the catalog", () => {
  test.each(["loadAsync", "transitionAsync"])("an unload of a created scene passes %s", async (method) => {
    const { scenes, server, names } = await createGame();
    const release = server.hold("catalog.json");
    const [party] = ["party", "shop"].map((name) => scenes.createScene(name));
    const waiting = scenes[method]("levels/cave");
    await scenes.unloadAsync(party);
    await scenes.unloadAsync("shop");
    expect([names(), waiting.status]).toEqual([[], "running"]);
    release();
    await waiting;
  });

  test("an unload of the scene that it is loading still comes after it", async () => {
    const { scenes, server, take } = await createGame();
    const release = server.hold("catalog.json");
    const operations = [scenes.loadAsync("hud"), scenes.unloadAsync("hud")];
    await settle();
    release();
    await Promise.all(operations);
    expect(take()).toEqual(["Loading hud", "Loaded hud", "Opened hud", "Unloading hud", "Unloaded hud"]);
  });
});

test("after Retry the screen shows the new attempt, while the operation's progress does not fall", async () => {
  const game = await createGame();
  let attempts = 0;
  game.handle("levels/cave", { setupScene: () => attempts++ || Promise.reject(new Error("Not yet.")) });
  const screen = game.screen("screen", { showError: async () => (screen.values.push("retry"), "retry") });
  const reported = [];
  await game.scenes.transitionAsync("levels/cave", {
    loadingScreen: screen,
    onProgress: (value) => reported.push(value),
  });
  const at = screen.values.indexOf("retry");
  const second = screen.values.slice(at + 1);
  expect([screen.values[at - 1], second[0], second.at(-1)]).toEqual([1, 0, 1]);
  expect(new Set(second).size).toBeGreaterThan(2);
  for (const values of [second, reported]) expect(values).toEqual(values.toSorted((a, b) => a - b));
});

describe("persistent", () => {
  const calls = {
    manager: (scenes) => (options) => scenes.transitionAsync("levels/cave", options),
    traveler:
      (scenes, traveler = new Traveler(scenes)) =>
      (options) =>
        traveler.loadScene("levels/cave", undefined, { ...options, additive: false }),
  };

  test.each(Object.keys(calls))("holds when it comes with a second click on the %s", async (kind) => {
    const { scenes, names, events } = await createGame();
    const go = calls[kind](scenes);
    await Promise.all([go({}), go({ persistent: true })]);
    await scenes.unloadAllAsync();
    expect([names(), events.filter((event) => event.startsWith("Loading"))]).toEqual([
      ["cave"],
      ["Loading levels/cave"],
    ]);
  });

  test("does not stay on a held load that a failed transition gives back", async () => {
    const { scenes, names } = await createGame();
    const held = scenes.loadAsync("levels/cave", { allowSceneActivation: false });
    await failureOf(scenes.transitionAsync(["levels/cave", "missing"], { persistent: true }));
    held.allowSceneActivation = true;
    await held;
    await scenes.unloadAllAsync();
    expect(names()).toEqual([]);
  });
});

describe("the host's other listeners", () => {
  test("are all called at its disposal, with a handle that is older than the manager", async () => {
    const server = await serve(FILES);
    const host = createHost();
    const addressables = new Addressables(`${server.url}catalog.json`);
    const called = [];
    const handle = await addressables.loadAssetAsync("difficulty/hard", host);
    host.onDisposeObservable.add(() => called.push("first"));
    const scenes = new AdvancedSceneManager(host, { catalog: addressables });
    host.onDisposeObservable.add(() => called.push("second"));
    host.dispose();
    expect([called, handle.isReleased, scenes.isDisposed]).toEqual([["first", "second"], true, true]);
  });

  test("are all called in a frame in which a script disposes the manager", async () => {
    const { scenes, host, start } = await createGame();
    const title = await start();
    const called = [];
    host.onBeforeRenderObservable.add(() => called.push("first"));
    title.own(host.onBeforeRenderObservable.add(() => {}, undefined, true));
    host.onBeforeRenderObservable.add(() => called.push("second"));
    scenes.updater.attach({ tick: () => scenes.dispose() });
    host.render();
    expect(called).toEqual(["first", "second"]);
  });

  test("stay when a subclass that keeps one of its observables is disposed", async () => {
    class Manager extends AdvancedSceneManager {
      onFrame = this.host.onAfterRenderObservable;
    }
    const { scenes, host } = await createGame({ Manager });
    const observer = host.onAfterRenderObservable.add(() => {});
    scenes.dispose();
    expect([host.onAfterRenderObservable.observers, scenes.onErrorObservable.observers]).toEqual([[observer], []]);
  });
});

test("a second click's screen covers a transition that had none", async () => {
  const game = await createGame();
  await game.start();
  const [release, covered] = [game.server.hold("cave.babylon"), gate()];
  const first = game.scenes.transitionAsync("levels/cave");
  await until(() => game.server.requestsFor("cave.babylon").length);
  const loadingScreen = game.screen("screen", { show: () => covered.opened });
  const second = game.scenes.transitionAsync("levels/cave", { loadingScreen });
  release();
  await until(() => second.progress === 0.9);
  await settle();
  expect(game.take()).toEqual(["Loading levels/cave"]);
  covered.open();
  await Promise.all([first, second]);
  expect([game.take().at(-1), loadingScreen.values.at(-1)]).toEqual(["hide screen", 1]);
});

test("a repeat from the teardown of a failed attempt is a transition of its own", async () => {
  const game = await createGame();
  let again;
  game.handle("levels/cave", {
    setupScene: () => again || Promise.reject(new Error("Not yet.")),
    onSceneUnload: async () => void (again ??= { operation: game.scenes.transitionAsync("levels/cave") }),
  });
  await failureOf(game.scenes.transitionAsync("levels/cave"));
  expect((await again.operation).getScene().isLoaded).toBe(true);
});
