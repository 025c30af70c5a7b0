// In 0.1.0 physics ran through a transition, so a handler could await it. Since 0.2.0 it pauses for a kept player.
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { afterEach, describe, expect, jest, test } from "@jest/globals";
import { createGame, gate, settle } from "../scenes/game.js";
import { loadHavok } from "../support/havok.js";
import { until } from "../support/node-host.js";

afterEach(() => jest.restoreAllMocks());

/** A game whose clock moves only as it is played, with a player that outlasts the transition and has no floor. */
async function createPhysicsGame() {
  const game = await createGame();
  const { host } = game;
  (await loadHavok()).enableIn(host);
  await game.start();
  let now = performance.now();
  jest.spyOn(performance, "now").mockImplementation(() => now);
  const addBox = (mass, x, y) => {
    const box = CreateBox("box", {}, host);
    box.position.set(x, y, 0);
    return new PhysicsAggregate(box, PhysicsShapeType.BOX, { mass, restitution: 0 }, host).body;
  };
  const player = addBox(1, 100, 0).transformNode;
  const play = async (seconds, isOver = () => false) => {
    for (let frame = 0; frame < seconds * 20 && !isOver(); frame++) {
      now += 50;
      host.render();
      await settle();
    }
  };
  return { ...game, addBox, player, play, hasBegun: () => until(() => game.events.includes("setup cave")) };
}

const next = (observable) => new Promise((resolve) => observable.addOnce(resolve));
const when = (observable, isTime) => new Promise((resolve) => observable.add(() => isTime() && resolve()));

const WAITS = {
  "the start of a step": [0.1, ({ host }) => next(host.onBeforePhysicsObservable)],
  "the end of a step": [0.1, ({ host }) => next(host.onAfterPhysicsObservable)],
  "ten steps": [2, ({ host }, steps = 0) => when(host.onAfterPhysicsObservable, () => ++steps === 10)],
  "a collision": [
    4,
    ({ addBox }) => {
      addBox(0, 0, 0);
      const crate = addBox(1, 0, 1.5);
      crate.setCollisionCallbackEnabled(true);
      return next(crate.getCollisionObservable());
    },
  ],
  "a body's landing": [
    4,
    ({ addBox, host }) => {
      addBox(0, 0, 0);
      const { position } = addBox(1, 0, 1.5).transformNode;
      return when(host.onBeforeRenderObservable, () => position.y < 1.1);
    },
  ],
  "the kept player's fall": [
    12,
    ({ host, player }) => when(host.onBeforeRenderObservable, () => player.position.y < -0.1),
  ],
};

describe.each([
  ["setupScene", "levels/cave", {}, "setup cave"],
  ["onSceneUnload", "levels/forest", { unloadFirst: true }, "teardown forest"],
])("%s can await", (hook, key, options, event) => {
  test.each(Object.entries(WAITS))("%s", async (_, [seconds, wait]) => {
    const game = await createPhysicsGame();
    let hasCome = false;
    game.handle(key, { [hook]: () => wait(game).then(() => (hasCome = true)) });
    await game.scenes.transitionAsync("levels/forest");
    const transition = game.scenes.transitionAsync("levels/cave", options);
    await until(() => game.events.includes(event));
    await game.play(seconds, () => hasCome);
    expect(hasCome).toBe(true);
    await transition;
  });
});

describe("a kept player stays where it is", () => {
  async function expectStill(game, start, seconds, open) {
    const transition = start();
    await game.hasBegun();
    await game.play(seconds);
    expect(game.player.position.y).toBe(0);
    open();
    await transition;
  }
  const usePhysics = ({ host, addBox }) => void (addBox(1, 0, 0), host.onBeforePhysicsObservable.add(() => {}));

  test("while a handler waits for seconds, and has made nothing of physics", async () => {
    const game = await createPhysicsGame();
    const { open, opened } = gate();
    game.handle("levels/cave", { setupScene: () => opened });
    await expectStill(game, () => game.scenes.transitionAsync("levels/cave"), 9, open);
  });

  test("for as long as a handler's floor is loading", async () => {
    const game = await createPhysicsGame();
    const release = game.server.hold("hud.babylon");
    game.handle("levels/cave", {
      async setupScene() {
        usePhysics(game);
        await game.scenes.addressables.instantiateAsync("hud", this.loadedScene);
      },
    });
    await expectStill(game, () => game.scenes.transitionAsync("levels/cave"), 12, release);
  });

  test("for as long as a handler waits, with pausePhysics: true", async () => {
    const game = await createPhysicsGame();
    const { open, opened } = gate();
    game.handle("levels/cave", { setupScene: () => (usePhysics(game), opened) });
    await expectStill(game, () => game.scenes.transitionAsync("levels/cave", { pausePhysics: true }), 12, open);
  });

  test("for as long as a defined scene's setup waits", async () => {
    const game = await createPhysicsGame();
    const { open, opened } = gate();
    game.scenes.define("pit", () => (game.events.push("setup cave"), usePhysics(game), opened));
    await expectStill(game, () => game.scenes.transitionAsync("pit"), 12, open);
  });

  test("after the one step that a setup has awaited", async () => {
    const game = await createPhysicsGame();
    const { open, opened } = gate();
    let steps = 0;
    game.host.onAfterPhysicsObservable.add(() => steps++);
    game.handle("levels/cave", { setupScene: () => next(game.host.onAfterPhysicsObservable).then(() => opened) });
    const transition = game.scenes.transitionAsync("levels/cave");
    await game.hasBegun();
    await game.play(3);
    expect(steps).toBe(1);
    open();
    await transition;
  });
});
