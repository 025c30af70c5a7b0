import { expect, test } from "@jest/globals";
import { box, createAssetGame, namesOf } from "../defined/support.js";
import { census } from "../support/census.js";
import { glb, gltfQuad } from "../support/gltf-files.js";
import { mesh } from "../support/scene-files.js";
import { CATALOG } from "./game.js";

/** A level with a floor, and an armature with two root bones that carry a body and a cloak. One bone is animated. */
function levelWithCharacter({ hasFloor = true } = {}) {
  const { json, binary } = gltfQuad({ imageUri: "t.png" });
  const joints = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0]);
  const weights = Buffer.from(new Float32Array([1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]).buffer);
  const addAccessor = (bytes, componentType) => {
    const bufferView =
      json.bufferViews.push({ buffer: 0, byteOffset: json.buffers[0].byteLength, byteLength: bytes.length }) - 1;
    json.buffers[0].byteLength += bytes.length;
    return json.accessors.push({ bufferView, count: 4, type: "VEC4", componentType }) - 1;
  };
  const [primitive] = json.meshes[0].primitives;
  const attributes = {
    ...primitive.attributes,
    JOINTS_0: addAccessor(joints, 5121),
    WEIGHTS_0: addAccessor(weights, 5126),
  };
  json.meshes.push({ primitives: [{ ...primitive, attributes }] }, { primitives: [{ ...primitive, attributes }] });
  json.nodes = [
    { name: "hips" },
    { name: "spine", translation: [0, 1, 0], children: [2] },
    { name: "head", translation: [0, 1, 0] },
    { name: "body", mesh: 1, skin: 0 },
    { name: "cloak", mesh: 2, skin: 0 },
    { name: "armature", translation: [1, 2, 3], scale: [2, 2, 2], children: [0, 1, 3, 4] },
    { name: "stage", translation: [5, 0, 0], rotation: [0, 0.6, 0, 0.8], children: hasFloor ? [5, 7] : [5] },
    { name: "floor", mesh: 0 },
  ];
  json.scenes[0].nodes = [6];
  json.skins = [{ joints: [0, 1, 2] }];
  return glb({ json, binary: Buffer.concat([binary, joints, weights]) });
}

async function createCharacterGame(file, path = "actor.glb") {
  const catalog = { ...CATALOG, entries: [...CATALOG.entries, { address: "actor", path }] };
  const game = await createAssetGame({ files: { "catalog.json": catalog, [path]: file } });
  game.host.useConstantAnimationDeltaTime = true;
  return game;
}

/** Where the skin's corners are in the world. */
function cornersOf(skin) {
  for (const node of skin.getScene().transformNodes) node.computeWorldMatrix(true);
  skin.skeleton.prepare(true);
  skin.refreshBoundingInfo({ applySkeleton: true });
  skin.computeWorldMatrix(true);
  const { minimumWorld, maximumWorld } = skin.getBoundingInfo().boundingBox;
  return [...minimumWorld.asArray(), ...maximumWorld.asArray()].map((value) => Math.round(value * 1e4));
}

const SOURCES = {
  "a level": (scenes) => scenes.transitionAsync("actor"),
  "an instance": (scenes) =>
    scenes.transitionAsync(
      scenes.define("room", ({ assets }) => assets.instantiate("actor").animationGroups[0].start(true), {
        assets: ["actor"],
      }),
    ),
};

const CASES = Object.keys(SOURCES).flatMap((source) =>
  ["armature", "body", "head"].flatMap((part) => ["kept", "moved"].map((how) => [part, source, how])),
);

test.each(CASES)("a character stays whole and moving when the %s of %s is %s", async (part, source, how) => {
  const { host, scenes, ...game } = await createCharacterGame(levelWithCharacter());
  await SOURCES[source](scenes);
  const body = host.getMeshByName("body");
  const before = cornersOf(body);
  const node = host.getMeshByName(part) ?? host.getTransformNodeByName(part);
  if (how === "kept") scenes.dontDestroyOnLoad(node);
  else scenes.moveNodeToScene(node, scenes.createScene("party", { persistent: true }));
  await scenes.transitionAsync("levels/cave");
  expect(namesOf(host.meshes).sort()).toEqual(["body", "cave-mesh", "cloak"]);
  expect(cornersOf(body)).toEqual(before);

  // NullEngine has too few uniforms to draw a skin.
  for (const skin of host.meshes) skin.isVisible = false;
  for (let frame = 0; frame < 5; frame++) host.render();
  expect(cornersOf(body)).not.toEqual(before);
  if (how === "kept") host.rootNodes.find((root) => body.isDescendantOf(root)).dispose();
  await scenes.unloadAsync(scenes.getLoadedScenes());
  const { transformNodes, skeletons, animationGroups, animatables } = census(host);
  expect([transformNodes, skeletons, animationGroups, animatables].filter(Boolean)).toEqual([]);
  expect(game.errors).toEqual([]);
});

test("a character that is alone in its file keeps the file's own root", async () => {
  const { host, scenes } = await createCharacterGame(levelWithCharacter({ hasFloor: false }));
  await scenes.transitionAsync("actor");
  const body = host.getMeshByName("body");
  const [{ parent }, before] = [body, cornersOf(body)];
  const [hat, bone] = [box("hat", host), body.skeleton.bones.at(-1)];
  hat.attachToBone(bone, body);
  scenes.dontDestroyOnLoad(body);
  await scenes.transitionAsync("levels/cave");
  expect([body.parent === parent, hat.parent === bone, cornersOf(body)]).toEqual([true, true, before]);
});

test("the meshes of one .babylon skeleton stay together, without their copies", async () => {
  const matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const skeletons = [{ name: "rig", id: 0, bones: [{ name: "hips", parentBoneIndex: -1, matrix }] }];
  const meshes = [mesh("body", { skeletonId: 0 }), mesh("cloak", { skeletonId: 0 }), mesh("floor")];
  const { host, scenes } = await createCharacterGame({ skeletons, meshes }, "actor.babylon");
  const level = (await scenes.transitionAsync("actor")).getScene();
  level.own(host.getMeshByName("body").clone("twin"));
  scenes.dontDestroyOnLoad(host.getMeshByName("body"));
  await scenes.transitionAsync("levels/cave");
  expect(namesOf(host.meshes).sort()).toEqual(["body", "cave-mesh", "cloak"]);
});
