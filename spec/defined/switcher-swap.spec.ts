import "@babylonjs/core/Animations/animatable.js";
import { Animation } from "@babylonjs/core/Animations/animation.js";
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { describe, expect, jest, test } from "@jest/globals";
import { AdvancedSceneManager, LoadingBehavior, SceneHandler } from "babylon-addressables";
import { failureOf, gate, settle } from "../scenes/game.js";
import { afterTest } from "../support/clean-up.js";
import { until } from "../support/node-host.js";
import { buildRoom, namesOf } from "./support.js";
import { createSwitcher } from "./switcher-support.js";

async function hold(game, name, options = {}) {
  const next = game.transitionAsync(name, { ...options, allowSceneActivation: false });
  await until(() => next.status === "held");
  return { next, host: game.engine.scenes.at(-1) };
}

describe("what a level's code makes without naming a scene", () => {
  const HOOKS = ["setupScene", "rise", "ready", "onSceneOpened", "onSceneUnload", "stop"];
  const EVENTS = ["Loading", "Loaded", "Opened", "Shown", "Unloading", "Unloaded"];

  /** Defines "probe", whose every hook makes a node. So does every event of the managers that are made from now on. */
  async function createProbedSwitcher() {
    const switcher = await createSwitcher();
    const { game } = switcher;
    const [called, misplaced] = [new Set(), []];
    const probe = (where, host) => {
      const node = new TransformNode(where);
      called.add(where);
      if (node.getScene() !== host) misplaced.push(where);
      node.dispose();
    };
    class Probe extends SceneHandler {
      loadingBehavior = new LoadingBehavior();
    }
    for (const hook of HOOKS) {
      Probe.prototype[hook] = function () {
        const { host } = this.manager;
        probe(hook, host);
        if (hook !== "setupScene") return;
        const { progress } = this.loadingBehavior;
        progress.onProgressObservable.add(() => probe("progress", host));
        progress.onLoadingCompletedObservable.add(() => probe("completed", host));
      };
    }
    game.define("probe", Probe);
    game.onManagerCreatedObservable.add((manager) => {
      probe("created", manager.host);
      for (const event of EVENTS) manager[`onScene${event}Observable`].add(() => probe(event, manager.host));
    });
    return { ...switcher, called, misplaced };
  }

  test.each([
    ["alone", false],
    ["while a held level's setup waits", true],
  ])("is in its own host, in every hook and event, %s", async (_, isOtherWaiting) => {
    const { game, events, defineSlow, called, misplaced } = await createProbedSwitcher();
    if (isOtherWaiting) {
      defineSlow("room");
      game.transitionAsync("room", { allowSceneActivation: false });
      await until(() => events.includes("setup room"));
    }
    const ambient = () => (isOtherWaiting ? game.engine.scenes.find((host) => host !== game.host) : game.host);
    await game.transitionAsync("probe");
    await game.manager.loadAsync("probe");
    await game.manager.unloadAsync("probe");
    await game.transitionAsync("menu");
    expect([misplaced, EngineStore.LastCreatedScene === ambient()]).toEqual([[], true]);
    expect([...called].sort()).toEqual([...HOOKS, ...EVENTS, "created"].sort());
  });

  test("is in the host of a loading scene, and of a level that is never shown", async () => {
    const { game, called, misplaced } = await createProbedSwitcher();
    await game.transitionAsync("hud", { loadingScreen: "probe" });
    const { next } = await hold(game, "probe");
    next.cancel();
    await failureOf(next);
    expect([misplaced, called.has("progress"), called.has("completed")]).toEqual([[], true, true]);
  });

  test("is in the new host after each await in onSceneOpened", async () => {
    const { game, state } = await createSwitcher();
    class Room extends SceneHandler {
      async onSceneOpened() {
        for (let turn = 0; turn < 50; turn++) CreateBox(await Promise.resolve("late"));
      }
    }
    await game.transitionAsync(game.define("room", Room));
    await settle();
    expect(state()).toEqual([Array(50).fill("late"), 1]);
  });

  test("is in its own host in a frame that a waiting setup gets, whichever setup is the newest", async () => {
    const { game, engine, events, defineSlow } = await createSwitcher();
    game.define("first", ({ host }) => {
      events.push("setup first");
      return new Promise((resolve) => host.onAfterRenderObservable.addOnce(() => resolve(CreateBox("of-frame"))));
    });
    defineSlow("second");
    const first = game.transitionAsync("first", { allowSceneActivation: false });
    await until(() => events.includes("setup first"));
    game.transitionAsync("second", { allowSceneActivation: false });
    await until(() => first.status === "held");
    expect(engine.scenes.map(({ meshes }) => namesOf(meshes))).toEqual([["menu-box"], ["of-frame"], ["second-box"]]);
  });
});

describe("a level that ends before it is shown", () => {
  const ENDINGS = [
    ["host", (host) => host.dispose()],
    ["manager", (host) => AdvancedSceneManager.from(host).dispose()],
  ];

  async function expectMenuToPlayOn({ game, take, state }, transition) {
    expect((await failureOf(transition)).name).toBe("AbortError");
    expect([state(), take(/menu/), game.manager.getActiveScene().isLoaded]).toEqual([[["menu-box"], 1], [], true]);
  }

  describe.each(ENDINGS)("because its %s is disposed", (_, end) => {
    test.each([{}, { unloadFirst: true }])("leaves the old level playing when it is allowed, with %j", async (more) => {
      const switcher = await createSwitcher();
      const { next, host } = await hold(switcher.game, "hud", more);
      end(host);
      next.allowSceneActivation = true;
      await expectMenuToPlayOn(switcher, next);
    });

    test("ends its held transition, and is not taken over", async () => {
      const { game, state } = await createSwitcher();
      const { next, host } = await hold(game, "hud");
      end(host);
      await game.transitionAsync("hud");
      expect([next.status, state()]).toEqual(["cancelled", [["hud-mesh"], 1]]);
    });

    test("leaves the old level playing if the screen was still coming up", async () => {
      const switcher = await createSwitcher();
      const shown = gate();
      const loadingScreen = switcher.screen({ show: () => shown.opened });
      const next = switcher.game.transitionAsync("hud", { loadingScreen });
      await until(() => next.normalizedProgress === 1);
      end(switcher.engine.scenes.at(-1));
      shown.open();
      await expectMenuToPlayOn(switcher, next);
    });

    test("leaves no half-closed level on show if the old one has closed already", async () => {
      const { game, engine, state } = await createSwitcher();
      game.manager.onSceneUnloadingObservable.add(() => end(engine.scenes.at(-1)));
      expect((await failureOf(game.transitionAsync("hud"))).name).toBe("AbortError");
      expect([game.host, state()]).toEqual([null, [[], 0]]);
      await game.transitionAsync("hud");
      expect(state()).toEqual([["hud-mesh"], 1]);
    });
  });
});

describe("a level's animations", () => {
  const HOUR_MS = 3_600_000;

  function skipAnHour() {
    const { now } = Date;
    const clock = jest.spyOn(Date, "now").mockImplementation(() => now() + HOUR_MS);
    afterTest(() => clock.mockRestore());
  }

  /** Raises the first mesh by 1 in an hour. */
  function startRising({ meshes: [mesh] }) {
    const { ANIMATIONLOOPMODE_CONSTANT } = Animation;
    Animation.CreateAndStartAnimation("rise", mesh, "position.y", 1, HOUR_MS / 1000, 0, 1, ANIMATIONLOOPMODE_CONSTANT);
  }

  const nextFrameOf = (host) => new Promise((resolve) => host.onAfterRenderObservable.addOnce(resolve));

  function expectNoLeap(game) {
    game.render();
    expect(game.host.meshes[0].position.y).toBeLessThan(0.5);
    expect(game.host.deltaTime).toBeLessThan(HOUR_MS / 2);
  }

  test("go on from where they were when it was held", async () => {
    const { game } = await createSwitcher();
    game.define("room", (scene) => (buildRoom(scene), startRising(scene.host), nextFrameOf(scene.host)));
    const { next } = await hold(game, "room");
    skipAnHour();
    next.allowSceneActivation = true;
    await next;
    expectNoLeap(game);
  });

  test("stand still while its setup loads between two waits for a frame", async () => {
    const { game } = await createSwitcher();
    game.define("room", async (scene) => {
      const { host } = scene;
      buildRoom(scene);
      startRising(host);
      await nextFrameOf(host);
      host.addPendingData(scene);
      await new Promise((resolve) => transition.onProgressObservable.addOnce(resolve));
      skipAnHour();
      host.removePendingData(scene);
      await nextFrameOf(host);
    });
    const transition = game.transitionAsync("room");
    await transition;
    expectNoLeap(game);
  });

  test("go on from where they were when a loading scene took its place", async () => {
    const { game, events, defineSlow } = await createSwitcher();
    startRising(game.host);
    game.render();
    defineSlow("room");
    const transition = game.transitionAsync("room", { loadingScreen: "hud" });
    await until(() => events.includes("setup room"));
    skipAnHour();
    transition.cancel();
    await failureOf(transition);
    expectNoLeap(game);
  });
});
