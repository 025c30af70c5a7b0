import { KHR_materials_variants } from "@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_variants.js";
import { expect, test } from "@jest/globals";
import { Addressables } from "babylon-addressables";
import { describeSceneAndInstance } from "../support/describe-nodes.js";
import { addExtension, glbWith } from "../support/gltf-files.js";
import { createHost, serve } from "../support/node-host.js";
import { mesh, node, png } from "../support/scene-files.js";

const liftedBy = (height) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, height, 0, 1];

const FILES = {
  "t.png": png([0, 255, 0]),
  "puppet.babylon": {
    skeletons: [
      { name: "strings", id: 4, bones: [{ name: "arm", id: "arm-bone", parentBoneIndex: -1, matrix: liftedBy(0) }] },
    ],
    meshes: [mesh("puppet", { skeletonId: 4, metadata: { health: 3, bag: ["rope"] } })],
    animationGroups: [
      {
        name: "wave",
        from: 0,
        to: 10,
        targetedAnimations: [
          {
            targetId: "arm-bone",
            animation: {
              name: "up",
              property: "_matrix",
              dataType: 3,
              framePerSecond: 10,
              keys: [0, 4, 10].map((frame) => ({ frame, values: liftedBy(frame) })),
            },
          },
        ],
      },
    ],
  },
  "cart.babylon": {
    meshes: [
      mesh("wheel", {
        rotationQuaternion: [0, 1, 0, 0],
        instances: [
          node("spare", {
            rotation: [1, 0, 0],
            checkCollisions: true,
            isVisible: false,
            tags: "round spare",
            metadata: { wear: 2 },
          }),
          node("lost", { isEnabled: false, pickable: false }),
        ],
      }),
    ],
  },
  "twins.glb": glbWith((json) =>
    json.scenes[0].nodes.push(json.nodes.push({ name: "twin", mesh: 0, extras: { side: "left" } }) - 1),
  ),
  "painted.glb": glbWith((json) => {
    addExtension(json, "KHR_materials_variants", { variants: [{ name: "night" }] });
    json.materials = [{ name: "day" }, { name: "night" }];
    json.meshes[0].primitives[0].extensions = {
      KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] },
    };
  }),
};

async function catalogOfFiles() {
  const { url } = await serve(FILES);
  return { version: 1, entries: Object.keys(FILES).map((address) => ({ address, path: url + address })) };
}

async function spawner(key) {
  const addressables = new Addressables(await catalogOfFiles());
  const host = createHost();
  return async () => (await addressables.instantiateAsync(key, host)).rootNodes[0];
}

test.each(["puppet.babylon", "cart.babylon", "twins.glb"])(
  "an instance of %s equals the scene, in each pose",
  async (key) => {
    const { ofScene, ofInstance } = await describeSceneAndInstance(
      createHost().getEngine(),
      await catalogOfFiles(),
      key,
    );
    expect(Object.keys(ofScene["at first"]).length).toBeGreaterThan(0);
    expect(ofInstance).toEqual(ofScene);
  },
);

test("changing one instance's metadata changes no other, nor a later one", async () => {
  const spawn = await spawner("puppet.babylon");
  const [first, second] = [await spawn(), await spawn()];
  first.metadata.health = 0;
  first.metadata.bag.pop();
  expect([second.metadata, (await spawn()).metadata]).toEqual(Array(2).fill({ health: 3, bag: ["rope"] }));
});

test("a material variant is selected for one instance", async () => {
  const spawn = await spawner("painted.glb");
  const roots = [await spawn(), await spawn()];
  KHR_materials_variants.SelectVariant(roots[1], "night");
  roots.push(await spawn());
  const materials = () => roots.map((root) => root.getChildMeshes()[0].material.name);
  expect(materials()).toEqual(["day", "night", "day"]);
  KHR_materials_variants.Reset(roots[1]);
  expect(materials()).toEqual(["day", "day", "day"]);
});
