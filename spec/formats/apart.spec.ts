import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer.js";
import { describe, expect, test } from "@jest/globals";
import { setTimeout as sleep } from "node:timers/promises";
import { kitchenSinkFiles } from "../support/kitchen-sink.js";
import { until } from "../support/node-host.js";
import { level, material, mesh, png } from "../support/scene-files.js";
import { drawFrame, named, names, setUp } from "./support.js";

/** Every reference of the kitchen sink, as the pair of what it points to and what it should point to. */
function referencesOf(sink) {
  const own = (list) => (name) => named(sink, list, name);
  const [mesh, material, light, camera] = ["meshes", "materials", "lights", "cameras"].map(own);
  const { container } = sink;
  const [group] = container.transformNodes;
  return {
    geometry: [mesh("box").geometry, container.geometries.find(({ id }) => id === "shape")],
    parent: [mesh("box").parent, group],
    "parent of an instance": [mesh("twin").parent, group],
    material: [mesh("box").material, material("paint")],
    "multi-material": [mesh("pair").material, container.multiMaterials[0]],
    "sub-material": [mesh("pair").material.subMaterials[1], material("metal")],
    skeleton: [mesh("actor").skeleton, container.skeletons[0]],
    bone: [container.skeletons[0].bones[0].getTransformNode(), group],
    morphs: [mesh("actor").morphTargetManager, container.morphTargetManagers[0]],
    "level of detail": [mesh("box").getLODLevels()[0]?.mesh, mesh("far")],
    included: [light("sun").includedOnlyMeshes.at(-1), mesh("box")],
    excluded: [light("sky").excludedMeshes.at(-1), mesh("far")],
    shadow: [light("sun").getShadowGenerator().getShadowMap().renderList.at(0), mesh("box")],
    mirror: [material("shiny").reflectionTexture.renderList[0], mesh("box")],
    probe: [container.reflectionProbes[0].renderList[0], mesh("box")],
    "locked target": [camera("follower").lockedTarget, mesh("box")],
    "animated node": [container.animationGroups[0].targetedAnimations[0].target, mesh("box")],
    "animated morph": [
      container.animationGroups[0].targetedAnimations[1].target,
      container.morphTargetManagers[0].getTarget(0),
    ],
    emitter: [container.particleSystems[0].emitter, mesh("ball")],
    flare: [container.lensFlareSystems[0].getEmitter(), light("sun")],
    "post-process": [own("postProcesses")("pass").getCamera(), camera("eye")],
  };
}

const strayReferences = (sink) =>
  Object.entries(referencesOf(sink)).flatMap(([kind, [actual, own]]) => (own && actual === own ? [] : kind));

describe("apart", () => {
  test("two copies bind to their own objects and never to the host's, and the second outlives the first", async () => {
    const { host, scenes, load } = await setUp(kitchenSinkFiles());
    const namesakes = [CreateBox("group", {}, host), CreateBox("box", {}, host), new StandardMaterial("both", host)];
    const first = await load("sink.babylon", { setActive: true });
    const second = await load("sink.babylon", { setActive: true });
    expect([strayReferences(first), strayReferences(second)]).toEqual([[], []]);
    expect(second.container.meshes.map(({ id }) => id)).toEqual(names(first.container.meshes));

    named(second, "meshes", "box").actionManager.processTrigger(1);
    expect([first, second].map((sink) => named(sink, "meshes", "ball").visibility)).toEqual([1, 0.5]);

    await scenes.unloadAsync(first);
    drawFrame(host);
    expect(strayReferences(second)).toEqual([]);
    expect(second.container.meshes.map((each) => each.getTotalVertices())).toEqual(Array(9).fill(4));
    expect(named(second, "materials", "paint").diffuseTexture.isReady()).toBe(true);
    await scenes.unloadAsync(second);
    expect([...host.meshes, ...host.materials.filter((each) => each !== host.defaultMaterial)]).toEqual(namesakes);
  });

  test("so do two copies of what SceneSerializer writes", async () => {
    const { host, server, scenes, load, warnings } = await setUp({ ...kitchenSinkFiles(), "saved.babylon": {} });
    await load("sink.babylon", { setActive: true });
    const saved = SceneSerializer.Serialize(host);
    // It does not write levels of detail.
    Object.assign(
      saved.meshes.find(({ id }) => id === "box"),
      { lodMeshIds: ["far"], lodDistances: [100] },
    );
    await scenes.unloadAllAsync();
    server.add({ "saved.babylon": JSON.stringify(saved) });
    const copies = [await load("saved.babylon"), await load("saved.babylon")];
    expect([...copies.map(strayReferences), warnings]).toEqual([[], [], []]);
  });

  test("a texture that two scenes share is downloaded and uploaded once, whatever number the files give it", async () => {
    const painted = (name, texture) => ({
      materials: [material(name, { diffuseTexture: { name: texture, internalTextureUniqueId: 7 } })],
    });
    const { server, scenes, load } = await setUp({
      "a.babylon": painted("a", "art/wall.png"),
      "deep/b.babylon": painted("b", "../art/wall.png"),
      "c.babylon": painted("c", "art/floor.png"),
      "art/wall.png": png([255, 0, 0]),
      "art/floor.png": png([0, 255, 0]),
    });
    const loaded = [await load("a.babylon"), await load("deep/b.babylon"), await load("c.babylon")];
    const [a, b, c] = loaded.map(({ container }) => container.textures[0].getInternalTexture());
    expect([a === b, a === c, server.requestsFor("art/wall.png").length]).toEqual([true, false, 1]);
    await scenes.unloadAsync(loaded[0]);
    expect(b.getEngine().getLoadedTexturesCache()).toContain(b);
  });

  test("the application's children and clones outlive the scene, where they stood", async () => {
    const { host, scenes, load } = await setUp({ "a.babylon": { meshes: [mesh("cart", { position: [5, 0, 0] })] } });
    const [cart] = (await load("a.babylon")).container.meshes;
    const clone = cart.clone("clone");
    const rider = Object.assign(CreateBox("rider", {}, host), { parent: cart });
    await scenes.unloadAllAsync();
    expect([names(host.meshes), names(host.rootNodes).sort()]).toEqual([
      ["clone", "rider"],
      ["clone", "rider"],
    ]);
    expect([rider.position.x, clone.getTotalVertices(), host.geometries.length]).toEqual([5, 4, 2]);
  });

  test("adding a loaded scene's container again adds nothing", async () => {
    const { host, load } = await setUp({ "a.babylon": level("a") });
    (await load("a.babylon")).container.addAllToScene();
    expect(names(host.getNodes())).toEqual(["a-mesh", "a-light", "a-camera"]);
  });
});

describe("quiet", () => {
  test("a held scene is in none of the host's lists, moves nothing and tells its observers nothing", async () => {
    const { host, scenes, count } = await setUp(kitchenSinkFiles());
    const own = CreateBox("own", {}, host);
    drawFrame(host);
    await sleep(10);
    const heard = [];
    for (const key of Object.keys(host).filter((each) => /^on(New|\w+Removed|ActiveCamera|Environment)/.test(each))) {
      host[key].add((object) => object !== host.environmentBRDFTexture && heard.push(`${key} ${object.name}`));
    }
    const lists = () =>
      Object.entries(count()).filter(([key]) => !/Observable|objectRenderers|gpuTextures|imageProcessing/.test(key));
    const before = lists();

    const held = scenes.loadAsync("sink.babylon", { setActive: true, allowSceneActivation: false });
    await until(() => held.progress === 0.9);
    await sleep(10);
    expect([lists(), heard, own.lightSources, host.fogMode, host.actionManager]).toEqual([
      before,
      [],
      [],
      0,
      undefined,
    ]);

    held.allowSceneActivation = true;
    const sink = (await held).getScene();
    expect(named(sink, "meshes", "ball").position.y).toBe(0);
    await until(() => heard.includes("onNewMeshAddedObservable wire"));
    expect(heard.filter((each) => each.endsWith(" box"))).toEqual(["onNewMeshAddedObservable box"]);
  });
});

describe("settings", () => {
  const foggy = {
    fogMode: 3,
    clearColor: [1, 0, 0],
    environmentIntensity: 0.3,
    environmentTexture: "sky.env",
    createDefaultSkybox: true,
    metadata: { music: 1 },
  };
  const settingsOf = (host) => ({
    fogMode: host.fogMode,
    clear: host.clearColor.asArray(),
    gravity: host.gravity.y,
    intensity: host.environmentIntensity,
    environment: host.environmentTexture?.name ?? null,
    skyboxes: host.meshes.filter((each) => each.name === "hdrSkyBox" && each.isEnabled()).length,
  });

  test("follow the active scene, and the host's own come back", async () => {
    const { host, scenes, load } = await setUp({
      "foggy.babylon": foggy,
      "heavy.babylon": { gravity: [0, -30, 0], clearColor: [0, 1, 0, 0.5] },
      "sky.env": "x",
    });
    host.environmentIntensity = 2;
    const own = settingsOf(host);
    const first = await load("foggy.babylon");
    expect(settingsOf(host)).toEqual(own);

    scenes.setActiveScene(first);
    const whileFoggy = { ...own, fogMode: 3, clear: [1, 0, 0, 1], intensity: 0.3, environment: "sky.env", skyboxes: 1 };
    expect([settingsOf(host), host.metadata, first.settings.metadata]).toEqual([whileFoggy, null, { music: 1 }]);
    const second = await load("heavy.babylon", { setActive: true });
    expect(settingsOf(host)).toEqual({ ...own, gravity: -30, clear: [0, 1, 0, 0.5] });
    await scenes.unloadAsync(second);
    expect(settingsOf(host)).toEqual(whileFoggy);
    await scenes.unloadAsync(first);
    expect(settingsOf(host)).toEqual(own);
  });
});

describe("nothing left", () => {
  test("after 50 cycles the host is as after the first, and what was unloaded can be collected", async () => {
    const { host, scenes, load, settled } = await setUp(kitchenSinkFiles());
    const cycle = async () => {
      const { container } = await load("sink.babylon", { setActive: true });
      const references = [
        "meshes",
        "materials",
        "textures",
        "geometries",
        "lights",
        "cameras",
        "particleSystems",
        "skeletons",
        "actionManagers",
      ]
        .flatMap((list) => container[list])
        .map((object) => new WeakRef(object));
      drawFrame(host);
      await scenes.unloadAllAsync();
      drawFrame(host);
      return references;
    };
    const unloaded = await cycle();
    const afterFirst = await settled();
    expect(Object.keys(afterFirst).filter((key) => !/\.|Observable/.test(key))).toEqual(["materials"]);
    for (let cycles = 1; cycles < 50; cycles++) await cycle();
    expect(await settled()).toEqual(afterFirst);
    await sleep(10);
    globalThis.gc();
    expect(names(unloaded.flatMap((reference) => reference.deref() ?? []))).toEqual([]);
  });

  test("after a load that is cancelled at each of its steps", async () => {
    const { scenes, load, settled } = await setUp(kitchenSinkFiles(), { frameBudgetMs: 0.001 });
    await scenes.unloadAsync(await load("sink.babylon"));
    const before = await settled();
    let steps = 0;
    for (let isDone = false; !isDone; steps++) {
      let reports = 0;
      const operation = scenes.loadAsync("sink.babylon", {
        onProgress: (value) => value < 1 && reports++ === steps && operation.cancel(),
      });
      isDone = await operation.then(
        () => true,
        (error) => (expect(error.name).toBe("AbortError"), false),
      );
      await scenes.unloadAllAsync();
      expect({ steps, ...(await settled()) }).toEqual({ steps, ...before });
    }
    expect(steps).toBeGreaterThan(20);
  });
});

describe("a moved node", () => {
  test("keeps what it is made of and what is attached to it, until its new scene goes", async () => {
    const { host, scenes, load, settled } = await setUp(kitchenSinkFiles());
    await load("sink.babylon");
    drawFrame(host);
    await scenes.unloadAllAsync();
    const before = await settled();
    const sink = await load("sink.babylon");
    const home = scenes.createScene("home");
    const [box, ball, actor, twin] = ["box", "ball", "actor", "twin"].map((name) => named(sink, "meshes", name));
    for (const node of [box, ball, actor, twin]) scenes.moveNodeToScene(node, home);
    await scenes.unloadAsync(sink);

    expect(names(host.meshes.filter((each) => each.isVisible))).toEqual(["box", "far", "ball", "twin", "actor"]);
    expect([box, twin, actor].map((each) => each.getTotalVertices())).toEqual([4, 4, 4]);
    expect([box.material.diffuseTexture.isReady(), host.materials.includes(box.material), host.skeletons]).toEqual([
      true,
      true,
      [actor.skeleton],
    ]);
    expect([names(host.particleSystems), names(host.animationGroups), host.animatables.length]).toEqual([
      ["trail"],
      ["dance"],
      1,
    ]);
    drawFrame(host);
    await scenes.unloadAsync(home);
    expect(await settled()).toEqual(before);
    expect(names(host.materials)).toEqual(["default material"]);
  });

  test("does not take the application's own material with it", async () => {
    const { host, scenes } = await setUp({});
    const bullet = Object.assign(CreateBox("bullet", {}, host), { material: new StandardMaterial("brass", host) });
    const home = scenes.createScene("home");
    scenes.moveNodeToScene(bullet, home);
    await scenes.unloadAsync(home);
    expect([host.meshes, host.geometries, names(host.materials)]).toEqual([[], [], ["brass"]]);
  });
});

test("freeing a scene leaves another's sprites and flares in the host", async () => {
  const { host, scenes, load } = await setUp(kitchenSinkFiles());
  const [first, second] = [await load("sink.babylon"), await load("sink.babylon")];
  await scenes.unloadAsync(first);
  const { spriteManagers, lensFlareSystems } = second.container;
  const areListed = (list, inHost) => list.map((each) => inHost.includes(each));
  expect([areListed(spriteManagers, host.spriteManagers), areListed(lensFlareSystems, host.lensFlareSystems)]).toEqual([
    [true],
    [true],
  ]);
});
