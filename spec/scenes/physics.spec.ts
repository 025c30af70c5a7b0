import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { expect, test } from "@jest/globals";
import { loadHavok } from "../support/havok.js";
import { level, mesh } from "../support/scene-files.js";
import { createGame, failureOf, settle } from "./game.js";

const addBody = (node, mass) => new PhysicsAggregate(node, PhysicsShapeType.BOX, { mass }, node.getScene());

test("the old level's bodies are gone in the next setup, though its meshes are freed in slices", async () => {
  const meshes = Array.from({ length: 50 }, (_, at) => mesh(`wall ${at}`));
  const game = await createGame({ files: { "forest.babylon": level("forest", { meshes }) }, frameBudgetMs: 0.001 });
  const havok = await loadHavok();
  havok.enableIn(game.host);
  const walls = [...(await game.scenes.transitionAsync("levels/forest")).getScene().container.meshes];
  for (const wall of walls) addBody(wall, 0);
  let found;
  game.handle("levels/cave", {
    setupScene: () => void (found = [havok.live().bodies, walls.some((wall) => !wall.isDisposed())]),
  });
  await game.scenes.transitionAsync("levels/cave");
  expect([found, havok.live()]).toEqual([[0, true], { bodies: 0, shapes: 0, constraints: 0 }]);
});

test.each([
  [{}, false],
  [{ unloadFirst: true }, false],
  [{ pausePhysics: false }, true],
])("with the options %j, a kept player falls during the next setup: %p", async (options, falls) => {
  const { scenes, host, ...game } = await createGame();
  (await loadHavok()).enableIn(host);
  await game.start();
  const player = CreateBox("player", {}, host);
  addBody(player, 1);
  const fallsNow = () => {
    const { y } = player.position;
    for (let frame = 0; frame < 3; frame++) host.render();
    return player.position.y < y;
  };
  const seen = [];
  const setupScene = async (shouldThrow) => {
    await settle();
    seen.push(fallsNow(), host.physicsEnabled);
    if (shouldThrow) throw new Error("No floor.");
  };
  game.handle("levels/cave", { setupScene });
  await scenes.transitionAsync("levels/cave", options);
  seen.push(fallsNow());
  await failureOf(scenes.reloadAsync({ ...options, args: true }));
  expect([...seen, fallsNow()]).toEqual([falls, true, true, falls, true, true]);
});
