import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { describe, expect, test } from "@jest/globals";
import { AssetReference, CoreSceneManager } from "babylon-addressables";
import { getEventListeners } from "node:events";
import { failureOf, gate, GUIDS } from "../scenes/game.js";
import { createHost, until } from "../support/node-host.js";
import { mesh } from "../support/scene-files.js";
import { box, createAssetGame, namesOf, requestsFor } from "./support.js";

const held = (scenes) =>
  scenes.addressables
    .inspect()
    .assets.map(({ key }) => key)
    .sort();
const failure = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
const rounded = (vector) => vector.asArray().map((value) => Math.round(value * 1000) / 1000 + 0);

describe("a scene's assets", () => {
  test("are there at once in the setup, by address, label or reference, and end with the scene", async () => {
    const game = await createAssetGame();
    const reference = new AssetReference(GUIDS.hard);
    const assets = ["hero", "woodland", "bark", reference, { key: "waves", as: "text" }, "music"];
    game.scenes.define("room", () => {}, { assets });
    const room = (await game.scenes.transitionAsync("room")).getScene();
    expect(room.assets.getAll("woodland").map(({ meshes }) => meshes[0].name)).toEqual(["tree", "rock"]);
    expect([room.assets.get("difficulty/hard"), room.assets.get("waves")]).toEqual([{ enemySpeed: 9 }, "[1,2,3]"]);
    expect(room.assets.get("bark").getClassName()).toBe("Texture");
    // A server has no audio engine.
    expect(room.assets.get("music")).toBeNull();
    const hero = room.assets.instantiate("hero");
    room.assets.instantiate("tree").release();
    expect(game.meshNames()).toEqual(["__root__", "quad"]);
    await game.expectNothingLeft();
    expect(hero.isReleased).toBe(true);
    expect(() => room.assets.get("bark")).toThrow(failure("NOT_LOADED", /is unloaded/));
  });

  test("count in the progress by their bytes, and are loaded at 0.9", async () => {
    const big = { meshes: [mesh("rock", { metadata: "x".repeat(400_000) })] };
    const game = await createAssetGame({ files: { "rock.babylon": big } });
    game.server.misbehave("rock.babylon", { bytesPerSecond: 1_000_000 });
    game.scenes.define("room", () => {}, { file: "levels/forest", assets: ["woodland"] });
    const load = game.scenes.loadAsync("room", { allowSceneActivation: false });
    const samples = [];
    load.onProgressObservable.add((value) => samples.push([value, load.loadedBytes / 400_000]));
    await until(() => load.status === "held");
    expect([load.progress, held(game.scenes)]).toEqual([0.9, ["levels/forest", "rock", "tree"]]);
    expect(samples.filter(([value]) => value > 0.2 && value < 0.8).length).toBeGreaterThan(2);
    expect(Math.max(...samples.map(([value, arrived]) => value - arrived))).toBeLessThan(0.1);
    load.cancel();
    await failureOf(load);
    await game.expectNothingLeft();
  });

  test("leave the old level as it was if one fails, and load on Retry", async () => {
    const game = await createAssetGame();
    await game.start();
    game.server.misbehave("rock.babylon", { status: 500, times: 2 });
    game.scenes.define("room", ({ assets }) => assets.instantiate("rock"), { assets: ["hero", "woodland"] });
    expect(await failureOf(game.scenes.transitionAsync("room"))).toMatchObject({
      code: "DOWNLOAD_FAILED",
      key: "rock",
    });
    expect([game.take(), game.meshNames()]).toEqual([["Loading room"], ["title-mesh"]]);
    expect(held(game.scenes)).toEqual(["menus/title"]);
    await game.scenes.transitionAsync("room", { loadingScreen: game.screen("retry", { showError: () => "retry" }) });
    expect(game.meshNames()).toEqual(["rock"]);
    await game.expectNothingLeft();
  });

  test("are not loaded again for the next level, which finds them as the file has them", async () => {
    const game = await createAssetGame();
    const { scenes, server } = game;
    const found = [];
    const setUp = ({ assets }) => {
      found.push([assets.get("waves").shift(), game.meshNames()]);
      assets.get("tree").addAllToScene();
    };
    scenes.define("first", setUp, { assets: ["tree", "rock", "waves"] });
    scenes.define("second", setUp, { assets: ["tree", "waves"] });
    await scenes.transitionAsync("first");
    await scenes.transitionAsync("second");
    expect(found).toEqual([
      [1, []],
      [1, []],
    ]);
    expect([requestsFor(server, "tree.babylon"), held(scenes)]).toEqual([1, ["tree", "waves"]]);
    await game.expectNothingLeft();
  });

  test("follow the args, also those of a transition that takes a held load over", async () => {
    const game = await createAssetGame();
    const { scenes } = game;
    scenes.define("room", ({ assets }, { prop }) => assets.instantiate(prop), { assets: ({ prop }) => [prop] });
    const load = scenes.loadAsync("room", { args: { prop: "tree" }, allowSceneActivation: false });
    await until(() => load.status === "held");
    expect(await failureOf(scenes.transitionAsync("room", { args: { prop: "missing" } }))).toMatchObject({
      status: 404,
    });
    expect(load.status).toBe("held");
    await scenes.transitionAsync("room", { args: { prop: "rock" } });
    await load;
    expect(game.meshNames()).toEqual(["rock"]);
    await game.expectNothingLeft();
  });

  test("are let go when the load is cancelled half-way", async () => {
    const game = await createAssetGame();
    const answer = gate();
    game.server.misbehave("rock.babylon", { until: answer.opened });
    game.scenes.define("room", () => {}, { assets: ["woodland", "bark"] });
    const load = game.scenes.loadAsync("room");
    await until(() => held(game.scenes).length === 2);
    load.cancel();
    expect(await failureOf(load)).toMatchObject({ name: "AbortError" });
    answer.open();
    await game.expectNothingLeft();
  });

  test("stay for a kept node that uses them, and no longer", async () => {
    const game = await createAssetGame();
    const { scenes } = game;
    let kept;
    const setUp = ({ assets, host }) => {
      kept = [box("sign", host), assets.instantiate("tree")];
      kept[0].material.diffuseTexture = assets.get("bark");
      scenes.dontDestroyOnLoad(kept);
    };
    scenes.define("room", setUp, { assets: ["bark", "woodland"] });
    await scenes.transitionAsync("room");
    await scenes.unloadAsync("room");
    expect([game.meshNames(), held(scenes)]).toEqual([
      ["sign", "tree"],
      ["bark", "tree"],
    ]);
    expect(kept[0].material.diffuseTexture.getInternalTexture()).not.toBeNull();
    for (const thing of kept) thing.dispose();
    await game.expectNothingLeft();
  });

  test("give errors that name the remedy", async () => {
    const game = await createAssetGame();
    const { scenes } = game;
    const loadingScreen = game.screen();
    const failureWith = (assets) =>
      failureOf(
        scenes.transitionAsync(
          scenes.define(String(Math.random()), () => {}, { assets }),
          { loadingScreen },
        ),
      );
    expect(await failureWith(["tre"])).toEqual(failure("UNKNOWN_KEY", /assets of the scene.*Did you mean "tree"/));
    expect(game.take()).toEqual([]);
    expect(await failureWith(() => "tree")).toEqual(failure("INVALID_ARGUMENT", /must return a list/));
    expect(await failureWith((args) => [args.prop])).toEqual(failure("HANDLER_FAILED", /its assets function/));

    scenes.define("room", () => {}, { assets: ["tree", "waves"] });
    const { assets } = (await scenes.transitionAsync("room")).getScene();
    for (const key of ["rock", "woodland", "nonsense"]) {
      for (const method of ["get", "getAll", "instantiate"]) {
        expect(() => assets[method](key)).toThrow(failure("NOT_LOADED", /Add it to the assets option of define/));
      }
    }
    expect(() => assets.instantiate("waves")).toThrow(failure("INVALID_ARGUMENT", /not a prefab/));

    const core = new CoreSceneManager(createHost());
    const needsCatalog = core.loadAsync(core.define("room", () => {}, { assets: ["tree"] }));
    expect(await failureOf(needsCatalog)).toEqual(failure("INVALID_ARGUMENT", /need a catalog/));
    await game.expectNothingLeft();
  });
});

test("many loads put one listener on a signal, since Node warns of more than ten", async () => {
  const { scenes } = await createAssetGame();
  const { signal } = new AbortController();
  const loads = Array.from({ length: 12 }, () => scenes.addressables.loadAssetAsync("waves", null, { signal }));
  const during = getEventListeners(signal, "abort").length;
  await Promise.all(loads);
  expect([during, getEventListeners(signal, "abort").length]).toEqual([1, 0]);
});

test("a holder that gives its bytes away empties them for nobody else", async () => {
  const { scenes } = await createAssetGame();
  const [first, second] = await Promise.all([1, 2].map(() => scenes.addressables.loadAssetAsync("music")));
  const { length } = first.result;
  structuredClone(first.result.buffer, { transfer: [first.result.buffer] });
  const third = await scenes.addressables.loadAssetAsync("music");
  expect([first, second, third].map(({ result }) => result.length)).toEqual([0, length, length]);
  const asSound = scenes.addressables.loadAssetAsync("music", null, { as: "sound" });
  expect(await failureOf(asSound)).toEqual(failure("INVALID_ARGUMENT", /CreateAudioEngineAsync/));
});

describe("an instance's placement", () => {
  test("applies before its scripts are made, with the vectors as they were at the call", async () => {
    const { scenes, host } = await createAssetGame();
    const seen = [];
    scenes.updater.register(
      "walk",
      class {
        constructor(node) {
          seen.push([rounded(node.getAbsolutePosition()), rounded(node.rotation), rounded(node.scaling)]);
        }
      },
    );
    const room = (await scenes.loadAsync(scenes.define("room", () => {}, { assets: ["robot"] }))).getScene();
    const parent = new TransformNode("platform", host);
    parent.position.x = 10;
    const placement = { position: new Vector3(1, 2, 3), rotation: new Vector3(0, 4, 0), scaling: 2, parent };
    room.assets.instantiate("robot", placement);
    const later = scenes.addressables.instantiateAsync("robot", room, placement);
    placement.position.setAll(0);
    await later;
    expect(seen).toEqual(
      Array(2).fill([
        [11, 2, 3],
        [0, 4, 0],
        [2, 2, 2],
      ]),
    );
  });

  test.each([
    ["Euler angles", new Vector3(0.3, 1, 0)],
    ["a quaternion", Quaternion.FromEulerAngles(0.3, 1, 0)],
  ])("puts a glTF model where a parent with %s would", async (_, rotation) => {
    const { scenes, host } = await createAssetGame();
    const placement = { position: new Vector3(1, 2, 3), scaling: new Vector3(2, 3, 4) };
    const parent = Object.assign(new TransformNode("parent", host), placement, { rotation: new Vector3(0.3, 1, 0) });
    const copies = [{ ...placement, rotation }, { parent }].map((each) =>
      scenes.addressables.instantiateAsync("hero", host, each),
    );
    const [placed, hung] = (await Promise.all(copies)).map(({ rootNodes }) => rootNodes[0].getChildMeshes()[0]);
    expect(rounded(placed.getWorldMatrix())).toEqual(rounded(hung.getWorldMatrix()));
  });

  test("that is wrong leaves nothing", async () => {
    const game = await createAssetGame();
    const foreign = new TransformNode("foreign", createHost());
    for (const placement of [{ position: [0, 1, 0] }, { scaling: NaN }, { rotation: 1 }, { parent: foreign }]) {
      const instance = game.scenes.addressables.instantiateAsync("tree", game.host, placement);
      expect(await failureOf(instance)).toEqual(failure("INVALID_ARGUMENT", `^${Object.keys(placement)} must be`));
    }
    expect(namesOf(game.host.meshes)).toEqual([]);
    await game.expectNothingLeft();
  });
});
