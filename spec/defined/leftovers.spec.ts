// What a level switches on or starts ends with it, and what others have started goes on.
import "../support/effect-shaders.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { Scene } from "@babylonjs/core/scene.js";
import { describe, expect, test } from "@jest/globals";
import { setTimeout as sleep } from "node:timers/promises";
import { failureOf, settle } from "../scenes/game.js";
import { census } from "../support/census.js";
import { glbWith } from "../support/gltf-files.js";
import { loadHavok } from "../support/havok.js";
import { until } from "../support/node-host.js";
import { box, buildRoom, createAssetGame, namesOf } from "./support.js";
import "@babylonjs/core/Culling/Octrees/octreeSceneComponent.js";
import "@babylonjs/core/Misc/observableCoroutine.js";
import "@babylonjs/core/Rendering/boundingBoxRenderer.js";
import "@babylonjs/core/Rendering/depthRendererSceneComponent.js";
import "@babylonjs/loaders/glTF/index.js";

const empty = () => {};
const never = new Promise(() => {});

describe("coroutines", () => {
  async function createCounters() {
    const game = await createAssetGame();
    const steps = [];
    function* count(name) {
      for (;;) yield void steps.push(name);
    }
    const start = (name) => void game.host.onBeforeRenderObservable.runCoroutineAsync(count(name));
    return { ...game, start, runningNow: () => (game.host.render(), steps.splice(0).sort()) };
  }

  test.each([
    ["level", "panel", "application"],
    ["application", "level", "panel"],
    ["panel", "application", "level"],
  ])("end each with its maker, when begun by %s, %s and %s", async (...order) => {
    const { scenes, start, runningNow } = await createCounters();
    for (const name of order) {
      if (name === "application") start(name);
      else await scenes.loadAsync(scenes.define(name, () => start(name)));
    }
    const running = [runningNow()];
    for (const name of ["level", "panel"]) {
      await scenes.unloadAsync(name);
      running.push(runningNow());
    }
    expect(running).toEqual([["application", "level", "panel"], ["application", "panel"], ["application"]]);
  });

  test("still give their results and errors, and leave no scheduler", async () => {
    const game = await createAssetGame();
    const { scenes, host } = game;
    const run = (body) => host.onBeforeRenderObservable.runCoroutineAsync(body());
    await scenes.transitionAsync(scenes.define("room", empty));
    const before = census(host).onBeforeRenderObservable;
    let hasStoppedSettled = false;
    const results = Promise.allSettled([
      run(function* () {
        return (yield, 7);
      }),
      run(function* () {
        throw (yield, "no");
      }),
    ]);
    void run(function* () {
      for (;;) yield;
    }).finally(() => (hasStoppedSettled = true));
    for (let frame = 0; frame < 3; frame++) host.render();
    expect(await results).toEqual([
      { status: "fulfilled", value: 7 },
      { status: "rejected", reason: "no" },
    ]);
    await scenes.unloadAsync("room");
    host.render();
    await settle();
    expect([census(host).onBeforeRenderObservable, hasStoppedSettled]).toEqual([before, false]);
  });

  test("are not confused with a game's observer, whatever its text", async () => {
    const { scenes, host, start, runningNow } = await createCounters();
    const queue = [];
    let calls = 0;
    start("application");
    const setUp = () => {
      host.onBeforeRenderObservable.add(() => void [calls++, queue.shift(), queue.shift(), queue.shift()]);
      for (const observable of [host.onBeforeRenderObservable, host.onMeshRemovedObservable]) {
        observable.add((mesh) => void [calls++, queue.length && host.selectionOctree.addMesh(mesh), mesh.isRGBD]);
      }
      host.onDisposeObservable.add(() => {
        queue.push("unloaded");
        host.getEngine().onContextRestoredObservable.remove(null);
      });
    };
    await scenes.transitionAsync(scenes.define("room", setUp));
    await scenes.unloadAsync("room");
    calls = 0;
    box("removed", host).dispose();
    expect([runningNow(), calls, queue]).toEqual([["application"], 0, ["unloaded"]]);
  });
});

test("the octree's own observers are the host's, though a level made the first octree", async () => {
  const { scenes, host } = await createAssetGame();
  await scenes.transitionAsync(
    scenes.define("room", (scene) => (buildRoom(scene), void host.createOrUpdateSelectionOctree())),
  );
  host.render();
  await scenes.unloadAsync("room");
  const moving = box("moving", host);
  const { dynamicContent } = host.createOrUpdateSelectionOctree();
  dynamicContent.push(moving);
  moving.dispose();
  expect(dynamicContent).toEqual([]);
});

describe("a depth renderer on the application's camera", () => {
  async function createDepthGame() {
    const game = await createAssetGame();
    const { scenes, host } = game;
    new TargetCamera("own", Vector3.Zero(), host);
    const load = (name) => scenes.loadAsync(scenes.define(name, () => void host.enableDepthRenderer()));
    return { ...game, load, isOn: () => Object.keys(host._depthRenderer).length > 0 };
  }

  test("lasts for as long as a scene that asked for it", async () => {
    const { scenes, host, load, isOn } = await createDepthGame();
    const before = census(host);
    await load("first");
    await load("second");
    await scenes.unloadAsync("first");
    const meanwhile = isOn();
    await scenes.unloadAsync("second");
    expect([meanwhile, isOn(), census(host)]).toEqual([true, false, before]);
  });

  test.each(["before", "after"])("stays if the application asked for it %s the level", async (when) => {
    const { scenes, host, load, isOn } = await createDepthGame();
    if (when === "before") host.enableDepthRenderer();
    await load("level");
    if (when === "after") host.enableDepthRenderer();
    await scenes.unloadAsync("level");
    expect([isOn(), host.textures.includes(host.enableDepthRenderer().getDepthMap())]).toEqual([true, true]);
  });

  test("stays for as long as a material that stays reads its map", async () => {
    const { scenes, host, isOn } = await createDepthGame();
    const water = new StandardMaterial("water", host);
    await scenes.loadAsync(
      scenes.define("level", () => void (water.emissiveTexture = host.enableDepthRenderer().getDepthMap())),
    );
    await scenes.unloadAsync("level");
    const meanwhile = isOn();
    water.emissiveTexture = null;
    await scenes.unloadAsync((await scenes.loadAsync("hud")).getScene());
    expect([meanwhile, isOn()]).toEqual([true, false]);
  });
});

describe("settings", () => {
  test("of the physics engine come back", async () => {
    const { scenes, host } = await createAssetGame();
    (await loadHavok()).enableIn(host);
    const engine = host.getPhysicsEngine();
    const read = () => [
      engine.getTimeStep(),
      engine.getSubTimeStep(),
      engine.getMaxLinearVelocity(),
      engine.getMaxAngularVelocity(),
      engine.gravity.y,
    ];
    const before = read();
    const changes = [
      () => [engine.setTimeStep(1 / 600), engine.setSubTimeStep(2), engine.setVelocityLimits(1, 2)],
      () => [engine.getPhysicsPlugin().setTimeStep(1 / 600), engine.setGravity(engine.gravity.scaleInPlace(2))],
    ];
    for (const [at, change] of changes.entries()) {
      await scenes.transitionAsync(scenes.define(`level ${at}`, () => void change()));
      expect(read()).not.toEqual(before);
      await scenes.unloadAllAsync();
      expect(read()).toEqual(before);
    }
  });

  test("include a gravity that the level gives the plugin itself", async () => {
    const { scenes, host } = await createAssetGame();
    (await loadHavok()).enableIn(host);
    const fall = () => {
      const { body, transformNode } = new PhysicsAggregate(box("crate", host), PhysicsShapeType.BOX, { mass: 1 }, host);
      host.getPhysicsEngine()._step(1 / 60);
      const speed = body.getLinearVelocity().y;
      transformNode.dispose(false, true);
      return speed;
    };
    const before = fall();
    const setUp = () => host.getPhysicsEngine().getPhysicsPlugin().setGravity(Vector3.Zero());
    await scenes.transitionAsync(scenes.define("space", setUp));
    const meanwhile = fall();
    await scenes.unloadAsync("space");
    expect([before < 0, meanwhile, fall()]).toEqual([true, 0, before]);
  });

  test("of drawing order, bounding boxes and picking come back", async () => {
    const { scenes, host } = await createAssetGame();
    const read = () => [
      host.renderingManager._customOpaqueSortCompareFn[1] ?? null,
      !!host.forceShowBoundingBoxes,
      host.pointerDownFastCheck,
    ];
    const before = read();
    const setUp = () => {
      host.setRenderingOrder(1, () => 0);
      Object.assign(host, { forceShowBoundingBoxes: true, pointerDownFastCheck: true });
    };
    await scenes.transitionAsync(scenes.define("room", setUp));
    expect(read().every(Boolean)).toBe(true);
    await scenes.unloadAsync("room");
    expect(read()).toEqual(before);
  });

  test.each([
    ["physicsEnabled", false, ["first", "second"]],
    ["physicsEnabled", false, ["second", "first"]],
    ["animationTimeScale", 0, ["first", "second"]],
    ["lightsEnabled", false, ["first", "second"]],
  ])("%s stays %s until both overlays that set it have gone: %s", async (name, value, order) => {
    const { scenes, host } = await createAssetGame();
    const before = host[name];
    await scenes.transitionAsync(scenes.define("level", buildRoom));
    for (const each of ["first", "second"])
      await scenes.loadAsync(scenes.define(each, () => void (host[name] = value)));
    const values = [];
    for (const each of order) {
      host.render();
      await scenes.unloadAsync(each);
      values.push(host[name]);
    }
    expect(values).toEqual([value, before]);
  });

  test("that the level's frame changes only for a moment, or sets again, end with the overlay that set them", async () => {
    const { scenes, host } = await createAssetGame();
    const flicker = () => [(host.physicsEnabled = true), (host.physicsEnabled = false), (host.animationTimeScale = 0)];
    await scenes.transitionAsync(scenes.define("level", buildRoom));
    await scenes.loadAsync(
      scenes.define("menu", () => void Object.assign(host, { physicsEnabled: false, animationTimeScale: 0 })),
    );
    host.onBeforeRenderObservable.addOnce(flicker);
    host.render();
    await scenes.unloadAsync("menu");
    expect([host.physicsEnabled, host.animationTimeScale]).toEqual([true, 1]);
  });

  test("go through an accessor that a tool has put on the host, before ours or after", async () => {
    const { scenes, host } = await createAssetGame();
    const heard = [];
    const listenTo = (name) => {
      const { get, set } =
        Object.getOwnPropertyDescriptor(host, name) ?? Object.getOwnPropertyDescriptor(Scene.prototype, name);
      Object.defineProperty(host, name, {
        get,
        set: (value) => (heard.push(value), set.call(host, value)),
        configurable: true,
      });
    };
    listenTo("fogMode");
    await scenes.transitionAsync(scenes.define("room", () => void (host.fogMode = 3)));
    listenTo("fogDensity");
    scenes.dispose();
    Object.assign(host, { fogMode: 1, fogDensity: 5 });
    expect([heard, host._fogMode, host.fogDensity]).toEqual([[3, 0, 1, 5], 1, 5]);
  });

  test("that a script changes in place end with that script's scene", async () => {
    const { scenes, host } = await createAssetGame();
    const { clearColor } = host;
    const before = clearColor.r;
    await scenes.transitionAsync(scenes.define("level", buildRoom));
    await scenes.loadAsync(
      scenes.define("flash", (scene) => scenes.updater.attach({ tick: () => (clearColor.r = 1) }, scene)),
    );
    host.render();
    await scenes.unloadAsync("flash");
    expect(host.clearColor.r).toBe(before);
  });
});

test.each([
  ["a script", (scenes, hud, copy) => scenes.updater.attach({ tick: copy }, hud)],
  ["a timer", (_, hud, copy) => sleep(0).then(() => hud.run(copy))],
])("a copy of a model that %s of the HUD makes during a level's import is the HUD's", async (_, arrange) => {
  const game = await createAssetGame();
  const { scenes, host } = game;
  const bytes = new Uint8Array(
    glbWith((json) => {
      json.materials[0].pbrMetallicRoughness = {};
      json.meshes[0].primitives[0].attributes.NORMAL = 0;
    }),
  );
  let model, icon;
  const importModel = async (options) =>
    (await ImportMeshAsync(bytes, host, { pluginExtension: ".glb", ...options })).meshes[0];
  const hud = (
    await scenes.loadAsync(scenes.define("icons", async () => void (model = await importModel())))
  ).getScene();
  await scenes.transitionAsync(scenes.define("level", buildRoom));
  // The import waits for this, as it would for a download.
  const token = {};
  host.addPendingData(token);
  const importing = importModel();
  await arrange(scenes, hud, () => (icon ??= [model.clone("__root__"), new Mesh("__root__", host)]));
  await until(() => (host.render(), icon));
  const imported = await importing;
  host.removePendingData(token);
  await scenes.unloadAsync("level");
  expect([...icon, imported].map((each) => each.isDisposed())).toEqual([false, false, true]);
  await scenes.unloadAsync("icons");
  expect(game.meshNames()).toEqual([]);
});

describe("a setup that never returns", () => {
  test("leaves a kept observer running", async () => {
    const { scenes, host } = await createAssetGame();
    let frames = 0;
    const setUp = () => (scenes.dontDestroyOnLoad(host.onBeforeRenderObservable.add(() => frames++)), never);
    const load = scenes.loadAsync(scenes.define("stuck", setUp));
    await until(() => scenes.loadedSceneCount > 0);
    host.render();
    const meanwhile = frames;
    load.cancel();
    await failureOf(load);
    host.render();
    expect([meanwhile, frames]).toEqual([0, 1]);
  });

  test("leaves no hook on the host once the manager is disposed", async () => {
    const hooksOf = (host) =>
      [
        host,
        host.onBeforeRenderObservable,
        host.particleSystems,
        host.imageProcessingConfiguration,
        host.getEngine().onResizeObservable,
      ].flatMap((each) =>
        Object.entries(Object.getOwnPropertyDescriptors(each)).flatMap(([name, { set, value }]) =>
          set || (typeof value === "function" && name in Object.getPrototypeOf(each)) ? name : [],
        ),
      );
    const game = await createAssetGame();
    const { scenes, host } = game;
    void scenes.loadAsync(scenes.define("stuck", () => never)).catch(empty);
    await until(() => scenes.loadedSceneCount > 0);
    expect(hooksOf(host)).toEqual(expect.arrayContaining(["addMesh", "physicsEnabled", "add", "push"]));
    await game.expectNothingLeft();
    expect(hooksOf(host)).toEqual([]);
  });
});

test.each(["levels/cave", "room"])("a mesh that stays keeps none of the cameras of %s", async (level) => {
  const { scenes, host } = await createAssetGame();
  box("stays", host);
  scenes.define("room", buildRoom);
  const cameras = [];
  for (let visit = 0; visit < 5; visit++) {
    await scenes.transitionAsync(level);
    host.render();
    cameras.push(new WeakRef(host.activeCamera));
    await sleep(0);
  }
  await sleep(10);
  globalThis.gc();
  expect(cameras.slice(0, -1).filter((camera) => camera.deref())).toHaveLength(0);
});

describe("scene.run", () => {
  test.each(["overlay", "listed", "hud", "created"])(
    "gives %s what it makes, whichever scene is active",
    async (name) => {
      const game = await createAssetGame();
      const { scenes, host } = game;
      scenes.define("overlay", empty);
      scenes.define("listed", empty, { owns: "listed" });
      await scenes.transitionAsync(scenes.define("level", buildRoom));
      const scene = name === "created" ? scenes.createScene(name) : (await scenes.loadAsync(name)).getScene();
      const calls = [];
      const made = scene.run(() => {
        host.onBeforeRenderObservable.add(() => calls.push("frame"));
        host.getEngine().onResizeObservable.add(() => calls.push("resize"));
        host.fogDensity = 9;
        return box("made", host);
      });
      const other = box("of the level", host);
      await scenes.transitionAsync(scenes.define("next", buildRoom));
      expect([made.isDisposed(), other.isDisposed(), host.fogDensity]).toEqual([false, true, 9]);
      await scenes.unloadAsync(scene);
      host.render();
      host.getEngine().onResizeObservable.notifyObservers(host.getEngine());
      expect([game.meshNames(), namesOf(host.materials), calls, host.fogDensity]).toEqual([
        ["next-box"],
        ["next-box-material"],
        [],
        0.1,
      ]);
    },
  );

  test("leaves a file's scene owning nothing else, and can be nested", async () => {
    const game = await createAssetGame();
    const { scenes, host } = game;
    const cave = (await scenes.transitionAsync("levels/cave")).getScene();
    const bag = scenes.createScene("bag");
    cave.run(() => [bag.run(() => box("loot", host)), box("rock", host)]);
    box("own", host);
    await scenes.unloadAsync(cave);
    expect(game.meshNames()).toEqual(["loot", "own"]);
  });

  test("passes an error on, refuses what is no function, and after the unload leaves nothing", async () => {
    const game = await createAssetGame();
    const { scenes, host } = game;
    const room = (await scenes.loadAsync(scenes.define("room", empty))).getScene();
    const fail = () => {
      throw new Error(box("half", host).name);
    };
    expect(() => room.run(fail)).toThrow("half");
    expect(() => room.run("spawn")).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT" }));
    box("own", host);
    await scenes.unloadAsync(room);
    const late = [room.run(() => box("late", host))];
    scenes.dispose();
    late.push(room.run(() => box("later", host)));
    expect([late.map((each) => each.isDisposed()), game.meshNames(), namesOf(host.materials)]).toEqual([
      [true, true],
      ["own"],
      ["own-material"],
    ]);
    expect(Object.hasOwn(host, "addMesh")).toBe(false);
  });
});

test("many scenes are unloaded in several tasks, with whole frames between them", async () => {
  const game = await createAssetGame({ frameBudgetMs: 0.001 });
  const { scenes, host } = game;
  const ticks = [];
  const setUp = (scene) => {
    const mesh = box("cell", host);
    host.onBeforeRenderObservable.add(() => expect(mesh.isDisposed()).toBe(false));
    scenes.updater.attach({ tick: () => ticks.push(scene.isLoaded) }, mesh);
  };
  scenes.define("cell", setUp);
  for (let count = 0; count < 30; count++) await scenes.loadAsync("cell");
  game.take();
  const counts = new Set();
  const unload = scenes.unloadAllAsync();
  while (!unload.isDone) {
    await new Promise((resolve) => setImmediate(resolve));
    host.render();
    host.getEngine().endFrame();
    counts.add(host.meshes.length);
  }
  expect([counts.size > 2, ticks.includes(false)]).toEqual([true, false]);
  expect(game.take()).toEqual(["Unloading", "Unloaded"].flatMap((event) => Array(30).fill(`${event} cell`)));
  await game.expectNothingLeft({ hasDrawn: true });
});

test("a kept material does not keep its level", async () => {
  const { scenes, host } = await createAssetGame();
  const setUp = (scene) => {
    scenes.dontDestroyOnLoad(new StandardMaterial("kept", host));
    containers.push(new WeakRef(scene.container));
  };
  const containers = [];
  await scenes.transitionAsync(scenes.define("room", setUp));
  for (let visit = 0; visit < 3; visit++) await scenes.reloadAsync();
  await sleep(10);
  globalThis.gc();
  expect(containers.slice(0, -1).filter((container) => container.deref())).toHaveLength(0);
});
