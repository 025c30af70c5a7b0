import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { expect, test } from "@jest/globals";
import { names, setUp } from "../formats/support.js";
import { autoAnimate, particles, slide } from "../support/kitchen-sink.js";
import { light, material, mesh, node, png, quad } from "../support/scene-files.js";

const identity = [...Matrix.Identity().asArray()];
const FILES = {
  "spark.png": png([255, 0, 0]),
  "troll.babylon": {
    materials: [material("hide")],
    transformNodes: [node("troll")],
    skeletons: [{ name: "rig", id: 1, bones: [{ name: "hip", index: 0, parentBoneIndex: -1, matrix: identity }] }],
    morphTargetManagers: [{ id: 1, targets: [{ name: "grin", influence: 0, positions: quad().positions }] }],
    meshes: [
      mesh("body", { parentId: "troll", materialId: "hide", skeletonId: 1, morphTargetManagerId: 1 }),
      mesh("club", { parentId: "troll", materialId: "hide", animations: [slide()], ...autoAnimate }),
    ],
    lights: [light("glow")],
    particleSystems: [particles("breath", { emitterId: "body" })],
    animationGroups: [
      { name: "walk", from: 0, to: 30, targetedAnimations: [{ targetId: "body", animation: slide() }] },
    ],
  },
  "fence.babylon": { meshes: [mesh("post", { instances: [node("post2")] }), mesh("gate")] },
};

async function start() {
  const game = await setUp(FILES);
  const { scenes, host, settled } = game;
  const spawn = (key, options = {}, owner = host) => scenes.addressables.instantiateAsync(key, owner, options);
  const counts = () => scenes.addressables.inspect().assets.map(({ count }) => count);
  // Babylon makes some things once, when it first draws.
  const first = await spawn("troll.babylon");
  await settled();
  first.release();
  return { ...game, spawn, counts, before: await settled() };
}

test.each([
  ["dispose()", (root) => root.dispose()],
  ["dispose(true)", (root) => root.dispose(true)],
  ["dispose(false, true)", (root) => root.dispose(false, true)],
  ["its parent", (root) => root.parent.dispose()],
])("an instance whose root is disposed by %s is released", async (_, dispose) => {
  const { host, spawn, counts, settled, before } = await start();
  const parents = [0, 1, 2].map(() => new TransformNode("cage", host));
  const trolls = await Promise.all(parents.map((parent) => spawn("troll.babylon", { parent, position: Vector3.Up() })));
  for (const { animationGroups } of trolls) animationGroups[0].start(true);
  dispose(trolls[0].rootNodes[0]);
  expect([trolls.map(({ isReleased }) => isReleased), counts()]).toEqual([[true, false, false], [2]]);
  const { skeletons, morphTargetManagers, animationGroups, particleSystems, lights } = host;
  const lengths = [skeletons, morphTargetManagers, animationGroups, particleSystems, lights].map(
    ({ length }) => length,
  );
  expect(lengths).toEqual(Array(5).fill(2));
  for (const { rootNodes } of trolls.slice(1)) dispose(rootNodes[0]);
  for (const parent of parents) parent.dispose();
  expect([await settled(), counts()]).toEqual([before, []]);
});

test("an instance with several roots lasts until the last of them", async () => {
  const { spawn, settled, before } = await start();
  const fence = await spawn("fence.babylon");
  const rootNamed = (name) => fence.rootNodes.find((root) => root.name === name);
  rootNamed("gate").dispose();
  expect([fence.isReleased, rootNamed("post").getTotalVertices()]).toEqual([false, 4]);
  rootNamed("post").dispose();
  expect([fence.isReleased, await settled()]).toEqual([true, before]);
});

test("a node that has moved to another owner outlives the root, whole", async () => {
  const { host, scenes, spawn, counts, settled, before } = await start();
  const [cave, camp] = ["cave", "camp"].map((name) => scenes.createScene(name));
  const troll = await spawn("troll.babylon", {}, cave);
  const body = troll.nodes.find(({ name }) => name === "body");
  scenes.moveNodeToScene(body, camp);
  troll.rootNodes[0].dispose();
  expect([troll.isReleased, counts(), names(host.meshes), body.getTotalVertices()]).toEqual([true, [], ["body"], 4]);
  expect(host.materials).toContain(body.material);
  expect(host.skeletons).toContain(body.skeleton);
  await scenes.unloadAllAsync();
  expect(await settled()).toEqual(before);
});

test("a kept instance is released with its root too", async () => {
  const { scenes, spawn, settled, before } = await start();
  const troll = await spawn("troll.babylon", {}, scenes.createScene("cave"));
  scenes.dontDestroyOnLoad(troll);
  await scenes.unloadAllAsync();
  troll.rootNodes[0].dispose();
  expect([troll.isReleased, await settled()]).toEqual([true, before]);
});
