import "@babylonjs/core/Animations/animatable.js";
import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import "@babylonjs/core/Meshes/instancedMesh.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { DistanceConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { PhysicsShapeSphere } from "@babylonjs/core/Physics/v2/physicsShape.js";
import { describe, expect, test } from "@jest/globals";
import { census } from "../support/census.js";
import { loadHavok } from "../support/havok.js";
import { createHost, until } from "../support/node-host.js";
import { level, material, mesh, png } from "../support/scene-files.js";
import { CATALOG, createGame } from "./game.js";

const BOX = 3;
const DYNAMIC = 2;
const entries = ["knight.babylon", "skin.png"].map((path) => ({ address: path, path }));
const files = {
  "catalog.json": { ...CATALOG, entries: [...CATALOG.entries, ...entries] },
  "forest.babylon": level("forest", {
    meshes: [mesh("player", { materialId: "forest-material" }), mesh("hat", { parentId: "player" })],
  }),
  "knight.babylon": {
    materials: [material("steel")],
    meshes: [mesh("knight", { materialId: "steel" }), mesh("sword", { parentId: "knight", materialId: "steel" })],
  },
  "skin.png": png([9, 9, 9]),
};

/** The forest is active. `watch(node)` gives a node a script, and `ticking()` names the nodes whose scripts run. */
async function createForest(host = createHost()) {
  const game = await createGame({ files, host });
  const { scenes } = game;
  const forest = (await scenes.loadAsync("levels/forest", { setActive: true })).getScene();
  const ticked = [];
  return {
    ...game,
    forest,
    player: host.getMeshByName("player"),
    leave: () => scenes.transitionAsync("levels/cave", { from: "all" }).then((result) => result.getScene()),
    watch: (node) => scenes.updater.attach({ tick: () => ticked.push(node.name) }, node),
    ticking: () => (scenes.updater.update(0.01), ticked.splice(0)),
  };
}

describe("a node under another scene's node", () => {
  const platforms = {
    "a file's mesh": ({ host }) => host.getMeshByName("cave-mesh"),
    "a mesh that the scene owns": ({ host }, cave) => cave.own(CreateBox("platform", {}, host)),
    "a prefab instance": async ({ scenes }, cave) =>
      (await scenes.addressables.instantiateAsync("knight.babylon", cave)).rootNodes[0],
    "a container that the scene owns": ({ host }, cave) => {
      const container = cave.own(new AssetContainer(host));
      container.meshes.push(CreateBox("platform", {}, host));
      return container.meshes[0];
    },
  };

  test.each(Object.keys(platforms))("stays whole when it was kept and stands on %s", async (kind) => {
    const game = await createForest();
    const { scenes, player } = game;
    game.watch(player);
    scenes.dontDestroyOnLoad(player);
    const platform = await platforms[kind](game, await game.leave());
    platform.position.x = 3;
    player.parent = platform;
    await scenes.transitionAsync(0);
    expect([game.meshNames(), game.ticking()]).toEqual([["player", "hat", "title-mesh"], ["player"]]);
    expect([platform.isDisposed(), player.parent, player.position.x]).toEqual([true, null, 3]);
    player.dispose();
    await game.expectNothingLeft();
  });

  test("that has no owner keeps its scripts for exactly as long as it lives", async () => {
    const { host, forest, player, watch, ticking, leave, meshNames } = await createForest();
    const [torch, handle] = ["torch", "handle"].map((name) => CreateBox(name, {}, host));
    torch.parent = player;
    handle.parent = forest.own(CreateBox("crate", {}, host));
    for (const node of [torch, handle]) watch(node);
    await leave();
    expect([meshNames(), ticking()]).toEqual([["torch", "cave-mesh"], ["torch"]]);
  });
});

describe("what the old scene owned for a node goes with it:", () => {
  test("its aggregate, body, shape and joints", async () => {
    const host = createHost();
    const havok = await loadHavok();
    havok.enableIn(host);
    const before = havok.live();
    const { scenes, forest, player, leave } = await createForest(host);
    const aggregate = forest.own(new PhysicsAggregate(player, BOX, { mass: 1 }, host));
    const shape = forest.own(new PhysicsShapeSphere(Vector3.Zero(), 1, host));
    const [hat, rock] = [host.getMeshByName("hat"), forest.own(CreateBox("rock", {}, host))].map((node) =>
      Object.assign(forest.own(new PhysicsBody(node, DYNAMIC, false, host)), { shape }),
    );
    const joints = [hat, rock].map((other) => {
      const joint = forest.own(new DistanceConstraint(2, host));
      aggregate.body.addConstraint(other, joint);
      return joint;
    });
    scenes.dontDestroyOnLoad(player);
    await leave();
    expect([aggregate.body, hat, rock].map((body) => body.isDisposed)).toEqual([false, false, true]);
    expect(joints.map((joint) => joint.getBodiesUsingConstraint().length)).toEqual([1, 0]);
    expect(havok.live()).toMatchObject({ bodies: before.bodies + 2, shapes: before.shapes + 2 });
    player.dispose();
    expect(havok.live()).toEqual(before);
  });

  test("its material, texture handle, observers and scripts, but nothing that only looks at it", async () => {
    const game = await createForest();
    const { scenes, host, forest, player } = game;
    const skin = forest.own(await scenes.addressables.loadAssetAsync("skin.png", host));
    const paint = (player.material = forest.own(new StandardMaterial("paint", host)));
    paint.diffuseTexture = skin.result;
    const ended = [];
    forest.own(player.onDisposeObservable.add(() => ended.push("player")));
    forest.own({ target: player, transformNode: player, dispose: () => ended.push("enemy") });
    forest.own(game.watch(player));
    const home = scenes.createScene("home", { persistent: true });
    scenes.moveNodeToScene(player, home);
    await game.leave();
    expect([host.materials.includes(paint), skin.isReleased, game.ticking(), ended]).toEqual([
      true,
      false,
      ["player"],
      ["enemy"],
    ]);
    await scenes.unloadAsync(home);
    expect([host.materials.includes(paint), skin.isReleased]).toEqual([false, true]);
    await game.expectNothingLeft();
  });

  test("a material that the scene still uses outlives the node", async () => {
    const { scenes, host, forest, player, leave } = await createForest();
    const paint = (player.material = forest.own(new StandardMaterial("paint", host)));
    scenes.dontDestroyOnLoad(player);
    player.dispose();
    expect(host.materials).toContain(paint);
    await leave();
    expect(host.materials).not.toContain(paint);
  });

  test("its part of a container", async () => {
    const game = await createForest();
    const { scenes, host, forest } = game;
    const container = forest.own(new AssetContainer(host));
    const [kept, lost] = ["kept", "lost"].map((name) => CreateBox(name, {}, host));
    kept.material = lost.material = new StandardMaterial("paint", host);
    container.meshes.push(kept, lost);
    container.materials.push(kept.material);
    scenes.dontDestroyOnLoad(kept);
    await game.leave();
    expect([game.meshNames(), kept.material?.name]).toEqual([["kept", "cave-mesh"], "paint"]);
    kept.dispose();
    await game.expectNothingLeft();
  });
});

describe("of a prefab instance", () => {
  test("one node can be kept when the rest ends", async () => {
    const game = await createForest();
    const knight = await game.scenes.addressables.instantiateAsync("knight.babylon", game.forest);
    const [sword] = knight.rootNodes[0].getChildMeshes();
    game.scenes.dontDestroyOnLoad(sword);
    await game.leave();
    expect([knight.isReleased, game.meshNames()]).toEqual([true, ["sword", "cave-mesh"]]);
    expect([game.host.materials.includes(sword.material), sword.getTotalVertices()]).toEqual([true, 4]);
    sword.dispose();
    await game.expectNothingLeft();
  });

  test("a root can be kept although the scene was told to own the instance", async () => {
    const game = await createForest();
    const knight = game.forest.own(await game.scenes.addressables.instantiateAsync("knight.babylon", game.host));
    game.scenes.dontDestroyOnLoad(knight.rootNodes[0]);
    await game.leave();
    expect([knight.isReleased, game.meshNames()]).toEqual([false, ["knight", "sword", "cave-mesh"]]);
    knight.release();
    await game.expectNothingLeft();
  });
});

test("keeping a node again, or its child, changes nothing", async () => {
  const { scenes, host, player } = await createForest();
  const hat = host.getMeshByName("hat");
  scenes.dontDestroyOnLoad(player);
  const counts = () => [census(host), player.onDisposeObservable.observers.length];
  const before = counts();
  for (const node of [player, hat, player]) scenes.dontDestroyOnLoad(node);
  expect([hat.parent, counts()]).toEqual([player, before]);
});

test("a thing that two scenes own ends with the first to go", async () => {
  const { scenes, host, forest } = await createForest();
  const home = scenes.createScene("home");
  const crate = home.own(forest.own(CreateBox("crate", {}, host)));
  await scenes.unloadAsync(forest);
  expect(crate.isDisposed()).toBe(true);
});

describe("own", () => {
  test("of an instance's root does not stop the instance from being kept", async () => {
    const { scenes, forest, leave, meshNames } = await createForest();
    const knight = await scenes.addressables.instantiateAsync("knight.babylon", forest);
    scenes.dontDestroyOnLoad(forest.own(knight.rootNodes[0]));
    await leave();
    expect([knight.isReleased, meshNames()]).toEqual([false, ["knight", "sword", "cave-mesh"]]);
  });

  test("of a kept node, or of a root of the host's instance, ends all of it with the scene", async () => {
    const game = await createForest();
    const { scenes, host, player } = game;
    scenes.dontDestroyOnLoad(player);
    const knight = await scenes.addressables.instantiateAsync("knight.babylon", host);
    const cave = await game.leave();
    for (const node of [player, knight.rootNodes[0]]) cave.own(node);
    await game.expectNothingLeft();
  });
});

describe("a kept instanced mesh", () => {
  const sources = {
    "a file": ({ player }) => player,
    own: ({ forest, host }) => forest.own(CreateBox("crate", {}, host)),
    "a prefab": async ({ scenes, forest }) =>
      (await scenes.addressables.instantiateAsync("knight.babylon", forest)).rootNodes[0],
  };

  test.each(Object.keys(sources))("outlives a source from %s, which stays hidden and has no body", async (kind) => {
    const host = createHost();
    (await loadHavok()).enableIn(host);
    const game = await createForest(host);
    const source = await sources[kind](game);
    new PhysicsAggregate(source, BOX, { mass: 0 }, host);
    const copy = source.createInstance("copy");
    copy.physicsBody?.dispose();
    game.scenes.dontDestroyOnLoad(copy);
    await game.leave();
    const drawn = host.meshes.filter((each) => each.isVisible).map(({ name }) => name);
    expect([drawn, copy.getTotalVertices() > 0, host.getPhysicsEngine().getBodies().length]).toEqual([
      ["copy", "cave-mesh"],
      true,
      0,
    ]);
    copy.dispose();
    await game.expectNothingLeft();
  });
});

test("resources do not pile up behind instances that moved, or behind what a kept node picked up", async () => {
  const { scenes, host, player, leave } = await createForest();
  const home = scenes.createScene("home", { persistent: true });
  scenes.dontDestroyOnLoad(player);
  await leave();
  for (let round = 0; round < 3; round++) {
    const knight = await scenes.addressables.instantiateAsync("knight.babylon", scenes.getActiveScene());
    scenes.moveNodeToScene(knight.rootNodes[0], home);
    knight.release();
    const pickup = Object.assign(host.getMeshByName("cave-mesh"), { parent: player });
    scenes.dontDestroyOnLoad(player);
    await scenes.reloadAsync();
    pickup.dispose();
  }
  expect(host.materials.map(({ name }) => name).sort()).toEqual(["cave-material", "forest-material"]);
});

test("two bodies that are kept one after the other keep their joint and their collision observers", async () => {
  const host = createHost();
  (await loadHavok()).enableIn(host);
  const { scenes, forest, leave } = await createForest(host);
  const meshes = ["a", "b"].map((name) => forest.own(CreateBox(name, {}, host)));
  const [a, b] = meshes.map((each) => forest.own(new PhysicsAggregate(each, BOX, { mass: 1 }, host)).body);
  const joint = forest.own(new DistanceConstraint(2, host));
  a.addConstraint(b, joint);
  forest.own(a.getCollisionObservable().add(() => {}));
  for (const each of meshes) scenes.dontDestroyOnLoad(each);
  await leave();
  expect([joint.getBodiesUsingConstraint().length, a.getCollisionObservable().hasObservers()]).toEqual([1, true]);
});

test("a mesh's dispose listener may dispose the manager in the middle of an unload", async () => {
  const { scenes, host, forest, player, errors } = await createForest();
  player.onDisposeObservable.add(() => scenes.dispose());
  await scenes.unloadAsync(forest).catch(() => {});
  await until(() => player.isDisposed() && !scenes.addressables.inspect().assets.length);
  expect([errors, host.meshes, host.materials]).toEqual([[], [], []]);
});
