import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { expect, test } from "@jest/globals";
import { autoAnimate, particles, slide } from "../support/kitchen-sink.js";
import { expectLogged } from "../support/logs.js";
import { until } from "../support/node-host.js";
import { level, light, material, mesh, node, png } from "../support/scene-files.js";
import { drawFrame, named, names, setUp } from "./support.js";

const IMAGES = { "t.png": png([255, 0, 0]), "u.png": png([0, 255, 0]), "spark.png": png([255, 255, 0]) };

/** Loads a level with these parts. `expectNothingLeft` unloads it, and compares that with a second cycle. */
async function loadLevel(parts) {
  const context = await setUp({ ...IMAGES, "a.babylon": level("a", parts) });
  const { host, scenes, load, settled } = context;
  const loaded = await load("a.babylon", { setActive: true });
  const expectNothingLeft = async () => {
    drawFrame(host);
    await scenes.unloadAllAsync();
    const first = await settled();
    await load("a.babylon", { setActive: true });
    drawFrame(host);
    await scenes.unloadAllAsync();
    expect([await settled(), names(host.getNodes()), first.textures]).toEqual([first, [], undefined]);
  };
  return { ...context, loaded, expectNothingLeft };
}

test.each(["ImageProcessingPostProcess", "PassCubePostProcess"])("a %s is left out with a warning", async (name) => {
  expectLogged('the post-process "post" is left out');
  const postProcesses = [{ customType: `BABYLON.${name}`, name: "post", cameraId: "a-camera", options: 1 }];
  const { warnings } = await loadLevel({ postProcesses });
  expect(warnings).toEqual([expect.stringContaining('the post-process "post" is left out: Babylon cannot read')]);
});

test("a particle system's animation and a trail run only while their scene is in the host", async () => {
  const { host, scenes, count } = await setUp({
    ...IMAGES,
    "a.babylon": {
      particleSystems: [particles("smoke", { emitter: [0, 0, 0], animations: [slide("emitRate")], ...autoAnimate })],
      meshes: [mesh("comet"), node("tail", { type: "TrailMesh", generatorId: "comet", _length: 2 })],
    },
  });
  const observers = count().onBeforeRenderObservable ?? 0;
  const running = () => [
    names(host.animatables.map(({ target }) => target)),
    (count().onBeforeRenderObservable ?? 0) - observers,
  ];
  const held = scenes.loadAsync("a.babylon", { allowSceneActivation: false });
  await until(() => held.progress === 0.9);
  expect(running()).toEqual([[], 0]);
  held.allowSceneActivation = true;
  await held;
  expect(running()).toEqual([["smoke"], 1]);
  await scenes.unloadAllAsync();
  drawFrame(host);
  expect(running()).toEqual([[], 0]);
});

test("listeners on the host that always throw stop neither a load nor an unload", async () => {
  expectLogged(/error: .*The application's fault/);
  const { host, scenes, load, settled } = await setUp({ ...IMAGES, "a.babylon": level("a", { texture: "t.png" }) });
  await scenes.unloadAsync(await load("a.babylon", { setActive: true }));
  await settled();
  const fail = () => {
    throw new Error("The application's fault");
  };
  // The others are told from a timer, outside any load.
  const keys = Object.keys(host).filter((key) => /^on(NewTextureAdded|\w+Removed|ActiveCameraChanged)/.test(key));
  const before = await settled();
  const observers = keys.map((key) => host[key].add(fail));
  const { container } = await load("a.babylon", { setActive: true });
  const nodes = container.getNodes();
  expect([names(host.getNodes()), names(host.textures), host.activeCamera.name]).toEqual([
    ["a-mesh", "a-light", "a-camera"],
    ["t.png"],
    "a-camera",
  ]);
  await scenes.unloadAllAsync();
  for (const observer of observers) observer.remove();
  expect([names(nodes.filter((each) => !each.isDisposed())), await settled()]).toEqual([[], before]);
});

test("embedded textures to which two files give one number stay apart", async () => {
  const painted = (name, colour) => {
    const base64String = `data:image/png;base64,${png(colour).toString("base64")}`;
    return {
      materials: [material("paint", { diffuseTexture: { name, base64String, internalTextureUniqueId: 7777 } })],
    };
  };
  const { load } = await setUp({ "a.babylon": painted("red", [255, 0, 0]), "b.babylon": painted("", [0, 255, 0]) });
  const gpuTextureOf = async (address) => (await load(address)).container.textures[0].getInternalTexture();
  const [red, green] = [await gpuTextureOf("a.babylon"), await gpuTextureOf("b.babylon")];
  expect([red === green, red.uniqueId === 7777]).toEqual([false, false]);
});

test("a particle system's emitter can be a transform node", async () => {
  const { loaded } = await loadLevel({
    transformNodes: [node("chimney")],
    particleSystems: [particles("smoke", { emitterId: "chimney" })],
  });
  expect(loaded.container.particleSystems[0].emitter.name).toBe("chimney");
});

test.each([0, 1])("the systems that a sub-emitter of type %i has started go with the scene", async (type) => {
  const subEmitters = [[{ type, particleSystem: particles("burst", { emitter: [0, 0, 0] }) }]];
  const rocket = particles("rocket", { emitter: [0, 0, 0], minLifeTime: 0.05, maxLifeTime: 0.05, subEmitters });
  const { host, scenes, loaded } = await loadLevel({ particleSystems: [rocket] });
  const listed = host.particleSystems.length;
  const system = named(loaded, "particleSystems", "rocket");
  await until(() => (system.animate(true), host.particleSystems.length > listed));
  await scenes.unloadAllAsync();
  expect([names(host.particleSystems), names(host.textures)]).toEqual([[], []]);
});

test("a parent can be an instance, also of the child itself", async () => {
  const { loaded, warnings, expectNothingLeft } = await loadLevel({
    meshes: [
      mesh("tree", { instances: [node("oak"), node("elm")], parentId: "tree", parentInstanceIndex: 0 }),
      mesh("nest", { parentId: "tree", parentInstanceIndex: 1 }),
    ],
  });
  expect([["tree", "nest"].map((name) => named(loaded, "meshes", name).parent.name), warnings]).toEqual([
    ["oak", "elm"],
    [],
  ]);
  await expectNothingLeft();
});

test("the texture that Babylon shares among OpenPBR materials outlives the scene that had the first", async () => {
  expectLogged("OpenPBRMaterial: WebGL 2.0 or above is required");
  const { host, scenes } = await loadLevel({
    materials: [{ customType: "BABYLON.OpenPBRMaterial", name: "m", id: "m" }],
    meshes: [],
  });
  await scenes.unloadAllAsync();
  expect(
    host.textures.filter(({ name }) => name.includes("blue_noise")).map((each) => each.getScene() === host),
  ).toEqual([true]);
});

test("the application's own environment comes back whole", async () => {
  const { host, scenes, load } = await setUp({
    "a.babylon": level("a", { environmentTexture: "sky.env" }),
    "sky.env": "x",
  });
  const own = (host.environmentTexture = RawTexture.CreateRGBATexture(new Uint8Array(4), 1, 1, host));
  await load("a.babylon", { setActive: true });
  expect(host.environmentTexture.name).toBe("sky.env");
  await scenes.unloadAllAsync();
  expect([host.environmentTexture === own, host.textures.includes(own), !!own.getInternalTexture()]).toEqual([
    true,
    true,
    true,
  ]);
});

test("a file's switches hold while it is active, and its delayed loading never does", async () => {
  const stated = { autoClear: false, collisionsEnabled: false, iblIntensity: 0.25 };
  const { host, scenes, loaded } = await loadLevel({
    ...level("a", { texture: "t.png" }),
    ...stated,
    useDelayedTextureLoading: true,
  });
  const switches = () => [host.autoClear, host.collisionsEnabled, host.iblIntensity, !!host.useDelayedTextureLoading];
  expect([switches(), loaded.container.textures[0].getInternalTexture().isReady]).toEqual([
    [false, false, 0.25, false],
    true,
  ]);
  await scenes.unloadAllAsync();
  expect(switches()).toEqual([true, true, 1, false]);
});

test("a spot light's and a shader material's textures are downloaded once, and freed", async () => {
  const shader = {
    ...{ customType: "BABYLON.ShaderMaterial", name: "shader", id: "shader", shaderPath: "color", options: {} },
    ...{ textures: { one: { name: "u.png" } }, textureArrays: { many: [{ name: "spark.png" }, { name: "u.png" }] } },
  };
  const spot = light("spot", {
    type: 2,
    position: [0, 0, -3],
    angle: 1,
    exponent: 1,
    projectedLightTexture: { name: "t.png" },
  });
  const { loaded, server, warnings, expectNothingLeft } = await loadLevel({
    lights: [spot],
    materials: [shader],
    meshes: [],
  });
  const { lights, materials } = loaded.container;
  const textures = [lights[0].projectionTexture, ...materials[0].getActiveTextures()];
  expect([names(textures.filter((texture) => texture.isReady())), warnings]).toEqual([
    ["t.png", "u.png", "spark.png", "u.png"],
    [],
  ]);
  expect(Object.keys(IMAGES).map((name) => server.requestsFor(name).length)).toEqual([1, 1, 1]);
  await expectNothingLeft();
});

test("each copy's highlight layer lists its own meshes", async () => {
  const layer = { customType: "BABYLON.HighlightLayer", name: "halo", options: {}, excludedMeshes: ["plain"] };
  const { loaded, load, warnings, expectNothingLeft } = await loadLevel({
    meshes: [mesh("lit"), mesh("plain")],
    effectLayers: [{ ...layer, meshes: [{ meshId: "lit", color: [1, 0, 0], glowEmissiveOnly: false }] }],
  });
  const copies = [loaded, await load("a.babylon")];
  const meshes = copies.flatMap(({ container }) => container.meshes);
  expect([
    ...copies.map(({ container }) => meshes.map((each) => container.effectLayers[0].hasMesh(each))),
    warnings,
  ]).toEqual([[true, false, false, false], [false, false, true, false], []]);
  await expectNothingLeft();
});
