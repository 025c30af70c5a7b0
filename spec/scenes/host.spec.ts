import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager, CoreSceneManager, LoadSceneInfoType } from "babylon-addressables";
import { createHost, until } from "../support/node-host.js";
import { level, mesh } from "../support/scene-files.js";
import { createGame, failureOf, gate, record } from "./game.js";

const addCamera = (host, name = "own") => new FreeCamera(name, Vector3.Zero(), host);
const cameraOfFrame = (host) => (host.render(), host.activeCamera.name);

function containerWithBox(host, name) {
  const container = new AssetContainer(host);
  container.meshes.push(CreateBox(name, {}, host));
  return container;
}

describe("the camera", () => {
  test("there is always one to draw with, and the host does not list it", async () => {
    const { host, scenes } = await createGame();
    expect([cameraOfFrame(host), host.cameras, host.rootNodes]).toEqual(["fallback camera", [], []]);
    await scenes.loadAsync(0, { setActive: true });
    expect(cameraOfFrame(host)).toBe("title-camera");
    host.onBeforeRenderObservable.addOnce(() => host.activeCamera.dispose());
    expect(cameraOfFrame(host)).toBe("fallback camera");
    await scenes.transitionAsync("levels/cave");
    scenes.setActiveScene(null);
    expect(cameraOfFrame(host)).toBe("fallback camera");
    scenes.dispose();
    expect(cameraOfFrame(host)).toBe("fallback camera");
    addCamera(host);
    expect(cameraOfFrame(host)).toBe("own");
  });

  test("the fallback frames a scene that has no camera", async () => {
    const meshes = [-1, 1].map((side) => mesh(`side ${side}`, { position: [5000 + 300 * side, 40, -900] }));
    const { host, scenes } = await createGame({ files: { "hud.babylon": level("hud", { cameras: [], meshes }) } });
    await scenes.loadAsync(0);
    await scenes.loadAsync("hud", { setActive: true });
    host.render();
    const inView = host.meshes.filter((each) => host.activeCamera.isCompletelyInFrustum(each));
    expect(inView.map((each) => each.name)).toEqual(expect.arrayContaining(["side -1", "side 1"]));
  });

  test("the host's own camera and settings come back, and a scene remembers the camera that it was given", async () => {
    const { host, scenes } = await createGame();
    addCamera(host, "spare");
    host.activeCamera = addCamera(host);
    host.fogMode = 1;
    const [forest, title] = (await scenes.loadAsync(["levels/forest", 0], { setActive: 0 })).getScenes();
    const look = () => [cameraOfFrame(host), host.fogMode, host.clearColor.g];
    expect(look()).toEqual(["forest-camera", 3, 1]);
    host.activeCamera = forest.own(addCamera(host, "follow"));
    scenes.setActiveScene(title);
    expect(look()).toEqual(["title-camera", 1, 0]);
    await scenes.unloadAsync(title);
    expect(look()).toEqual(["follow", 3, 1]);
    await scenes.transitionAsync("hud");
    expect(look()).toEqual(["own", 1, 0.2]);
    await scenes.unloadAllAsync();
    expect(look()).toEqual(["own", 1, 0.2]);
  });

  test("with useSceneCamera false no scene's camera is used, not even a loading scene's", async () => {
    const { host, scenes } = await createGame({ useSceneCamera: false });
    const seen = new Set();
    scenes.onSceneOpenedObservable.add(() => seen.add(cameraOfFrame(host)));
    await scenes.transitionAsync(0, { loadingScreen: "plain" });
    addCamera(host);
    await scenes.transitionAsync("levels/forest", { loadingScreen: "plain" });
    expect([[...seen], cameraOfFrame(host), host.fogMode]).toEqual([["fallback camera", "own"], "own", 3]);
  });
});

describe("scenes from before the manager", () => {
  test("addLoadedScenes makes the host's content a scene that a transition replaces", async () => {
    const host = createHost();
    const box = CreateBox("box", {}, host);
    addCamera(host);
    const game = await createGame({ host, addLoadedScenes: true });
    expect([game.names(), game.scenes.getActiveScene().name, cameraOfFrame(host)]).toEqual([["Host"], "Host", "own"]);
    await game.scenes.transitionAsync(0);
    expect([game.meshNames(), box.isDisposed(), host.cameras.length]).toEqual([["title-mesh"], true, 1]);
  });

  test("initializationScenes are loaded, the first is active, and dispose gives back those that are left", async () => {
    const host = createHost();
    const containers = ["first", "second"].map((name) => containerWithBox(host, name));
    containers[1].removeAllFromScene();
    const game = await createGame({ host, initializationScenes: containers });
    expect(game.meshNames()).toEqual(["first", "second"]);
    expect(game.scenes.getActiveScene().container).toBe(containers[0]);
    await game.scenes.transitionAsync(0);
    game.scenes.dispose();
    expect(game.meshNames()).toEqual(["second"]);
  });

  test.each([
    ["no host", () => [undefined]],
    ["a URL for options", (host) => [host, "catalog.json"]],
    ["another host's container", (host) => [host, { initializationScenes: [new AssetContainer(createHost())] }]],
    ["both ways", (host) => [host, { addLoadedScenes: true, initializationScenes: [new AssetContainer(host)] }]],
    ["a budget of nothing", (host) => [host, { frameBudgetMs: { covered: 0 } }]],
    ["a bad Addressables option", (host) => [host, { addressablesOptions: { retries: -1 } }]],
  ])("a manager with %s is refused, and the host stays free", (_, parametersFor) => {
    const host = createHost();
    const construct = () => new AdvancedSceneManager(...parametersFor(host));
    expect(construct).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT" }));
    expect(new AdvancedSceneManager(host)).toBe(AdvancedSceneManager.from(host));
  });
});

describe("a custom manager", () => {
  class MazeInfo {
    type = LoadSceneInfoType.Other;
    constructor(readonly reference: number) {}
    canBeReferenceToScene = ({ loadSceneInfo: info }) => info instanceof MazeInfo && info.reference === this.reference;
  }

  const withMazes = (Base) =>
    class extends Base {
      made = [];
      freed = [];
      digging;

      createSceneData(info) {
        if (!(info instanceof MazeInfo)) return super.createSceneData(info);
        const name = `maze-${info.reference}`;
        this.made.push({
          loadSceneInfo: info,
          name,
          loadAsync: async ({ host, reportProgress }) => {
            reportProgress(0.5);
            await this.digging;
            return containerWithBox(host, name);
          },
          unloadAsync: () => void this.freed.push(name),
        });
        return this.made.at(-1);
      }
    };

  test("over CoreSceneManager it loads, holds, transitions and unloads its own kind of scene", async () => {
    const host = createHost();
    const mazes = new (withMazes(CoreSceneManager))(host);
    const events = record(mazes);
    const first = (await mazes.loadAsync(new MazeInfo(1), { setActive: true })).getScene();
    const held = mazes.loadAsync(new MazeInfo(2), { allowSceneActivation: false });
    await until(() => held.status === "held");
    expect(host.meshes.map((box) => box.name)).toEqual(["maze-1"]);
    expect(mazes.made[0].loadedScene).toBe(first);
    expect(mazes.made[1].operation).toBe(held);
    await mazes.transitionAsync(new MazeInfo(2));
    await mazes.unloadAsync(new MazeInfo(2));
    expect(events).toEqual([
      ...["Loading 1", "Loaded maze-1", "Active none > maze-1", "Opened maze-1", "Loading 2", "Unloading maze-1"],
      ...["Unloaded maze-1", "Loaded maze-2", "Active maze-1 > maze-2", "Opened maze-2", "Unloading maze-2"],
      ...["Unloaded maze-2", "Active maze-2 > none"],
    ]);
    expect([mazes.freed, host.meshes, host.geometries]).toEqual([["maze-1", "maze-2"], [], []]);
    await expect(mazes.loadAsync(0)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  });

  test("over AdvancedSceneManager it mixes with the catalog, and a load that ignores its signal is cleaned up", async () => {
    const game = await createGame({ Manager: withMazes(AdvancedSceneManager) });
    await game.scenes.loadAsync([new MazeInfo(1), "hud"]);
    const digging = gate();
    game.scenes.digging = digging.opened;
    const loading = game.scenes.loadAsync(new MazeInfo(2));
    await until(() => loading.progress > 0.4);
    loading.cancel();
    await failureOf(loading);
    digging.open();
    await until(() => game.scenes.freed.length);
    expect([game.scenes.freed, game.meshNames()]).toEqual([["maze-2"], ["maze-1", "hud-mesh"]]);
    await game.expectNothingLeft();
  });
});
