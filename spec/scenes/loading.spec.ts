import { describe, expect, test } from "@jest/globals";
import {
  Addressables,
  AdvancedSceneManager,
  AssetReference,
  LoadSceneInfoAddress,
  LoadSceneInfoAssetReference,
  LoadSceneInfoIndex,
  LoadSceneInfoName,
  LoadSceneInfoScene,
  SceneParameters,
} from "babylon-addressables";
import { createHost, serve, until } from "../support/node-host.js";
import { level } from "../support/scene-files.js";
import { CATALOG, createGame, failureOf, FILES, GUIDS, settle } from "./game.js";

const TITLE = {
  index: 0,
  name: "title",
  path: "scenes/title.babylon",
  address: "menus/title",
  guid: new AssetReference(GUIDS.title),
  "index info": new LoadSceneInfoIndex(0),
  "name info": new LoadSceneInfoName("title"),
  "address info": new LoadSceneInfoAddress("menus/title"),
  "guid info": new LoadSceneInfoAssetReference(new AssetReference(GUIDS.title.toUpperCase())),
};

describe("references", () => {
  test("any kind unloads a scene that any other kind loaded", async () => {
    const game = await createGame();
    for (const loadBy of Object.values(TITLE)) {
      for (const unloadBy of [...Object.values(TITLE), (scene) => scene, (scene) => new LoadSceneInfoScene(scene)]) {
        const scene = (await game.scenes.loadAsync(loadBy)).getScene();
        expect(scene).toMatchObject({ name: "title", buildIndex: 0, address: "menus/title", isLoaded: true });
        const result = await game.scenes.unloadAsync(typeof unloadBy === "function" ? unloadBy(scene) : unloadBy);
        expect(result.getScene()).toBe(scene);
        expect([scene.isLoaded, scene.signal.aborted, game.scenes.totalSceneCount]).toEqual([false, true, 0]);
      }
    }
    await game.expectNothingLeft();
  });

  test("a string becomes a name or an address once the catalog has arrived", async () => {
    const { scenes } = await createGame();
    const infos = [];
    scenes.onSceneLoadingObservable.add((info) => infos.push(info));
    await scenes.loadAsync(["title", "menus/title", 1, TITLE.guid]);
    expect(infos.map((info) => [info.constructor, info.type, Object.isFrozen(info)])).toEqual([
      [LoadSceneInfoName, "Name", true],
      [LoadSceneInfoAddress, "Address", true],
      [LoadSceneInfoIndex, "BuildIndex", true],
      [LoadSceneInfoAssetReference, "AssetReference", true],
    ]);
  });

  test("among equal copies the newest goes first, and two addresses of one file are told apart", async () => {
    const { scenes } = await createGame();
    const [first, second, deep] = (
      await scenes.loadAsync(["levels/cave", "levels/cave", "levels/deep-cave"])
    ).getScenes();
    const results = await Promise.all([1, 2].map(() => scenes.unloadAsync("levels/cave")));
    expect(results[0].getScene()).toBe(second);
    expect(results[1].getScene()).toBe(first);
    expect((await scenes.unloadAsync("levels/cave")).getScene()).toBe(deep);
  });

  test("SceneParameters carries the infos and the index to activate", async () => {
    const { scenes } = await createGame();
    const parameters = new SceneParameters([0, "levels/cave"], 1);
    expect([parameters.length, parameters.shouldSetActive(), parameters.getIndexToActivate()]).toEqual([2, true, 1]);
    expect(parameters.getLoadSceneInfo()).toEqual(new LoadSceneInfoIndex(0));
    expect(new SceneParameters(0).getIndexToActivate()).toBe(-1);
    await scenes.loadAsync(parameters);
    expect(scenes.getActiveScene().name).toBe("cave");
  });

  test.each([
    ["an unknown address", "UNKNOWN_KEY", (scenes) => scenes.loadAsync(["hud", "levels/forrest"])],
    ["an index past the end", "UNKNOWN_KEY", (scenes) => scenes.loadAsync(3)],
    ["an address given as a name", "UNKNOWN_KEY", (scenes) => scenes.loadAsync(new LoadSceneInfoName("hud"))],
    ["a name given as an address", "UNKNOWN_KEY", (scenes) => scenes.loadAsync(new LoadSceneInfoAddress("title"))],
    ["an unknown address to unload", "UNKNOWN_KEY", (scenes) => scenes.unloadAsync("__proto__")],
    ["a scene that is not loaded", "NOT_LOADED", (scenes) => scenes.unloadAsync([0, "hud"])],
    ["a source that is not loaded", "NOT_LOADED", (scenes) => scenes.transitionAsync("hud", { from: 1 })],
    ["a data file", "INVALID_ARGUMENT", (scenes) => scenes.loadAsync("difficulty/hard")],
    ["a loaded scene", "INVALID_ARGUMENT", (scenes) => scenes.loadAsync(scenes.getActiveScene())],
    ["null", "INVALID_ARGUMENT", (scenes) => scenes.loadAsync(null)],
    ["a result in place of its scene", "INVALID_ARGUMENT", (scenes) => scenes.unloadAsync({ getScene() {} })],
    ["setActive out of range", "INVALID_ARGUMENT", (scenes) => scenes.loadAsync("hud", { setActive: 1 })],
    ["a transition to nothing", "INVALID_ARGUMENT", (scenes) => scenes.transitionAsync([])],
    ["a boolean for options", "INVALID_ARGUMENT", (scenes) => scenes.loadAsync("hud", true)],
    [
      "a controller for a signal",
      "INVALID_ARGUMENT",
      (scenes) => scenes.loadAsync(0, { signal: new AbortController() }),
    ],
    ["a priority in words", "INVALID_ARGUMENT", (scenes) => scenes.loadAsync(0, { priority: "high" })],
    ["half a screen", "INVALID_ARGUMENT", (scenes) => scenes.transitionAsync("hud", { loadingScreen: { show() {} } })],
  ])("%s rejects with %s and changes nothing", async (_, code, call) => {
    const game = await createGame();
    await game.start();
    await expect(call(game.scenes)).rejects.toMatchObject({ name: "AddressablesError", code });
    expect(game.take()).toEqual([]);
    await game.expectNothingLeft();
  });
});

describe("loads", () => {
  test("a batch downloads in parallel and enters in request order", async () => {
    const game = await createGame();
    game.handle("levels/forest");
    const release = game.server.hold("forest.babylon");
    const loading = game.scenes.loadAsync(["levels/forest", 0], { setActive: 1 });
    await until(() => game.server.requestsFor("scenes/title.babylon")[0]?.finished);
    await settle();
    expect(game.meshNames()).toEqual([]);
    release();
    expect((await loading).getScenes().map((scene) => scene.name)).toEqual(["forest", "title"]);
    expect(game.take()).toEqual([
      ...["Loading levels/forest", "Loading 0", "Loaded forest", "Loaded title", "Active none > title"],
      ...["setup forest", "Opened forest", "Opened title"],
    ]);
    await game.expectNothingLeft();
  });

  test("a fast load does not wait for a slow one, and each gives its own scene", async () => {
    const { scenes, server } = await createGame();
    const release = server.hold("forest.babylon");
    const slow = scenes.loadAsync("levels/forest");
    expect((await scenes.loadAsync("levels/cave")).getScene().name).toBe("cave");
    release();
    expect((await slow).getScene().name).toBe("forest");
    expect([scenes.getLoadedSceneAt(0).name, scenes.getLastLoadedScene().name]).toEqual(["cave", "forest"]);
    expect(scenes.getActiveScene()).toBeNull();
  });

  test("when one of two scenes answers 503, the error names it, neither stays, and another try succeeds", async () => {
    const game = await createGame();
    game.server.misbehave("cave.babylon", { status: 503, times: 1, latencyMs: 30 });
    const error = await failureOf(game.scenes.loadAsync(["levels/forest", "levels/cave"]));
    expect(error).toMatchObject({ code: "DOWNLOAD_FAILED", key: "levels/cave", status: 503 });
    expect(game.take()).toEqual(["Loading levels/forest", "Loading levels/cave"]);
    await game.scenes.loadAsync(["levels/forest", "levels/cave"]);
    expect(game.errors).toEqual([]);
    await game.expectNothingLeft();
  });

  test("progress is finite, never falls, and is weighted by bytes", async () => {
    const big = level("forest", { metadata: "x".repeat(400_000) });
    const { scenes, server } = await createGame({ files: { "forest.babylon": big } });
    server.misbehave("forest.babylon", { bytesPerSecond: 2_000_000 });
    const seen = [];
    const loading = scenes.loadAsync(["hud", "levels/forest"], {
      onProgress: (value) => seen.push({ value, progress: loading.progress, bytes: loading.loadedBytes }),
    });
    expect([loading.progress, loading.isDone, loading.status]).toEqual([0, false, "running"]);
    expect(() => loading.getResult()).toThrow(expect.objectContaining({ code: "NOT_LOADED" }));
    const result = await loading;
    const values = seen.map(({ value }) => value);
    expect(values).toEqual(values.toSorted((a, b) => a - b));
    expect(seen.at(-1)).toMatchObject({ value: 1, progress: 0.9 });
    expect(seen.findLast(({ bytes }) => bytes < 100_000).value).toBeLessThan(0.3);
    expect([loading.progress, loading.status, loading.hasDirectReferenceToScene]).toEqual([1, "succeeded", true]);
    expect(loading.getResult()).toBe(result);
    expect(loading.loadedBytes).toBe(loading.totalBytes);
  });

  test.each(["cancel", "signal"])("cancelling by %s stops the request and leaves nothing", async (how) => {
    const game = await createGame();
    game.server.hold("cave.babylon");
    const controller = new AbortController();
    const loading = game.scenes.loadAsync(["hud", "levels/cave"], { signal: controller.signal });
    await until(() => game.server.requestsFor("cave.babylon").length && loading.progress > 0);
    if (how === "cancel") loading.cancel();
    else controller.abort(new Error("The player left."));
    expect((await failureOf(loading)).name).toBe("AbortError");
    expect(loading.status).toBe("cancelled");
    await until(() => game.server.requestsFor("cave.babylon")[0].aborted);
    await game.expectNothingLeft();
  });

  test("calls keep their order while the catalog is on its way, and it is fetched again after a failure", async () => {
    const game = await createGame();
    game.server.misbehave("catalog.json", { status: 500, times: 1 });
    await expect(game.scenes.loadAsync(0)).rejects.toMatchObject({ code: "DOWNLOAD_FAILED" });
    const [loaded, unloaded] = await Promise.all([game.scenes.loadAsync(0), game.scenes.unloadAsync("title")]);
    expect(unloaded.getScene()).toBe(loaded.getScene());
    expect(game.take()).toEqual(["Loading 0", "Loaded title", "Opened title", "Unloading title", "Unloaded title"]);
  });

  test("an Addressables that is passed in outlives the manager, and one that it made does not", async () => {
    const server = await serve(FILES);
    const addressables = new Addressables(CATALOG, { baseUrl: server.url });
    const host = createHost();
    const borrowing = new AdvancedSceneManager(host, { catalog: addressables });
    await borrowing.loadAsync("hud");
    borrowing.dispose();
    expect((await addressables.loadAssetAsync("difficulty/hard")).result).toEqual({ enemySpeed: 9 });

    const owning = new AdvancedSceneManager(host, { catalog: CATALOG, addressablesOptions: { baseUrl: server.url } });
    await owning.loadAsync("hud");
    owning.dispose();
    await expect(owning.addressables.initializeAsync()).rejects.toMatchObject({ code: "DISPOSED" });
  });
});

describe("held loads", () => {
  test("rest at exactly 0.9 outside the host, hold up nothing, and enter before the next task", async () => {
    const game = await createGame();
    const held = game.scenes.loadAsync("levels/forest", { allowSceneActivation: false, setActive: true });
    await until(() => held.status === "held");
    await game.scenes.transitionAsync(0);
    await game.scenes.unloadAllAsync();
    await settle();
    expect([held.progress, held.normalizedProgress, held.isDone, game.meshNames()]).toEqual([0.9, 1, false, []]);
    held.allowSceneActivation = true;
    for (let microtask = 0; microtask < 20; microtask++) await null;
    expect([game.meshNames(), game.host.activeCamera.name]).toEqual([["forest-mesh"], "forest-camera"]);
    await held;
    await game.expectNothingLeft();
  });

  test("can be held after the call, and are cancelled by an unload that names them", async () => {
    const game = await createGame();
    const held = game.scenes.loadAsync("levels/cave");
    held.allowSceneActivation = false;
    await until(() => held.status === "held");
    expect((await game.scenes.unloadAsync("levels/cave")).getScenes()).toEqual([]);
    expect(held.status).toBe("cancelled");
    expect(game.take()).toEqual(["Loading levels/cave"]);
    await game.expectNothingLeft();
  });

  test.each([
    ["allowed", (_, held) => (held.allowSceneActivation = true)],
    ["adopted by a transition", (scenes) => scenes.transitionAsync("levels/cave")],
  ])("download in the background until they are %s", async (_, promote) => {
    const { scenes, server } = await createGame();
    const release = server.hold("forest.babylon");
    const waitedFor = scenes.loadAsync("levels/forest");
    await until(() => server.requestsFor("forest.babylon").length);
    const held = scenes.loadAsync("levels/cave", { allowSceneActivation: false });
    await scenes.loadAsync("hud");
    expect(server.requestsFor("cave.babylon")).toEqual([]);
    promote(scenes, held);
    await held;
    release();
    await waitedFor;
  });
});

describe("unloads", () => {
  test("go in the documented order, and the newest remaining scene becomes active", async () => {
    const game = await createGame();
    const counts = [];
    game.handle(0, { onSceneUnload: () => counts.push(game.scenes.loadedSceneCount, game.scenes.totalSceneCount) });
    const title = await game.start();
    await game.scenes.loadAsync(["levels/forest", "levels/cave"]);
    const [mesh] = title.container.meshes;
    title.own(() => game.events.push(`owned, mesh disposed: ${mesh.isDisposed()}`));
    game.scenes.onSceneUnloadedObservable.addOnce(() => game.events.push(`mesh disposed: ${mesh.isDisposed()}`));
    game.take();
    await game.scenes.unloadAsync(title);
    expect(game.take()).toEqual([
      ...["Unloading title", "teardown title", "owned, mesh disposed: false"],
      ...["Unloaded title", "mesh disposed: true", "Active title > cave"],
    ]);
    expect(counts).toEqual([2, 3]);
    await expect(game.scenes.unloadAsync(title)).rejects.toMatchObject({ code: "NOT_LOADED" });
    for (const get of [() => game.scenes.getLoadedSceneAt(2), () => game.scenes.getLoadedSceneByName("title")]) {
      expect(get).toThrow(expect.objectContaining({ code: "NOT_LOADED" }));
    }
  });

  test("two unloads of one scene both end when it is gone", async () => {
    const game = await createGame();
    game.handle(0, { onSceneUnload: settle });
    const title = await game.start();
    void game.scenes.unloadAsync(title);
    expect((await game.scenes.unloadAsync(0)).getScene()).toBe(title);
    expect(game.take().slice(0, 3)).toEqual(["Unloading title", "teardown title", "Unloaded title"]);
    await game.expectNothingLeft();
  });

  test("persistent scenes and MAIN go only when named", async () => {
    const game = await createGame();
    await game.scenes.loadAsync("core", { setActive: true });
    await game.scenes.loadAsync("hud", { persistent: true });
    await game.scenes.transitionAsync(0);
    await game.scenes.transitionAsync("levels/cave", { from: "all" });
    expect(game.names()).toEqual(["MAIN", "hud", "cave"]);
    await game.scenes.unloadAllAsync();
    expect(game.names()).toEqual(["MAIN", "hud"]);
    await game.scenes.unloadAsync(["MAIN", "hud"]);
    expect(game.scenes.getLastLoadedScene()).toBeNull();
  });

  test("unloadAllAsync takes the open scenes at once and a loading one when it lands", async () => {
    const game = await createGame();
    await game.start();
    const release = game.server.hold("cave.babylon");
    const loading = game.scenes.loadAsync("levels/cave");
    const unloading = game.scenes.unloadAllAsync();
    await until(() => game.scenes.totalSceneCount === 0);
    release();
    await Promise.all([loading, unloading]);
    expect(game.take().slice(-4)).toEqual(["Loaded cave", "Opened cave", "Unloading cave", "Unloaded cave"]);
    await game.expectNothingLeft();
  });
});
