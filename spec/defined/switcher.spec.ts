import "@babylonjs/core/Animations/animatable.js";
import { Animation } from "@babylonjs/core/Animations/animation.js";
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import { describe, expect, test } from "@jest/globals";
import { Addressables, LoadingBehavior, SceneHandler, SceneSwitcher } from "babylon-addressables";
import { failureOf, gate, settle } from "../scenes/game.js";
import { expectLogged } from "../support/logs.js";
import { createHost, until } from "../support/node-host.js";
import { box, buildRoom, namesOf, requestsFor } from "./support.js";
import { createSwitcher } from "./switcher-support.js";

describe("a SceneSwitcher", () => {
  test("builds the next level unseen and within the bar, and disposes the old host after the swap", async () => {
    const { game, events, screen, defineSlow, take, state } = await createSwitcher();
    const menu = game.host;
    menu.onDisposeObservable.add(() => events.push(`menu disposed, ${namesOf(game.host.meshes)} on show`));
    const finish = defineSlow("room", { file: "hud", assets: ["tree"] });
    const loadingScreen = screen();
    const transition = game.transitionAsync("room", { loadingScreen });
    await until(() => loadingScreen.values.filter((value) => value > 0.85).length > 2);
    game.render();
    expect([state(), game.isTransitioning, menu.meshes[0].rotation.y]).toEqual([[["menu-box"], 2], true, 1]);
    expect(transition.normalizedProgress).toBeLessThan(0.99);
    finish.open();
    const room = (await transition).getScene();
    expect(take()).toEqual([
      ...["show", "Loading room", "Loaded room", "Active none > room", "setup room", "Unloading menu", "Opened room"],
      ...["Unloaded menu", "Active menu > none", "menu disposed, hud-mesh,room-box on show", "hide", "Shown room"],
    ]);
    expect([state(), game.isTransitioning, loadingScreen.values.at(-1)]).toEqual([
      [["hud-mesh", "room-box"], 1],
      false,
      1,
    ]);
    expect([game.host === room.host, game.manager.getActiveScene() === room, room.host.meshes[1].rotation.y]).toEqual([
      true,
      true,
      0,
    ]);
  });

  test("takes any reference, shares handlers, and adds scenes through its manager", async () => {
    const { game, take, state } = await createSwitcher();
    class Cave extends SceneHandler {}
    game.handlers.register("levels/cave", Cave);
    await game.transitionAsync(0);
    expect(state()).toEqual([["title-mesh"], 1]);
    expect((await game.transitionAsync(Cave, { args: 3 })).getScene().handler).toMatchObject({ args: 3 });
    expect((await game.reloadAsync()).getScene().handler).toMatchObject({ args: 3 });
    await game.manager.loadAsync("menu");
    expect(state()).toEqual([["cave-mesh", "menu-box"], 1]);
    await game.transitionAsync(["hud", "levels/forest"], { setActive: 1 });
    expect([game.manager.getActiveScene().name, take(/Shown/).length]).toEqual(["forest", 6]);
  });

  test.each([
    ["a setup that throws", "HANDLER_FAILED", (game) => game.define("bad", (scene) => buildRoom(scene).missing)],
    [
      "an asset that fails",
      "DOWNLOAD_FAILED",
      (game) => game.define("bad", buildRoom, { assets: ["tree", "missing"] }),
    ],
    ["an unknown name", "UNKNOWN_KEY", () => {}],
  ])("leaves the old level playable after %s", async (_, code, define) => {
    const { game, screen, take, state } = await createSwitcher();
    define(game);
    expect(await failureOf(game.transitionAsync("bad", { loadingScreen: screen() }))).toMatchObject({ code });
    expect([state(), take(/menu/), game.isTransitioning]).toEqual([[["menu-box"], 1], [], false]);
    expect([EngineStore.LastCreatedScene === game.host, game.addressables.inspect().assets]).toEqual([true, []]);
  });

  test("leaves it playable when a setup is cancelled, and builds afresh on Retry", async () => {
    const { game, server, events, screen, defineSlow, state } = await createSwitcher();
    const finish = defineSlow("room", { assets: ["tree"] });
    const transition = game.transitionAsync("room");
    await until(() => events.includes("setup room"));
    transition.cancel();
    expect([(await failureOf(transition)).name, state()]).toEqual(["AbortError", [["menu-box"], 1]]);
    finish.open();
    server.misbehave("rock.babylon", { status: 500, times: 1 });
    const rocks = game.define("rocks", ({ assets }) => assets.instantiate("rock"), { assets: ["rock"] });
    await game.transitionAsync(rocks, { loadingScreen: screen({ showError: () => "retry" }) });
    expect(state()).toEqual([["rock"], 1]);
  });

  test("runs transitions in call order behind one screen, and joins a double click", async () => {
    const { game, screen, take, state } = await createSwitcher();
    const room = game.define("room", buildRoom);
    const loadingScreen = screen();
    const results = await Promise.all(
      ["levels/cave", room, "room"].map((name) => game.transitionAsync(name, { loadingScreen })),
    );
    expect(results[1].getScene() === results[2].getScene()).toBe(true);
    expect(take(/show|hide|Opened|Shown/)).toEqual(["show", "Opened cave", "Opened room", "hide", "Shown room"]);
    expect(state()).toEqual([["room-box"], 1]);
  });

  test("lets a setup and an onSceneUnload await another transition", async () => {
    const { game, screen, take, state } = await createSwitcher();
    game.define("lobby", () => game.transitionAsync("hud"));
    const lobby = (await game.transitionAsync("lobby", { loadingScreen: screen() })).getScene();
    expect([lobby.isLoaded, state(), take(/show|hide|Opened|Shown/)]).toEqual([
      false,
      [["hud-mesh"], 1],
      ["show", "Opened hud", "hide", "Shown hud"],
    ]);
    let redirect;
    await game.transitionAsync(
      game.define(
        "sticky",
        class extends SceneHandler {
          onSceneUnload() {
            return (redirect = game.transitionAsync("levels/cave"));
          }
        },
      ),
    );
    await game.transitionAsync("menu");
    await redirect;
    expect(state()).toEqual([["cave-mesh"], 1]);
  });

  test("runs frames, without drawing, for a setup that waits for one or for an animation", async () => {
    const { game, state } = await createSwitcher();
    game.define("intro", async ({ host }) => {
      await new Promise((resolve) => host.onAfterRenderObservable.addOnce(resolve));
      await Animation.CreateAndStartAnimation(
        "rise",
        box("logo", host),
        "position.y",
        30,
        3,
        0,
        1,
        Animation.ANIMATIONLOOPMODE_CONSTANT,
      ).waitAsync();
    });
    await game.transitionAsync("intro");
    expect([state(), game.host.meshes[0].position.y, game.host.getFrameId()]).toEqual([[["logo"], 1], 1, 0]);
  });

  test("downloads a file that two levels share once", async () => {
    const { game, server } = await createSwitcher();
    for (const name of ["first", "second"]) {
      await game.transitionAsync(game.define(name, ({ assets }) => assets.instantiate("hero"), { assets: ["hero"] }));
      await game.transitionAsync("menu");
    }
    expect(["hero.glb", "t.png", "catalog.json"].map((name) => requestsFor(server, name))).toEqual([1, 1, 1]);
  });

  test("makes what is given no scene in the level whose code runs", async () => {
    const { game, events, engine } = await createSwitcher();
    const finish = gate();
    game.define("room", async () => {
      events.push("setup");
      await finish.opened;
      box("of-room");
    });
    game.host.onBeforeRenderObservable.addOnce(() => box("of-frame"));
    const next = game.transitionAsync("room", { allowSceneActivation: false });
    await until(() => events.includes("setup"));
    game.render();
    finish.open();
    await until(() => next.status === "held");
    box("of-timer");
    expect(engine.scenes.map(({ meshes }) => namesOf(meshes))).toEqual([
      ["menu-box", "of-frame", "of-timer"],
      ["of-room"],
    ]);
  });

  test("frees the old level first if told to, and draws a loading scene in a host of its own", async () => {
    const { game, events, defineSlow, state, engine } = await createSwitcher();
    const values = [];
    game.define(
      "waiting",
      class extends SceneHandler {
        loadingBehavior = new LoadingBehavior();
        setupScene() {
          this.loadingBehavior.progress.onProgressObservable.add((value) => values.push(value));
        }
        tick() {
          events.push("tick");
        }
      },
    );
    const finish = defineSlow("room");
    const transition = game.transitionAsync("room", { loadingScreen: "waiting", unloadFirst: true });
    await until(() => events.includes("setup room"));
    game.render();
    expect([game.host, engine.scenes.length, events.at(-1)]).toEqual([null, 2, "tick"]);
    finish.open();
    await transition;
    expect([state(), values.at(-1), events.filter((event) => /Shown/.test(event))]).toEqual([
      [["room-box"], 1],
      1,
      ["Shown room"],
    ]);
  });

  test("passes on its managers' errors once, and ends with its engine", async () => {
    const { game, engine, defineSlow, events } = await createSwitcher();
    const errors = [];
    game.onErrorObservable.add(({ code }) => errors.push(code));
    expectLogged(/Object.tick threw/);
    game.manager.updater.attach({ tick: () => errors.missing.call() });
    game.render();
    defineSlow("room");
    const transition = game.transitionAsync("room");
    await until(() => events.includes("setup room"));
    engine.dispose();
    expect([errors, (await failureOf(transition)).name, game.host, game.isDisposed]).toEqual([
      ["HANDLER_FAILED"],
      "AbortError",
      null,
      true,
    ]);
    expect(await failureOf(game.transitionAsync("menu"))).toMatchObject({ code: "DISPOSED" });
  });

  test("refuses a scene in place of an engine, and leaves a given Addressables to its owner", async () => {
    const host = createHost();
    expect(() => new SceneSwitcher(host)).toThrow(/takes a Babylon engine/);
    const catalog = new Addressables({ version: 1 });
    const game = new SceneSwitcher(host.getEngine(), { catalog });
    game.render();
    expect(await failureOf(game.reloadAsync())).toMatchObject({ code: "NOT_LOADED" });
    game.dispose();
    await catalog.initializeAsync();
  });
});

describe("a held transition", () => {
  test.each([
    ["its option", { allowSceneActivation: false }],
    ["its property", {}],
  ])("by %s is set up with no screen, and waits", async (_, options) => {
    const { game, screen, defineSlow, take, state } = await createSwitcher();
    defineSlow("room").open();
    const next = game.transitionAsync("room", { ...options, loadingScreen: screen() });
    next.allowSceneActivation = false;
    await until(() => next.status === "held");
    expect([next.progress, game.isTransitioning, take(/show|setup|Opened/)]).toEqual([0.9, false, ["setup room"]]);
    await game.transitionAsync("hud");
    expect(state()).toEqual([["hud-mesh"], 2]);
    next.allowSceneActivation = true;
    expect(game.isTransitioning).toBe(true);
    await next;
    expect([state(), take(/show|hide|setup|room/)]).toEqual([
      [["room-box"], 1],
      ["show", "Opened room", "hide", "Shown room"],
    ]);
  });

  test("hands its level to a transition with the same target and args, and to no other", async () => {
    const { game, defineSlow, take, state } = await createSwitcher();
    defineSlow("room").open();
    const next = game.transitionAsync("room", { args: 1, allowSceneActivation: false });
    await game.transitionAsync("room", { args: 2 });
    await until(() => next.status === "held");
    const taken = await game.transitionAsync("room");
    expect([(await next).getScene() === taken.getScene(), take(/setup/).length, state()]).toEqual([
      true,
      2,
      [["room-box"], 1],
    ]);
  });

  test("that is cancelled once it has handed its level over cancels nothing else", async () => {
    const { game, defineSlow, screen, events, state } = await createSwitcher();
    const finish = defineSlow("room");
    const next = game.transitionAsync("room", { allowSceneActivation: false });
    await until(() => events.includes("setup room"));
    const taking = game.transitionAsync("room", { loadingScreen: screen() });
    await settle();
    next.cancel();
    finish.open();
    await taking;
    expect([next.status, state()]).toEqual(["cancelled", [["room-box"], 1]]);
  });

  test("that fails or is cancelled leaves no host", async () => {
    const { game, state } = await createSwitcher();
    const [failing, cancelled] = ["missing", "hud"].map((name) =>
      game.transitionAsync(name, { allowSceneActivation: false }),
    );
    expect(await failureOf(failing)).toMatchObject({ status: 404 });
    await until(() => cancelled.status === "held");
    cancelled.cancel();
    await failureOf(cancelled);
    await settle();
    expect(state()).toEqual([["menu-box"], 1]);
  });
});
