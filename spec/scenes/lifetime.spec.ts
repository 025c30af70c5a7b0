import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager, Traveler } from "babylon-addressables";
import { census } from "../support/census.js";
import { expectLogged } from "../support/logs.js";
import { createHost, until } from "../support/node-host.js";
import { level, mesh } from "../support/scene-files.js";
import { createGame, failureOf, gate, settle } from "./game.js";

describe("dispose", () => {
  test("in a transition it rejects as cancelled, takes the screen away and lets nothing land", async () => {
    const host = createHost();
    const before = census(host);
    const game = await createGame({ host });
    game.handle(0);
    await game.start();
    const release = game.server.hold("cave.babylon");
    const traveler = new Traveler(game.scenes);
    const running = [
      game.scenes.transitionAsync("levels/cave", { loadingScreen: game.screen() }),
      game.scenes.transitionAsync("levels/forest"),
      game.scenes.loadAsync("hud", { allowSceneActivation: false }),
      traveler.loadScene("levels/cave"),
      traveler.loadScene("core"),
    ];
    await until(() => game.server.requestsFor("cave.babylon").length);
    game.take();
    game.scenes.dispose();
    game.scenes.dispose();
    expect(game.take()).toEqual([
      "hide screen",
      "Unloading title",
      "teardown title",
      "Unloaded title",
      "Active title > none",
    ]);
    for (const operation of running) expect((await failureOf(operation)).name).toBe("AbortError");
    release();
    await until(() => game.server.requests.every((request) => request.aborted || request.finished));
    await settle();
    expect([census(host), game.take(), game.errors]).toEqual([before, [], []]);
  });

  test("from an observer of Unloading, it still calls the handler once", async () => {
    const game = await createGame();
    game.handle(0);
    await game.start();
    game.scenes.onSceneUnloadingObservable.add(() => game.scenes.dispose());
    await failureOf(game.scenes.unloadAllAsync());
    await settle();
    expect(game.take()).toEqual(["Unloading title", "teardown title", "Unloaded title", "Active title > none"]);
  });

  test("later calls fail with DISPOSED, and the host can have a new manager", async () => {
    const { scenes, host } = await createGame();
    expect(AdvancedSceneManager.from(host)).toBe(scenes);
    expect(() => new AdvancedSceneManager(host)).toThrow("has a manager");
    scenes.dispose();
    for (const method of ["loadAsync", "transitionAsync", "unloadAsync", "unloadAllAsync"]) {
      await expect(scenes[method](0)).rejects.toMatchObject({ code: "DISPOSED" });
    }
    expect(() => scenes.createScene("late")).toThrow(expect.objectContaining({ code: "DISPOSED" }));
    expect(AdvancedSceneManager.from(host)).toBeNull();
    const next = new AdvancedSceneManager(host);
    host.dispose();
    expect([next.isDisposed, AdvancedSceneManager.from(host)]).toEqual([true, null]);
  });
});

test("a failure goes to onErrorObservable and the log only if nobody awaits it, and a cancellation never", async () => {
  const { scenes, errors } = await createGame();
  scenes.loadAsync(0).cancel();
  await failureOf(scenes.loadAsync("awaited"));
  void scenes.transitionAsync("missing");
  await until(() => errors.length);
  await settle();
  expect(errors).toMatchObject([{ code: "DOWNLOAD_FAILED", key: "missing" }]);
  expectLogged(`error: ${errors[0].message}`);
});

test("unloaded scenes, their handlers and finished operations can be collected", async () => {
  const game = await createGame();
  for (const reference of [0, "levels/cave", "spinner"]) game.handle(reference);
  const watched = [];
  const watch = (name, value) => (watched.push([name, new WeakRef(value)]), value);
  game.scenes.onSceneUnloadingObservable.add((scene) => {
    const parts = { scene, handler: scene.handler, container: scene.container, mesh: scene.container.meshes[0] };
    for (const [part, value] of Object.entries(parts)) if (value) watch(`${scene.name} ${part}`, value);
  });
  const { signal } = new AbortController();
  const traveler = new Traveler(game.scenes);
  await (async () => {
    await watch("load", game.scenes.loadAsync(0, { setActive: true, signal }));
    void watch("held load", game.scenes.loadAsync("levels/cave", { allowSceneActivation: false }));
    await watch("transition", game.scenes.transitionAsync("levels/cave", { loadingScreen: "spinner", signal }));
    await failureOf(watch("failure", game.scenes.transitionAsync("missing")));
    await watch("travel", traveler.loadScene("hud"));
    await watch("unload", game.scenes.unloadAsync("hud"));
    await watch("last transition", game.scenes.transitionAsync("levels/forest", { loadingScreen: game.screen() }));
  })();
  // A frame makes Babylon let go of what it drew last.
  game.host.render();
  const alive = () => watched.filter(([, reference]) => reference.deref()).map(([name]) => name);
  for (let round = 0; round < 20 && alive().length; round++) {
    await new Promise((resolve) => setTimeout(resolve, 5));
    globalThis.gc();
  }
  expect([alive(), watched.length, game.names(), signal.aborted]).toEqual([[], 22, ["forest"], false]);
  expect(traveler.manager).toBe(game.scenes);
});

describe("ownership", () => {
  const files = {
    "forest.babylon": level("forest", {
      meshes: [
        mesh("player", { materialId: "forest-material", metadata: { scripts: ["Walk"] } }),
        mesh("hat", { parentId: "player" }),
        mesh("tree", { metadata: { scripts: ["Walk"] } }),
      ],
    }),
  };

  async function createForest() {
    const game = await createGame({ files });
    const walked = [];
    game.scenes.updater.register(
      "Walk",
      class {
        constructor(node) {
          this.tick = () => walked.push(node.name);
        }
      },
    );
    await game.scenes.loadAsync("levels/forest", { setActive: true });
    const walkers = () => (game.scenes.updater.update(0.01), walked.splice(0));
    return { ...game, walkers, player: game.host.getMeshByName("player") };
  }

  test("a moved node keeps its resources and scripts, and goes with its new scene", async () => {
    const { scenes, player, walkers, meshNames, take, expectNothingLeft } = await createForest();
    take();
    const party = scenes.createScene("party");
    expect(take()).toEqual(["Loaded party", "Opened party"]);
    scenes.moveNodeToScene(player, "party");
    await scenes.unloadAsync("levels/forest");
    expect([meshNames(), walkers(), player.getTotalVertices()]).toEqual([["player", "hat"], ["player"], 4]);
    expect(party.container.materials).toEqual([player.material]);
    await scenes.unloadAsync(party);
    expect([player.isDisposed(), walkers()]).toEqual([true, []]);
    await expectNothingLeft();
  });

  test("dontDestroyOnLoad keeps a node and its scripts until the application disposes it", async () => {
    const { scenes, host, player, walkers, meshNames, expectNothingLeft } = await createForest();
    const made = scenes.getActiveScene().own(new TransformNode("made", host));
    scenes.dontDestroyOnLoad(player);
    scenes.dontDestroyOnLoad(made);
    await scenes.transitionAsync(0, { from: "all" });
    expect([meshNames(), walkers(), made.isDisposed()]).toEqual([["player", "hat", "title-mesh"], ["player"], false]);
    player.dispose();
    made.dispose();
    expect(walkers()).toEqual([]);
    expect(() => scenes.dontDestroyOnLoad(player)).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT" }));
    await expectNothingLeft();
  });

  test("own ends things in reverse, at once after the unload, and whatever one of them throws", async () => {
    expectLogged("error: Stuck.");
    const game = await createGame();
    const scene = await game.start();
    const ended = [];
    scene.own({ dispose: () => ended.push("disposable") });
    scene.own({ release: () => ended.push("handle") });
    scene.own(() => Promise.reject(new Error("Stuck.")));
    scene.own(game.host.onBeforeRenderObservable.add(() => ended.push("frame")));
    expect(() => scene.own(3)).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT" }));
    await game.scenes.unloadAsync(scene);
    scene.own(() => ended.push("late"));
    game.host.render();
    expect([ended, game.errors.map((error) => error.message)]).toEqual([["handle", "disposable", "late"], ["Stuck."]]);
  });
});

test("a load that is cancelled during its setup is undone, and the scene before it is active again", async () => {
  const game = await createGame();
  game.handle("levels/cave", { setupScene: () => gate().opened });
  await game.start();
  await game.scenes.loadAsync("hud");
  const loading = game.scenes.loadAsync("levels/cave", { setActive: true });
  await until(() => game.take().includes("setup cave"));
  loading.cancel();
  await failureOf(loading);
  expect(game.take()).toEqual(["Active cave > title", "Unloading cave", "teardown cave", "Unloaded cave"]);
  await game.expectNothingLeft();
});

test("content leaves at once, and is freed under the budget for what the player sees", async () => {
  const meshes = Array.from({ length: 20 }, (_, index) => mesh(`tree ${index}`));
  const files = { "forest.babylon": level("forest", { meshes }) };
  const game = await createGame({ files, frameBudgetMs: { covered: Infinity, foreground: 1e-6 } });
  const atUnloaded = [];
  for (const loadingScreen of [game.screen(), null]) {
    const trees = [
      ...(await game.scenes.transitionAsync("levels/forest", { loadingScreen: game.screen() })).getScene().container
        .meshes,
    ];
    const isFreed = () => trees.every((tree) => tree.isDisposed());
    game.scenes.onSceneUnloadedObservable.addOnce(() => atUnloaded.push([game.meshNames(), isFreed()]));
    await game.scenes.transitionAsync(0, { loadingScreen });
    expect(isFreed()).toBe(true);
  }
  expect(atUnloaded).toEqual([
    [[], true],
    [[], false],
  ]);
});

test("a prefab instance starts its scripts, which stop with its scene", async () => {
  const bat = level("bat", { meshes: [mesh("bat", { metadata: { scripts: ["Flap"] } })] });
  const { scenes, start, events, take } = await createGame({ files: { "hud.babylon": bat } });
  scenes.updater.register(
    "Flap",
    class {
      rise = () => events.push("rise");
      stop = () => events.push("stop");
    },
  );
  await scenes.addressables.instantiateAsync("hud", await start());
  await scenes.unloadAllAsync();
  expect(take()).toEqual(["rise", "Unloading title", "stop", "Unloaded title", "Active title > none"]);
});
