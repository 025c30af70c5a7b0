import "../support/effect-shaders.js";
import { BakedVertexAnimationManager } from "@babylonjs/core/BakedVertexAnimation/bakedVertexAnimationManager.js";
import { PointerDragBehavior } from "@babylonjs/core/Behaviors/Meshes/pointerDragBehavior.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { ReflectionProbe } from "@babylonjs/core/Probes/reflectionProbe.js";
import { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import { ShadowDepthWrapper } from "@babylonjs/core/Materials/shadowDepthWrapper.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { LensRenderingPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/lensRenderingPipeline.js";
import { PassPostProcess } from "@babylonjs/core/PostProcesses/passPostProcess.js";
import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { describe, expect, test } from "@jest/globals";
import { Addressables } from "babylon-addressables";
import { settle } from "../scenes/game.js";
import { createHost, serve, until } from "../support/node-host.js";
import { pathsToDisposed } from "../support/second-opinion.js";
import { isWhole, OTHER_LOANS, texture, TEXTURE_BORROWERS } from "./borrowers.js";
import { ASSET_FILES, box, createAssetGame, namesOf } from "./support.js";

const BORROWERS = Object.entries(TEXTURE_BORROWERS);

/** The names of the borrowers for which a visit does not give true. */
async function failingBorrowers(visit) {
  const failing = [];
  for (const [name, borrow] of BORROWERS) if (!(await visit(borrow, name))) failing.push(name);
  return failing;
}

const ENDINGS = {
  "ends with its level": () => {},
  "is disposed by the game": (borrower) => borrower.dispose(false, true),
  "was given to own": (borrower, scene) => scene.own(borrower),
};

describe.each(Object.entries(ENDINGS))("when the borrower %s", (_, end) => {
  test("a listed texture, a handle's and the application's stay whole", async () => {
    const { scenes, host } = await createAssetGame();
    const own = texture("own", host);
    const handle = await scenes.addressables.loadAssetAsync("bark", host);
    const empty = scenes.define("empty", () => {});
    const before = [namesOf(host.textures), namesOf(host.materials)];
    const failing = await failingBorrowers(async (borrow, name) => {
      const setUp = (scene) => [own, scene.assets.get("bark")].forEach((lent) => end(borrow(lent, host), scene));
      await scenes.transitionAsync(scenes.define(name, setUp, { assets: ["bark"] }));
      await scenes.transitionAsync(empty);
      return isWhole(own, host) && isWhole(handle.result, host);
    });
    const materials = namesOf(host.materials).filter((name) => name !== "default material");
    expect([failing, namesOf(host.textures), materials]).toEqual([[], ...before]);
  });

  test.each(Object.entries(OTHER_LOANS))("the application gets back %s", async (_, [make, borrow]) => {
    const { scenes, host } = await createAssetGame();
    const lent = make(host);
    await scenes.transitionAsync(scenes.define("room", (scene) => void end(borrow(lent, host), scene)));
    await scenes.unloadAsync("room");
    expect([isWhole(lent, host), host.meshes]).toEqual([true, []]);
  });
});

test("a texture that only the next level lists too survives each borrower", async () => {
  const { scenes, host } = await createAssetGame();
  const next = scenes.define("next", () => {}, { assets: ["bark"] });
  const failing = await failingBorrowers(async (borrow, name) => {
    await scenes.transitionAsync(
      scenes.define(name, ({ assets }) => void borrow(assets.get("bark"), host), { assets: ["bark"] }),
    );
    const { assets } = (await scenes.transitionAsync(next)).getScene();
    return isWhole(assets.get("bark"), host);
  });
  expect(failing).toEqual([]);
});

test("a level's texture lasts for as long as a borrower of another scene does, and no longer", async () => {
  const { scenes, host } = await createAssetGame();
  const failing = await failingBorrowers(async (borrow, name) => {
    let lent;
    await scenes.loadAsync(scenes.define(`${name} lender`, () => void (lent = texture("lent", host))));
    await scenes.loadAsync(scenes.define(name, () => void borrow(lent, host)));
    await scenes.unloadAsync(`${name} lender`);
    const hasLasted = isWhole(lent, host) && pathsToDisposed(host).length === 0;
    await scenes.unloadAsync(name);
    return hasLasted && !isWhole(lent, host);
  });
  expect(failing).toEqual([]);
});

test("a handle's texture survives the application's own borrowers, with no manager", async () => {
  const host = createHost();
  const server = await serve(ASSET_FILES);
  const early = Object.assign(new ParticleSystem("early", 1, host), { emitter: Vector3.Zero() });
  const addressables = new Addressables(`${server.url}catalog.json`);
  const handle = await addressables.loadAssetAsync("bark", host);
  Object.assign(early, { particleTexture: handle.result }).dispose();
  const failing = await failingBorrowers(
    (borrow) => (borrow(handle.result, host).dispose(false, true), isWhole(handle.result, host)),
  );
  const { result } = handle;
  handle.release();
  expect([failing, isWhole(result, host), Object.hasOwn(host, "addMesh")]).toEqual([[], false, false]);
});

test("a file's mesh gives back the application's material and texture", async () => {
  const { scenes, host } = await createAssetGame();
  const paint = Object.assign(new StandardMaterial("paint", host), { diffuseTexture: texture("own", host) });
  const { container } = (await scenes.loadAsync("levels/cave")).getScene();
  const [{ material }] = container.meshes;
  material.bumpTexture = paint.diffuseTexture;
  Object.assign(container.meshes[0], { material: paint }).dispose(false, true);
  material.dispose(false, true);
  expect([isWhole(paint, host), isWhole(paint.diffuseTexture, host), isWhole(material, host)]).toEqual([
    true,
    true,
    false,
  ]);
});

test("a listed texture survives a particle system that disposes itself when it stops", async () => {
  const { scenes, host } = await createAssetGame();
  new TargetCamera("eye", Vector3.Zero(), host);
  const setUp = ({ assets }) => {
    const burst = Object.assign(new ParticleSystem("burst", 1, host), { emitter: Vector3.Zero(), disposeOnStop: true });
    Object.assign(burst, { particleTexture: assets.get("bark"), emitRate: 0, targetStopDuration: 0.001 }).start();
  };
  const level = (await scenes.transitionAsync(scenes.define("room", setUp, { assets: ["bark"] }))).getScene();
  await until(
    () => (
      host.particleSystems[0]?.animate(true),
      host.particleSystems[0]?.animate(),
      host.render(),
      host.particleSystems.length === 0
    ),
  );
  expect(isWhole(level.assets.get("bark"), host)).toBe(true);
});

test("an instance that is disposed with its materials leaves them to its siblings and to later ones", async () => {
  const game = await createAssetGame();
  const { scenes, host } = game;
  const { assets } = (await scenes.transitionAsync(scenes.define("room", () => {}, { assets: ["hero"] }))).getScene();
  const [first, second] = [assets.instantiate("hero"), assets.instantiate("hero")];
  first.rootNodes[0].dispose(false, true);
  const materials = [second, assets.instantiate("hero")].map(
    ({ rootNodes }) => rootNodes[0].getChildMeshes()[0].material,
  );
  expect(materials.map((each) => [isWhole(each, host), !!each.albedoTexture.getInternalTexture()])).toEqual([
    [true, true],
    [true, true],
  ]);
  await settle();
  await game.expectNothingLeft();
});

test("what is a borrower's own still goes with it, and so does what a listener disposes", async () => {
  const { scenes, host } = await createAssetGame();
  const lent = new StandardMaterial("lent", host);
  await scenes.transitionAsync(scenes.define("room", () => {}));
  const crate = box("crate", host);
  crate.material.diffuseTexture = texture("wood", host);
  crate.dispose(false, true);
  const last = Object.assign(box("last", host), { material: lent });
  last.onDisposeObservable.add(() => lent.dispose());
  last.dispose();
  expect([
    namesOf(host.materials).filter((name) => name !== "default material"),
    namesOf(host.textures).includes("wood"),
  ]).toEqual([["last-material"], false]);
});

describe.each([
  ["made", (host) => box("kept", host)],
  ["in a file", (_, { container }) => container.meshes[0]],
])("a kept mesh that was %s", (_, getMesh) => {
  test("keeps its baked animation, listed or made, and its material for a render pass", async () => {
    const { scenes, host } = await createAssetGame();
    const kept = [];
    const setUp = (scene) => {
      const meshes = [getMesh(host, scene), box("second", host)];
      [scene.assets.get("bark"), scene.own(texture("baked", host))].forEach((baked, at) => {
        meshes[at].bakedVertexAnimationManager = Object.assign(new BakedVertexAnimationManager(host), {
          texture: baked,
        });
        kept.push(baked);
      });
      kept.push(new StandardMaterial("for a pass", host));
      meshes[0].setMaterialForRenderPass(7, kept.at(-1));
      scenes.dontDestroyOnLoad(meshes);
    };
    await scenes.transitionAsync(scenes.define("room", setUp, { file: "levels/cave", assets: ["bark"] }));
    await scenes.transitionAsync(scenes.define("empty", () => {}));
    expect([kept.map((each) => isWhole(each, host)), pathsToDisposed(host)]).toEqual([[true, true, true], []]);
    for (const mesh of [...host.meshes]) mesh.dispose();
    expect(kept.map((each) => isWhole(each, host))).toEqual([false, false, false]);
  });
});

test.each(["levels/cave", "lender"])(
  "a defined scene's instance of a mesh of %s outlives that scene",
  async (lender) => {
    const game = await createAssetGame();
    const { scenes, host } = game;
    scenes.define("lender", () => void box("source", host));
    await scenes.loadAsync(lender);
    let copy;
    await scenes.loadAsync(scenes.define("forest", () => void (copy = host.meshes[0].createInstance("copy"))));
    await scenes.unloadAsync(lender);
    const { sourceMesh, material } = copy;
    expect([copy.isDisposed(), copy.getTotalVertices() > 0, isWhole(material, host), sourceMesh.isVisible]).toEqual([
      false,
      true,
      true,
      false,
    ]);
    await game.expectNothingLeft();
  },
);

test("a level's reflection probe lasts for as long as the application's material shows it", async () => {
  const { scenes, host } = await createAssetGame();
  const chrome = new StandardMaterial("chrome", host);
  const setUp = () => void (chrome.reflectionTexture = new ReflectionProbe("probe", 4, host).cubeTexture);
  await scenes.transitionAsync(scenes.define("room", setUp));
  await scenes.transitionAsync(scenes.define("empty", () => {}));
  const meanwhile = [namesOf(host.reflectionProbes), pathsToDisposed(host)];
  chrome.reflectionTexture = null;
  await scenes.reloadAsync();
  expect([...meanwhile, host.reflectionProbes]).toEqual([["probe"], [], []]);
});

test("a behaviour that a level gives the application's mesh keeps its observers", async () => {
  const { scenes, host } = await createAssetGame();
  const player = box("player", host);
  const count = () => host.onPointerObservable.observers.filter((observer) => !observer._willBeUnregistered).length;
  const before = count();
  const setUp = () => {
    player.addBehavior(new PointerDragBehavior(), true);
    host.onPointerObservable.add(() => {});
  };
  await scenes.transitionAsync(scenes.define("room", setUp));
  await scenes.unloadAsync("room");
  expect(count()).toBe(before + 1);
});

test("a material that only a kept mesh's behaviour or shadow uses stays", async () => {
  const { scenes, host } = await createAssetGame();
  const player = box("player", host);
  const setUp = () => {
    player.addBehavior(
      { name: "hover", material: new StandardMaterial("hover", host), init() {}, attach() {}, detach() {} },
      true,
    );
    player.material.shadowDepthWrapper = new ShadowDepthWrapper(new StandardMaterial("shadow", host), host);
    new StandardMaterial("unused", host);
  };
  await scenes.transitionAsync(scenes.define("room", setUp));
  await scenes.unloadAsync("room");
  expect(
    namesOf(host.materials)
      .filter((name) => name !== "default material")
      .sort(),
  ).toEqual(["hover", "player-material", "shadow"]);
});

test("a level's container gives back what it only listed, and a kept one keeps what a level parked in it", async () => {
  const { scenes, host } = await createAssetGame();
  const paint = Object.assign(new StandardMaterial("paint", host), { diffuseTexture: texture("own", host) });
  const pool = new AssetContainer(host);
  scenes.dontDestroyOnLoad(pool);
  const setUp = () => {
    const crate = Object.assign(CreateBox("crate", {}, host), { material: paint });
    new AssetContainer(host).addAllAssetsToContainer(crate);
    pool.meshes.push(box("parked", host));
    host.removeMesh(pool.meshes[0]);
  };
  await scenes.transitionAsync(scenes.define("room", setUp));
  await scenes.unloadAsync("room");
  const [parked] = pool.meshes;
  expect([paint, paint.diffuseTexture, parked.material].map((each) => isWhole(each, host))).toEqual([true, true, true]);
  expect([host.meshes, parked.getTotalVertices()]).toEqual([[], 24]);
});

test("a level's camera and lens give back the application's post-process, render target and texture", async () => {
  const { scenes, host } = await createAssetGame();
  const [grain, target] = [texture("grain", host), new RenderTargetTexture("map", 4, host)];
  const pass = new PassPostProcess("pass", 1, new TargetCamera("own", Vector3.Zero(), host));
  const setUp = () => {
    const [first, second] = ["first", "second"].map((name) => new TargetCamera(name, Vector3.Zero(), host));
    first.attachPostProcess(pass);
    first.customRenderTargets.push(target);
    first.dispose();
    new LensRenderingPipeline("lens", { grain_texture: grain }, host, 1, [second]);
  };
  await scenes.transitionAsync(scenes.define("room", setUp));
  await scenes.unloadAsync("room");
  expect([isWhole(grain, host), isWhole(target, host), namesOf(host.postProcesses)]).toEqual([true, true, ["pass"]]);
});

test("levels of detail are let go of, whichever of the two meshes stays", async () => {
  const { scenes, host } = await createAssetGame();
  const [far, tower] = [box("far", host), box("tower", host)];
  const setUp = () => void [box("near", host).addLODLevel(9, far), tower.addLODLevel(9, box("simple", host))];
  await scenes.transitionAsync(scenes.define("room", setUp));
  await scenes.unloadAsync("room");
  expect([far.isBlocked, tower.getLODLevels()]).toEqual([false, []]);
});
