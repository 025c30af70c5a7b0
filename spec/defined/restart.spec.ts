import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { describe, expect, test } from "@jest/globals";
import { SceneSwitcher } from "babylon-addressables";
import { failureOf, gate } from "../scenes/game.js";
import { census } from "../support/census.js";
import { afterTest } from "../support/clean-up.js";
import { createHost, serve, until } from "../support/node-host.js";
import { material, mesh, png } from "../support/scene-files.js";
import { ASSET_FILES, box, createAssetGame } from "./support.js";

const files = {
  "tree.babylon": {
    materials: [material("leaves", { diffuseTexture: { name: "leaves.png" } })],
    meshes: [mesh("tree", { materialId: "leaves" })],
  },
  "leaves.png": png([0, 99, 0]),
};
const ASSETS = ["woodland", "hero", "bark", "waves"];
const AUTHORED = { alpha: 1, x: -1, textures: Array(2).fill([1, Texture.WRAP_ADDRESSMODE, true, false]) };

const stateOf = ({ tree, bark }) => ({
  alpha: tree.material.alpha,
  x: tree.getVerticesData("position")[0],
  textures: [bark, tree.material.diffuseTexture].map((texture) => [
    texture.uScale,
    texture.wrapU,
    texture.gammaSpace,
    texture.samplingMode === Texture.NEAREST_NEAREST,
  ]),
});

/** Defines a level that notes how it found its assets, and then changes them. */
function defineYard(scenes, options = {}) {
  const runs = [];
  const setUp = (scene) => {
    const [tree] = scene.assets.instantiate("tree").rootNodes;
    const run = { scene, tree, bark: scene.assets.get("bark") };
    run.found = stateOf(run);
    runs.push(run);
    tree.material.alpha /= 2;
    tree.bakeTransformIntoVertices(Matrix.Translation(5, 0, 0));
    for (const texture of [run.bark, tree.material.diffuseTexture]) {
      Object.assign(texture, { uScale: texture.uScale * 4, wrapU: Texture.CLAMP_ADDRESSMODE, gammaSpace: false });
    }
    run.left = stateOf(run);
  };
  scenes.define("yard", setUp, { assets: ASSETS, ...options });
  return runs;
}

async function startYard(options = {}) {
  const game = await createAssetGame({ files, addressablesOptions: { retries: 0, cache: false } });
  const runs = defineYard(game.scenes, options);
  await game.scenes.transitionAsync("yard");
  return { ...game, runs };
}

/** NullEngine lists a freed GPU texture until the next asset is freed. */
function countsOf(host) {
  const uploaded = host.getEngine().getLoadedTexturesCache();
  return { ...census(host), gpuTextures: uploaded.filter(({ _references }) => _references > 0).length };
}

const holders = ({ addressables }, key) =>
  addressables
    .inspect()
    .assets.filter((asset) => asset.key === key)
    .map((asset) => asset.holders);

describe("a restart", () => {
  test.each([
    ["reloadAsync", (scenes) => scenes.reloadAsync()],
    ["reloadAsync with unloadFirst", (scenes) => scenes.reloadAsync({ unloadFirst: true })],
    ["a transition to the scene that leaves", (scenes) => scenes.transitionAsync("yard")],
    [
      "a transition that takes a held load over",
      async (scenes) => {
        const load = scenes.loadAsync("yard", { allowSceneActivation: false });
        await until(() => load.status === "held");
        await scenes.reloadAsync();
      },
    ],
  ])("by %s finds the assets as authored, with no request", async (_, restart) => {
    const game = await startYard();
    const { scenes, server, host, runs } = game;
    const before = [server.requests.length, countsOf(host), holders(scenes, "tree")];
    for (let round = 0; round < 3; round++) await restart(scenes);
    expect(runs.map(({ found }) => found)).toEqual(Array(4).fill(AUTHORED));
    expect([server.requests.length, countsOf(host), holders(scenes, "tree")]).toEqual(before);
    await game.expectNothingLeft();
  });

  test.each([false, true])("under a SceneSwitcher does too, with unloadFirst: %s", async (unloadFirst) => {
    const server = await serve({ ...ASSET_FILES, ...files });
    const options = { catalog: `${server.url}catalog.json`, addressablesOptions: { cache: false } };
    const game = new SceneSwitcher(createHost().getEngine(), options);
    afterTest(() => game.dispose());
    const runs = defineYard(game);
    await game.transitionAsync("yard");
    const { length } = server.requests;
    for (let round = 0; round < 2; round++) await game.reloadAsync({ unloadFirst });
    expect([runs.map(({ found }) => found), server.requests.length]).toEqual([Array(3).fill(AUTHORED), length]);
  });

  test.each([
    ["a handle", ({ scenes, host }) => scenes.addressables.loadAssetAsync("tree", host)],
    ["an instance of the host", ({ scenes, host }) => scenes.addressables.instantiateAsync("tree", host)],
    [
      "a kept instance",
      ({ scenes, runs }) => {
        const instance = runs[0].scene.assets.instantiate("tree");
        scenes.dontDestroyOnLoad(instance);
        return instance;
      },
    ],
    [
      "another scene",
      async ({ scenes }) => {
        await scenes.loadAsync(scenes.define("map", () => {}, { assets: ["tree"] }));
        return { dispose: () => scenes.unloadAsync("map") };
      },
    ],
  ])("shares what %s holds too, until that lets go", async (_, holdAsync) => {
    const game = await startYard();
    const { scenes, runs } = game;
    const holder = await holdAsync(game);
    await scenes.reloadAsync();
    expect([runs[1].found.alpha, runs[1].found.textures[0]]).toEqual([0.5, AUTHORED.textures[0]]);
    expect(holders(scenes, "tree")).toHaveLength(1);
    await holder.dispose();
    await scenes.reloadAsync();
    expect(runs[2].found).toEqual(AUTHORED);
    await game.expectNothingLeft();
  });

  test("shares a texture that a kept node uses, and not one whose handle the level owns", async () => {
    const game = await startYard();
    const { scenes, host, runs } = game;
    runs[0].scene.own(await scenes.addressables.loadAssetAsync("bark", host));
    await scenes.reloadAsync();
    const sign = box("sign", host);
    sign.material.diffuseTexture = runs[1].bark;
    scenes.dontDestroyOnLoad(sign);
    await scenes.reloadAsync();
    expect([runs[1].found, runs[2].bark === runs[1].bark]).toEqual([AUTHORED, true]);
    sign.dispose();
    await game.expectNothingLeft();
  });

  test.each(["fails", "is cancelled"])("that %s leaves the old level whole, and its assets in use", async (end) => {
    const game = await startYard({ file: "levels/forest" });
    const { scenes, server, host, runs } = game;
    const before = countsOf(host);
    const answer = gate();
    server.misbehave("forest.babylon", { until: answer.opened, status: 500, times: 1 });
    const reload = scenes.reloadAsync();
    await until(() => ["tree", "rock", "hero", "bark"].every((key) => holders(scenes, key).length === 2));
    const spawnAsync = async () => [
      runs.at(-1).scene.assets.instantiate("tree"),
      await scenes.addressables.instantiateAsync("tree", host),
    ];
    const expectCurrentAsync = async () => {
      for (const instance of await spawnAsync()) {
        expect(instance.rootNodes[0].material === runs.at(-1).tree.material).toBe(true);
        instance.release();
      }
    };
    await expectCurrentAsync();
    if (end === "is cancelled") reload.cancel();
    answer.open();
    await failureOf(reload);
    await expectCurrentAsync();
    expect([stateOf(runs[0]), countsOf(host)]).toEqual([runs[0].left, before]);
    await scenes.reloadAsync();
    await expectCurrentAsync();
    expect(runs[1].found).toEqual(AUTHORED);
    await game.expectNothingLeft();
  });

  test.each([false, true])("is fresh on Retry, with unloadFirst: %s", async (unloadFirst) => {
    const game = await startYard({ file: "levels/forest" });
    const { scenes, server, runs } = game;
    const { length } = server.requests;
    server.misbehave("forest.babylon", { status: 500, times: 1 });
    await scenes.reloadAsync({ unloadFirst, loadingScreen: game.screen("retry", { showError: () => "retry" }) });
    expect(runs[1].found).toEqual(AUTHORED);
    expect(server.requests.slice(length).map(({ name }) => name)).toEqual(Array(2).fill("forest.babylon"));
    await game.expectNothingLeft();
  });

  test("downloads a prefab that a handle loaded first, once, and keeps the used one if that fails", async () => {
    const game = await createAssetGame({ files, addressablesOptions: { retries: 0, cache: false } });
    const { scenes, server, host } = game;
    const runs = defineYard(scenes);
    const handle = await scenes.addressables.loadAssetAsync("tree", host);
    await scenes.transitionAsync("yard");
    handle.release();
    server.misbehave("tree.babylon", { status: 500, times: 1 });
    for (let round = 0; round < 3; round++) await scenes.reloadAsync();
    expect([runs.map(({ found }) => found.alpha), server.requestsFor("tree.babylon").length]).toEqual([
      [1, 0.5, 1, 1],
      3,
    ]);
    await game.expectNothingLeft();
  });

  test("leaves the bar to what it downloads, and keeps no file afterwards", async () => {
    const game = await startYard({ file: "levels/forest" });
    const { scenes, server } = game;
    const answer = gate();
    server.misbehave("forest.babylon", { until: answer.opened });
    const reload = scenes.reloadAsync();
    await until(() => holders(scenes, "tree").length === 2 && holders(scenes, "hero").length === 2);
    expect([reload.progress < 0.01, reload.loadedBytes]).toEqual([true, 0]);
    answer.open();
    await reload;
    await scenes.reloadAsync({ unloadFirst: true });
    await scenes.unloadAllAsync();
    await scenes.transitionAsync("yard");
    const counts = ["tree.babylon", "t.png", "waves.json"].map((name) => server.requestsFor(name).length);
    expect(counts).toEqual([2, 2, 2]);
  });
});

test("another level gets the assets that the old one has", async () => {
  const { scenes, runs } = await startYard();
  const shed = (await scenes.transitionAsync(scenes.define("shed", () => {}, { assets: ASSETS }))).getScene();
  expect(shed.assets.get("bark") === runs[0].bark).toBe(true);
});
