import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { describe, expect, test } from "@jest/globals";
import { kitchenSinkFiles, particles } from "../support/kitchen-sink.js";
import { camera, level, light, mesh, node, png, quad } from "../support/scene-files.js";
import { drawFrame, named, names, setUp, withMorphTextures } from "./support.js";

const raisedBy = (y) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, y, 0, 1];
const rigged = {
  skeletons: [
    { name: "rig", id: "rig", bones: [{ name: "hand", id: "hand", parentBoneIndex: -1, matrix: raisedBy(2) }] },
  ],
  meshes: [
    mesh("hero", { skeletonId: "rig", position: [5, 0, 0] }),
    mesh("hat", { skeletonId: "rig" }),
    mesh("sword", { parentId: "hand" }),
    mesh("gem", { parentId: "sword" }),
  ],
};

describe("a moved node", () => {
  test("keeps the textures that its morph targets, shadows and particles made for themselves", async () => {
    const rampGradients = [{ gradient: 0, color: [1, 0, 0] }];
    const { host, scenes, load } = await setUp({
      "spark.png": png([255, 255, 0]),
      "a.babylon": level("a", {
        lights: [light("sun", { type: 1, position: [0, 1, 0], parentId: "face" })],
        morphTargetManagers: [{ id: 1, targets: [{ name: "wide", influence: 0.5, positions: quad().positions }] }],
        meshes: [mesh("face", { morphTargetManagerId: 1 })],
        shadowGenerators: [{ lightId: "sun", mapSize: 32, renderList: ["face"], useBlurExponentialShadowMap: true }],
        particleSystems: [particles("tears", { emitterId: "face", rampGradients, useRampGradients: true })],
      }),
    });
    withMorphTextures(host);
    const loaded = await load("a.babylon", { setActive: true });
    const textures = [...loaded.container.textures];
    expect(textures.length).toBeGreaterThanOrEqual(4);
    const face = named(loaded, "meshes", "face");
    scenes.dontDestroyOnLoad(face);
    await scenes.unloadAsync(loaded);
    expect(names(textures.filter((texture) => !texture.getInternalTexture()))).toEqual([]);
    face.dispose();
    expect(names(host.textures)).toEqual([]);
  });

  test("brings the other meshes of its skeleton and what hangs on its bones, but not a second character", async () => {
    const { host, scenes, load } = await setUp({ "a.babylon": rigged });
    const loaded = await load("a.babylon");
    const [hero, hat] = loaded.container.meshes;
    const double = hero.clone("double", null, true);
    loaded.own(double);
    const [hand] = hero.skeleton.bones;
    CreateBox("plume", {}, host).attachToBone(hand, hat);
    const feather = CreateBox("feather", {}, host).attachToBone(hand, double);
    const home = scenes.createScene("home");
    scenes.moveNodeToScene(hero, home);
    await scenes.unloadAsync(loaded);
    expect([names(home.container.meshes).sort(), host.getMeshByName("sword").parent.name]).toEqual([
      ["gem", "hat", "hero", "plume", "sword"],
      "hand",
    ]);
    await scenes.unloadAsync(home);
    expect([names(host.meshes), feather.parent]).toEqual([["feather"], null]);
  });

  test("that is an instance keeps its source's levels of detail, and they end with it", async () => {
    const tree = mesh("tree", { lodMeshIds: ["far"], lodDistances: [2], instances: [node("oak")] });
    const { host, scenes, load } = await setUp({
      "a.babylon": { cameras: [camera("eye")], meshes: [tree, mesh("far")] },
    });
    const loaded = await load("a.babylon");
    const oak = named(loaded, "meshes", "oak");
    scenes.dontDestroyOnLoad(oak);
    await scenes.unloadAsync(loaded);
    expect(oak.sourceMesh.getLODLevelAtDistance(2).getTotalVertices()).toBe(4);
    oak.dispose();
    expect(names(host.meshes)).toEqual([]);
  });

  test("keeps its reflection probe, and its mirror forgets the meshes that went", async () => {
    const { host, scenes, load } = await setUp(kitchenSinkFiles());
    const sink = await load("sink.babylon", { setActive: true });
    const [ball, glass] = ["ball", "glass"].map((name) => named(sink, "meshes", name));
    const home = scenes.createScene("home");
    for (const each of [ball, glass]) scenes.moveNodeToScene(each, home);
    await scenes.unloadAsync(sink);
    drawFrame(host);
    const [probe] = host.reflectionProbes;
    expect([probe.cubeTexture === ball.material.reflectionTexture, probe.cubeTexture.getScene() === host]).toEqual([
      true,
      true,
    ]);
    expect([names(probe.renderList), names(glass.material.reflectionTexture.renderList)]).toEqual([[], []]);
    await scenes.unloadAsync(home);
    expect([host.reflectionProbes.length, host.textures.filter((each) => each.isRenderTarget).length]).toEqual([0, 0]);
  });
});

test("the application's mesh on a scene's bone is detached where it stands", async () => {
  const { host, scenes, load } = await setUp({ "a.babylon": rigged });
  const [hero] = (await load("a.babylon")).container.meshes;
  const torch = CreateBox("torch", {}, host).attachToBone(hero.skeleton.bones[0], hero);
  await scenes.unloadAllAsync();
  expect([names(host.rootNodes), torch.parent, torch.rotationQuaternion]).toEqual([["torch"], null, null]);
  expect(torch.computeWorldMatrix(true).getTranslation().asArray()).toEqual([5, 2, 0]);
});
