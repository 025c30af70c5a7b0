import { Scene } from "@babylonjs/core/scene.js";
import { describe, expect, test } from "@jest/globals";
import {
  AdvancedSceneManager,
  AssetReference,
  CoreSceneManager,
  LoadingBehavior,
  LoadSceneInfoName,
  SceneHandler,
  Traveler,
} from "babylon-addressables";
import { CATALOG, failureOf, gate, GUIDS, settle } from "../scenes/game.js";
import { createHost, until } from "../support/node-host.js";
import { box, buildRoom, createAssetGame, namesOf } from "./support.js";

const invalid = (message) =>
  expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.stringMatching(message) });

describe("a defined scene", () => {
  test("has the events of any scene, and is shown once the screen has lifted", async () => {
    const game = await createAssetGame();
    const { scenes, events, take } = game;
    await game.start();
    const menu = scenes.define("menu", (scene, args) => {
      events.push(`setup ${args.page} ${scenes.isTransitioning}`);
      buildRoom(scene);
    });
    scenes.onSceneShownObservable.add(() => events.push(`transitioning ${scenes.isTransitioning}`));
    const transition = scenes.transitionAsync(menu, { args: { page: 2 }, loadingScreen: game.screen() });
    expect(scenes.isTransitioning).toBe(true);
    const scene = (await transition).getScene();
    expect(take()).toEqual([
      ...["show screen", "Loading menu", "Unloading title", "Unloaded title", "Loaded menu", "Active title > menu"],
      ...["setup 2 true", "Opened menu", "hide screen", "Shown menu", "transitioning false"],
    ]);
    expect(scene).toMatchObject({ name: "menu", address: null, buildIndex: -1, handler: null, loadSceneInfo: menu });
    expect([scene.host === game.host, scene.camera.name, game.host.activeCamera.name]).toEqual([
      true,
      "menu-camera",
      "menu-camera",
    ]);
    await game.expectNothingLeft();
  });

  test.each([
    ["an AdvancedSceneManager with no catalog", AdvancedSceneManager],
    ["a CoreSceneManager", CoreSceneManager],
  ])("needs no catalog in %s", async (_, Manager) => {
    const host = createHost();
    const scenes = new Manager(host);
    scenes.define("menu", buildRoom);
    await scenes.transitionAsync("menu");
    expect(namesOf(host.meshes)).toEqual(["menu-box"]);
    await scenes.unloadAsync(new LoadSceneInfoName("menu"));
    expect(host.meshes).toEqual([]);
  });

  test.each([["levels/forest"], [new AssetReference(GUIDS.forest)]])("builds on the file %p", async (file) => {
    const game = await createAssetGame();
    const { scenes, host } = game;
    let found;
    scenes.define("woods", (scene) => (found = [namesOf(scene.container.meshes), host.activeCamera.name]), { file });
    const woods = (await scenes.transitionAsync("woods")).getScene();
    expect([found, woods.name, woods.address]).toEqual([[["forest-mesh"], "forest-camera"], "woods", "levels/forest"]);
    const plain = (await scenes.loadAsync("levels/forest")).getScene();
    await scenes.loadAsync("woods");
    await scenes.unloadAsync("levels/forest");
    expect([plain.isLoaded, game.names()]).toEqual([false, ["woods", "woods"]]);
    await game.expectNothingLeft();
  });

  test("runs its file's handler first, and then its own setup", async () => {
    const game = await createAssetGame();
    game.handle("levels/cave");
    game.scenes.define("mine", () => game.events.push("function"), { file: "levels/cave" });
    await game.scenes.loadAsync("mine");
    await game.scenes.unloadAsync("mine");
    expect(game.take()).toEqual([
      ...["Loading mine", "Loaded mine", "setup mine", "function", "Opened mine", "Shown mine"],
      ...["Unloading mine", "teardown mine", "Unloaded mine"],
    ]);
  });

  test("can be a handler class, which then names it", async () => {
    const game = await createAssetGame();
    class Pong extends SceneHandler {
      constructor(wallet) {
        super();
        this.wallet = wallet;
      }
      setupScene() {
        buildRoom(this.loadedScene);
      }
      tick() {
        box("ball", this.loadedScene.host);
      }
    }
    const pong = game.scenes.define("pong", Pong, { create: () => new Pong(7) });
    const traveler = new Traveler(game.scenes);
    expect(await traveler.loadScene(Pong, "first")).toMatchObject({ wallet: 7, args: "first" });
    game.host.render();
    expect(await traveler.loadScene(pong, "second", { additive: false })).toMatchObject({ args: "second" });
    expect(game.meshNames()).toEqual(["pong-box"]);
    await traveler.unloadScene(Pong);
    await game.expectNothingLeft({ hasDrawn: true });
  });

  test("is reloaded with its args, and a double click loads it once", async () => {
    const game = await createAssetGame();
    const seen = [];
    const room = game.scenes.define("room", (scene, args) => void seen.push(args, buildRoom(scene)));
    await Promise.all([room, "room"].map((name) => game.scenes.transitionAsync(name, { args: { level: 1 } })));
    await game.scenes.reloadAsync();
    await game.scenes.reloadAsync({ args: new AssetReference(GUIDS.hard) });
    expect(seen.filter(Boolean)).toEqual([{ level: 1 }, { level: 1 }, { enemySpeed: 9 }]);
    expect(game.meshNames()).toEqual(["room-box"]);
    await game.expectNothingLeft();
  });

  test("is held before its setup, and a transition takes it over", async () => {
    const game = await createAssetGame();
    const { scenes, take } = game;
    await game.start();
    scenes.define("room", buildRoom, { assets: ["tree"] });
    const held = scenes.loadAsync("room", { allowSceneActivation: false });
    await until(() => held.status === "held");
    expect([held.progress, game.meshNames(), scenes.isTransitioning]).toEqual([0.9, ["title-mesh"], false]);
    const room = (await scenes.transitionAsync("room")).getScene();
    expect((await held).getScene()).toBe(room);
    expect(take().filter((event) => /room$/.test(event))).toEqual([
      ...["Loading room", "Loaded room", "Active title > room", "Opened room", "Shown room"],
    ]);
    await game.expectNothingLeft();
  });

  test("loads in a batch with files, all or none", async () => {
    const game = await createAssetGame();
    game.scenes.define("room", buildRoom, { assets: ["tree"] });
    expect(await failureOf(game.scenes.loadAsync(["room", "missing"]))).toMatchObject({ status: 404 });
    expect([game.names(), game.scenes.addressables.inspect().assets]).toEqual([[], []]);
    await game.scenes.transitionAsync(["room", "hud"]);
    expect([game.names(), game.meshNames()]).toEqual([
      ["room", "hud"],
      ["hud-mesh", "room-box"],
    ]);
    await game.expectNothingLeft();
  });

  test("can be the loading scene of another", async () => {
    const game = await createAssetGame();
    const { scenes, host } = game;
    const values = [];
    class Spinner extends SceneHandler {
      loadingBehavior = new LoadingBehavior();
      setupScene() {
        buildRoom(this.loadedScene);
        host.clearColor.set(1, 0, 0, 1);
        this.loadingBehavior.progress.onProgressObservable.add((value) => values.push(value));
      }
    }
    scenes.define("waiting", Spinner);
    scenes.define("first", buildRoom);
    const setUp = gate();
    scenes.define("second", (scene) => (buildRoom(scene), setUp.opened));
    const { clearColor } = host;
    const before = clearColor.asArray();
    await scenes.transitionAsync("first");
    const transition = scenes.transitionAsync("second", { loadingScreen: "waiting" });
    await until(() => host.getMeshByName("second-box"));
    let camera;
    host.onAfterCameraRenderObservable.addOnce((each) => (camera = each));
    host.render();
    const drawn = host.getActiveMeshes();
    expect([camera.name, namesOf(drawn.data.slice(0, drawn.length))]).toEqual(["waiting-camera", ["waiting-box"]]);
    expect(Math.max(0, ...values)).toBeLessThan(1);
    setUp.open();
    await transition;
    expect([host.activeCamera.name, game.meshNames()]).toEqual(["second-camera", ["second-box"]]);
    expect([host.clearColor.asArray(), values.at(-1)]).toEqual([before, 1]);
    await game.expectNothingLeft({ hasDrawn: true });
  });

  test("finds no camera and no light of a loading scene in the host, before or after a frame", async () => {
    const { scenes, host } = await createAssetGame();
    const seen = [];
    const look = () => seen.push([host.activeCamera?.name, namesOf(host.cameras), namesOf(host.lights)]);
    scenes.define("room", async (scene) => {
      look();
      buildRoom(scene);
      host.onBeforeRenderObservable.addOnce(look);
      await settle();
      host.render();
      look();
    });
    await scenes.transitionAsync("room", { loadingScreen: "spinner" });
    look();
    const own = ["room-camera", ["room-camera"], ["room-light"]];
    const inFrame = ["spinner-camera", ["spinner-camera", "room-camera"], ["spinner-light", "room-light"]];
    expect(seen).toEqual([[undefined, [], []], inFrame, own, own]);
  });

  test("keeps the end of a screen's bar for its setup", async () => {
    const game = await createAssetGame();
    const setUp = gate();
    game.scenes.define("slow", () => setUp.opened, { assets: ["tree"] });
    const loadingScreen = game.screen();
    const transition = game.scenes.transitionAsync("slow", { loadingScreen });
    await until(() => loadingScreen.values.filter((value) => value > 0.85).length > 2);
    expect([transition.progress, Math.max(...loadingScreen.values) < 0.99]).toEqual([0.9, true]);
    setUp.open();
    await transition;
    expect(loadingScreen.values).toEqual(loadingScreen.values.toSorted((a, b) => a - b));
    expect(loadingScreen.values.at(-1)).toBe(1);
  });
});

describe("Shown and isTransitioning", () => {
  test("wait for a screen that takes time to lift, also for a scene that a setup adds", async () => {
    const game = await createAssetGame();
    const { scenes, take } = game;
    const lifted = gate();
    scenes.define("room", () => scenes.loadAsync("hud"));
    const transition = scenes.transitionAsync("room", {
      loadingScreen: game.screen("slow", { hide: () => lifted.opened }),
    });
    await until(() => game.events.includes("Opened room"));
    await settle();
    expect([scenes.isTransitioning, take().filter((event) => event.startsWith("Shown"))]).toEqual([true, []]);
    lifted.open();
    await transition;
    expect([scenes.isTransitioning, take()]).toEqual([false, ["Shown hud", "Shown room"]]);
  });

  test("a scene that is replaced behind one screen is never shown, and a failure ends the transition", async () => {
    const game = await createAssetGame();
    const { scenes } = game;
    const loadingScreen = game.screen();
    await Promise.all(["levels/cave", "levels/forest"].map((name) => scenes.transitionAsync(name, { loadingScreen })));
    await failureOf(scenes.transitionAsync("missing", { loadingScreen }));
    expect([game.take().filter((event) => event.startsWith("Shown")), scenes.isTransitioning]).toEqual([
      ["Shown forest"],
      false,
    ]);
  });
});

describe("wrong use", () => {
  test.each([
    ["menu", buildRoom, {}, /defined already\. Choose another/],
    ["made", buildRoom, {}, /cannot share a name/],
    ["levels/forest", buildRoom, {}, /catalog has that name.*\{ file: "levels\/forest" \}/],
    ["title", buildRoom, { file: "hud" }, /catalog has that name/],
    ["", buildRoom, {}, /takes a name first/],
    ["a", { setupScene() {} }, {}, /a setup function or a SceneHandler class/],
    ["a", buildRoom, ["tree"], /options must be an object/],
    ["a", buildRoom, { asset: ["tree"] }, /"asset" is not an option/],
    ["a", buildRoom, { assets: "tree" }, /must be a list/],
    ["a", buildRoom, { owns: "all" }, /"made" or "listed"/],
    ["a", buildRoom, { file: buildRoom }, /must be a scene of the catalog/],
  ])("define(%p, %p, %j) is refused", (name, code, options, message) => {
    const scenes = new AdvancedSceneManager(createHost(), { catalog: CATALOG });
    scenes.define("menu", buildRoom);
    scenes.createScene("made");
    expect(() => scenes.define(name, code, options)).toThrow(invalid(message));
    expect(() => scenes.createScene("menu")).toThrow(invalid(/cannot share a name/));
  });

  test("a name of a catalog that had not arrived is refused by the load, unless it is the scene's own file", async () => {
    const { scenes, names } = await createAssetGame();
    scenes.define("levels/cave", buildRoom);
    scenes.define("title", buildRoom, { file: 0 });
    expect(await failureOf(scenes.loadAsync("levels/cave"))).toEqual(invalid(/catalog has that name/));
    await scenes.loadAsync("title");
    expect([names(), scenes.host.getMeshByName("title-box").name]).toEqual([["title"], "title-box"]);
  });

  test("a misspelt name gets the near ones, and a defined scene that is not loaded says so", async () => {
    const { scenes } = await createAssetGame();
    scenes.define("options", buildRoom);
    const unknown = await failureOf(scenes.transitionAsync("optoins"));
    expect(unknown).toMatchObject({ code: "UNKNOWN_KEY", message: expect.stringContaining('Did you mean "options"?') });
    expect(await failureOf(scenes.unloadAsync("options"))).toMatchObject({ code: "NOT_LOADED" });
  });

  test("a setup that makes a Scene of its own is told to build in the host", async () => {
    const { scenes, host } = await createAssetGame();
    scenes.define("old", () => new Scene(host.getEngine()));
    expect(await failureOf(scenes.transitionAsync("old"))).toMatchObject({
      code: "HANDLER_FAILED",
      message: expect.stringContaining("Build in scene.host"),
    });
    expect(host.getEngine().scenes.length).toBe(1);
  });
});
