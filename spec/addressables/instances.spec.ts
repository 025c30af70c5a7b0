import { expect, test } from "@jest/globals";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { AdvancedSceneManager } from "babylon-addressables";
import { census } from "../support/census.js";
import { plainContent } from "../support/hashed-content.js";
import { autoAnimate, setValue } from "../support/kitchen-sink.js";
import { createHost, until } from "../support/node-host.js";
import { level, material, mesh, node, png, quad } from "../support/scene-files.js";
import { failureOf, open } from "./support.js";

const identity = [...Matrix.Identity().asArray()];
const keys = [0, 10].map((frame) => ({ frame, values: [frame] }));
const slide = { name: "slide", property: "position.x", dataType: 0, framePerSecond: 30, loopBehavior: 1, keys };
const puppet = {
  materials: [material("skin", { diffuseTexture: { name: "skin.png" } })],
  multiMaterials: [{ name: "coat", id: "coat", materials: ["skin"] }],
  transformNodes: [node("root")],
  skeletons: [{ name: "rig", id: 1, bones: [{ name: "hip", index: 0, parentBoneIndex: -1, matrix: identity }] }],
  morphTargetManagers: [{ id: 1, targets: [{ name: "smile", influence: 0, positions: quad().positions }] }],
  meshes: [
    mesh("body", { parentId: "root", materialId: "coat", skeletonId: 1, morphTargetManagerId: 1 }),
    mesh("button", { parentId: "root", materialId: "skin", instances: [node("button2", { parentId: "root" })] }),
  ],
  animationGroups: [{ name: "walk", from: 0, to: 10, targetedAnimations: [{ targetId: "body", animation: slide }] }],
};
const sparks = { name: "sparks", id: "sparks", emitterId: "near", capacity: 10, textureName: "skin.png" };
for (const key of ["gravity", "direction1", "direction2", "minEmitBox", "maxEmitBox"]) sparks[key] = [0, 0, 0];
for (const key of ["color1", "color2", "colorDead"]) sparks[key] = [1, 1, 1, 1];
const bush = {
  meshes: [
    mesh("near", { lodMeshIds: ["far"], lodDistances: [20] }),
    mesh("far"),
    mesh("leaves", {
      thinInstances: { instancesCount: 2, matrixData: [...identity, ...identity], matrixBufferSize: 32 },
    }),
  ],
  particleSystems: [sparks],
};
const turning = { animations: [slide], ...autoAnimate };
const mill = {
  meshes: [
    mesh("sail", {
      ...turning,
      actions: setValue("OnPickTrigger", "sail", "visibility", "0.5"),
      instances: [node("spare", turning)],
    }),
  ],
};
const content = plainContent({
  "mill.babylon": mill,
  "puppet.babylon": puppet,
  "bush.babylon": bush,
  "room.babylon": level("room"),
  "skin.png": png([200, 150, 100]),
});

/** Babylon tidies up after a skeleton at the start of the next frame. */
function censusAfterFrame(host) {
  host.onBeforeRenderObservable.notifyObservers(host);
  return census(host);
}

const partOf = ({ rootNodes }, name) =>
  rootNodes.flatMap((root) => [root, ...root.getDescendants()]).find((each) => each.name === name);

test("instances share geometry and materials, keep their names, and move on their own", async () => {
  const { server, addressables } = await open(content);
  const host = createHost();
  const instances = await Promise.all([0, 1].map(() => addressables.instantiateAsync("puppet", host)));
  const [first, second] = instances.map((instance) => partOf(instance, "body"));
  expect(server.requestsFor("puppet.babylon")).toHaveLength(1);
  expect(host.meshes.map(({ name }) => name).sort()).toEqual([
    "body",
    "body",
    "button",
    "button",
    "button2",
    "button2",
  ]);
  expect([first.id, first.parent.name, instances[0].animationGroups[0].name]).toEqual(["body", "root", "walk"]);
  expect([first.geometry === second.geometry, first.material === second.material]).toEqual([true, true]);
  expect([first.skeleton === second.skeleton, first.morphTargetManager === second.morphTargetManager]).toEqual([
    false,
    false,
  ]);
  instances[0].animationGroups[0].start().goToFrame(5);
  expect([first.position.x, second.position.x]).toEqual([5, 0]);
  expect(addressables.inspect().assets).toMatchObject([{ key: "puppet", count: 2, holders: ["instance", "instance"] }]);
});

test("an instance has its levels of detail, thin instances and particles", async () => {
  const { addressables } = await open(content);
  const host = createHost();
  const first = await addressables.instantiateAsync("bush", host);
  const second = await addressables.instantiateAsync("bush", host);
  partOf(first, "near").dispose();
  first.release();
  expect(partOf(second, "near").getLODLevelAtDistance(20) === partOf(second, "far")).toBe(true);
  expect(partOf(second, "leaves").thinInstanceCount).toBe(2);
  expect(host.particleSystems).toHaveLength(1);
  const [system] = host.particleSystems;
  expect([system.emitter === partOf(second, "near"), system.isStarted()]).toEqual([true, true]);
  expect(system.particleTexture.getInternalTexture()).toBeTruthy();
});

test.each(["puppet", "bush"])("releasing a %s leaves nothing of it, and harms no other", async (key) => {
  const { addressables } = await open(content);
  const host = createHost();
  const before = census(host);
  const first = await addressables.instantiateAsync(key, host);
  const withOne = census(host);
  const second = await addressables.instantiateAsync(key, host);
  second.animationGroups[0]?.start(true);
  second.rootNodes[0].getChildren()[0]?.setParent(null);
  second.release();
  second.release();
  expect(censusAfterFrame(host)).toEqual(withOne);
  expect(host.meshes.map((each) => each.getTotalVertices())).toEqual([4, 4, 4]);
  first.dispose();
  expect(censusAfterFrame(host)).toEqual(before);
});

test("an instance keeps its prefab when the handle goes, and ends with its scene", async () => {
  const { addressables } = await open(content);
  const host = createHost();
  const scenes = new AdvancedSceneManager(host, { catalog: addressables });
  const room = (await scenes.loadAsync("room")).getScene();
  const handle = await addressables.loadAssetAsync("puppet", host);
  const instance = await addressables.instantiateAsync("puppet", room);
  handle.release();
  expect(partOf(instance, "button").material.diffuseTexture.getInternalTexture()).toBeTruthy();
  expect(addressables.inspect().assets.at(-1).holders).toEqual(["instance in room"]);
  await scenes.unloadAsync(room);
  expect([instance.isReleased, host.meshes.length, host.materials.length]).toEqual([true, 0, 0]);
  expect(addressables.inspect().assets).toEqual([]);
  await expect(addressables.instantiateAsync("puppet", room)).rejects.toMatchObject({ code: "NOT_LOADED" });
});

test("an instance that is still loading when its scene unloads never appears", async () => {
  const { server, addressables } = await open(content);
  const host = createHost();
  const scenes = new AdvancedSceneManager(host, { catalog: addressables });
  const room = (await scenes.loadAsync("room")).getScene();
  server.hold("puppet.babylon");
  const instantiating = failureOf(addressables.instantiateAsync("puppet", room));
  await until(() => server.requestsFor("puppet.babylon").length > 0);
  await scenes.unloadAsync(room);
  expect((await instantiating).name).toBe("AbortError");
  await until(() => server.requestsFor("puppet.babylon")[0].aborted);
  expect(host.meshes).toEqual([]);
});

test("each instance plays what its file plays by itself, and its actions act on its own nodes", async () => {
  const { addressables } = await open(content);
  const host = createHost();
  const instances = await Promise.all([0, 1].map(() => addressables.instantiateAsync("mill", host)));
  const parts = instances.flatMap((instance) => ["sail", "spare"].map((name) => partOf(instance, name)));
  expect(host.animatables.map(({ target }) => parts.indexOf(target))).toEqual([0, 1, 2, 3]);
  parts[0].actionManager.processTrigger(1);
  expect([parts[0].visibility, parts[2].visibility]).toEqual([0.5, 1]);
  instances[0].release();
  parts[2].actionManager.processTrigger(1);
  expect([host.animatables.length, host.actionManagers.length, parts[2].visibility]).toEqual([2, 1, 0.5]);
});

test("what others hang on an instance or its bones outlives it, where it stood", async () => {
  const { addressables } = await open(content);
  const host = createHost();
  const instance = await addressables.instantiateAsync("puppet", host);
  const body = partOf(instance, "body");
  instance.rootNodes[0].position.x = 5;
  const rider = Object.assign(new TransformNode("rider", host), { parent: body });
  const hat = new TransformNode("hat", host).attachToBone(body.skeleton.bones[0], body);
  instance.release();
  expect(host.rootNodes.map(({ name }) => name).sort()).toEqual(["hat", "rider"]);
  expect([rider.position.x, hat.position.x]).toEqual([5, 5]);
});

test("an instance whose root is moved ends with its new scene, or with none", async () => {
  const { addressables } = await open(content);
  const host = createHost();
  const scenes = new AdvancedSceneManager(host, { catalog: addressables });
  const room = (await scenes.loadAsync("room")).getScene();
  const instances = await Promise.all([0, 1, 2].map(() => addressables.instantiateAsync("puppet", room)));
  const [, moved, kept] = instances;
  const home = scenes.createScene("home");
  scenes.moveNodeToScene(moved.rootNodes[0], home);
  scenes.dontDestroyOnLoad(kept.rootNodes[0]);
  const released = () => instances.map(({ isReleased }) => isReleased);
  await scenes.unloadAsync(room);
  expect(released()).toEqual([true, false, false]);
  await scenes.unloadAsync(home);
  expect([released(), host.materials.includes(partOf(kept, "button").material)]).toEqual([[true, true, false], true]);
  kept.release();
  expect([host.getNodes().length, host.materials.length, host.textures.length]).toEqual([0, 0, 0]);
});

test("a copy that fails halfway is an error that names the file, and leaves nothing", async () => {
  const { addressables } = await open(content);
  const host = createHost();
  const handle = await addressables.loadAssetAsync("puppet", host);
  (await addressables.instantiateAsync("puppet", host)).release();
  const before = censusAfterFrame(host);
  const [body] = handle.result.meshes;
  handle.result.animationGroups[0].clone = () => {
    throw new Error("no clone");
  };
  const error = await failureOf(addressables.instantiateAsync("puppet", host));
  expect([error.code, error.key, body.name]).toEqual(["INVALID_SCENE", "puppet", "body"]);
  expect(error.message).toContain("puppet.babylon cannot be copied (no clone)");
  expect([censusAfterFrame(host), addressables.inspect().assets[0].count]).toEqual([before, 1]);
});
