import { ActionManager } from "@babylonjs/core/Actions/actionManager.js";
import { AnimationEvent } from "@babylonjs/core/Animations/animationEvent.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { KHR_materials_variants } from "@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_variants.js";
import { expect, test } from "@jest/globals";
import { Addressables } from "babylon-addressables";
import { setUp } from "../formats/support.js";
import { expectTrueCopies } from "../support/describe-nodes.js";
import { addExtension, glbWith, withLights } from "../support/gltf-files.js";
import { kitchenSinkFiles, particles, setValue, slide } from "../support/kitchen-sink.js";
import { allowLogged, expectLogged } from "../support/logs.js";
import { createHost, serve } from "../support/node-host.js";
import { camera, light, material, mesh, node, png } from "../support/scene-files.js";

const liftedBy = (height) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, height, 0, 1];

const FILES = {
  ...kitchenSinkFiles(),
  "t.png": png([0, 255, 0]),
  "odd.babylon": {
    materials: [material("fading", { diffuseTexture: { name: "t.png" } }), material("plain")],
    skeletons: [
      { name: "rig", id: 1, bones: [{ name: "hand", id: "hand", parentBoneIndex: -1, matrix: liftedBy(2) }] },
    ],
    transformNodes: [node("hinge", { pivotMatrix: liftedBy(1), localMatrix: liftedBy(1), rotation: [1, 0, 0] })],
    meshes: [
      mesh("ground", {
        type: "GroundMesh",
        subdivisionsX: 1,
        minX: -1,
        maxX: 1,
        minZ: -1,
        maxZ: 1,
        width: 2,
        height: 2,
      }),
      mesh("knight", { skeletonId: 1, materialId: "plain" }),
      mesh("sword", { parentId: "hand" }),
      mesh("ghost", { materialId: "fading", animations: [slide("material.diffuseTexture.uOffset", 1)] }),
      node("wake", { type: "TrailMesh", generatorId: "knight", materialId: "plain", diameter: 1, _length: 4 }),
    ],
    lights: [light("sky")],
    cameras: [camera("eye")],
    particleSystems: [particles("smoke", { emitter: [1, 0, 0] })],
  },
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

test.each(["puppet.babylon", "cart.babylon", "twins.glb", "sink.babylon", "odd.babylon"])(
  "an instance of %s equals the scene, in each pose",
  async (key) => {
    allowLogged("Instances of");
    const engine = createHost().getEngine();
    engine.getCaps().maxVertexUniformVectors = 256;
    const described = await expectTrueCopies(expect, engine, await catalogOfFiles(), key);
    expect(Object.keys(described["at first"]).length).toBeGreaterThan(0);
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

async function spawnOdd(...placements) {
  const world = await setUp(FILES);
  const instances = [];
  for (const placement of placements) {
    const instance = await world.scenes.addressables.instantiateAsync("odd.babylon", world.host, placement);
    instances.push({ ...instance, ...Object.fromEntries(instance.nodes.map((each) => [each.name, each])) });
  }
  return { ...world, instances };
}

test("a material or texture that is animated is each instance's own, and any other is shared", async () => {
  const { host, instances } = await spawnOdd({}, {});
  const [first, second] = instances;
  host.beginAnimation(first.ghost, 0, 30).goToFrame(15);
  expect(instances.map(({ ghost }) => ghost.material.diffuseTexture.uOffset)).toEqual([0.5, 0]);
  const [one, other] = instances.map(({ ghost }) => ghost.material.diffuseTexture.getInternalTexture());
  expect([one === other, first.knight.material === second.knight.material]).toEqual([true, true]);
});

test("what has no parent is placed with the instance, and is not among its roots", async () => {
  const { host, instances } = await spawnOdd({ position: new Vector3(10, 0, 0), scaling: 2 });
  const [{ eye, sky, rootNodes, ground }] = instances;
  eye.getViewMatrix(true);
  expect([eye.globalPosition.asArray(), host.particleSystems[0].emitter.asArray()]).toEqual([
    [10, 0, -8],
    [12, 0, 0],
  ]);
  expect(rootNodes.map(({ name }) => name)).toEqual(["hinge", "ground", "knight", "ghost", "wake"]);
  host.render();
  expect(host.activeCamera.name).toBe("fallback camera");
  expect([ground.lightSources.includes(sky), ground.getClassName()]).toEqual([true, "GroundMesh"]);
});

test("a trail follows its own instance, and a sword its own hand", async () => {
  const { host, instances } = await spawnOdd({}, { position: new Vector3(50, 0, 0) });
  host.render();
  const middleOf = (trail) => Math.round(trail.refreshBoundingInfo().getBoundingInfo().boundingBox.center.x);
  expect(instances.map(({ wake }) => middleOf(wake))).toEqual([0, 50]);
  expect(instances.map(({ sword, skeletons }) => sword.parent === skeletons[0].bones[0])).toEqual([true, true]);
});

test("an instance has its own shadows and flares, is seen in its prefab's mirror, and leaves nothing", async () => {
  expectLogged("sink.babylon lack its effect layers and its sprites and its post-processes");
  const { host, scenes, settled, warnings } = await setUp(FILES, { strict: true });
  const spawn = () => scenes.addressables.instantiateAsync("sink.babylon", host);
  const first = await spawn();
  const before = await settled();
  const second = await spawn();
  const find = (instance, name) => instance.nodes.find((each) => each.name === name);
  const idsOf = (meshes) => meshes.map(({ uniqueId }) => uniqueId);
  const boxes = idsOf([first, second].map((instance) => find(instance, "box")));
  const mirror = find(second, "glass").material.reflectionTexture;
  const mirrored = () => idsOf(mirror.getCustomRenderList(0, mirror.renderList));
  expect(idsOf(find(second, "sun").getShadowGenerator().getShadowMap().renderList)).toEqual([boxes[1]]);
  expect([mirrored(), host.lensFlareSystems.at(-1).getEmitter() === find(second, "sun")]).toEqual([boxes, true]);
  second.release();
  expect([await settled(), mirrored(), warnings.length]).toEqual([before, [boxes[0]], 1]);
});

async function spawnTwo(key, files = FILES, placement = {}) {
  const game = await setUp(files);
  const spawn = () => game.scenes.addressables.instantiateAsync(key, game.host, placement);
  return [await spawn(), await spawn()];
}

test.each([
  ["puppet.babylon", ({ animationGroups }) => animationGroups[0].targetedAnimations[0].animation],
  ["odd.babylon", ({ nodes }) => nodes.find(({ name }) => name === "ghost").animations[0]],
])("blending and events on an animation of %s stay with that instance", async (key, animationOf) => {
  const [first, second] = (await spawnTwo(key)).map(animationOf);
  first.enableBlending = true;
  first.addEvent(new AnimationEvent(1, () => {}));
  expect([!!second.enableBlending, second.getEvents(), second.getKeys() === first.getKeys()]).toEqual([
    false,
    [],
    true,
  ]);
});

test("an action that changes a material changes only its own instance", async () => {
  const actions = setValue("OnPickTrigger", "ghost", "material.alpha", "0.5");
  const files = {
    "a.babylon": { materials: [material("sheet")], meshes: [mesh("ghost", { materialId: "sheet", actions })] },
  };
  const ghosts = (await spawnTwo("a.babylon", files)).map(({ rootNodes }) => rootNodes[0]);
  ghosts[0].actionManager.processTrigger(ActionManager.OnPickTrigger);
  expect(ghosts.map(({ material }) => material.alpha)).toEqual([0.5, 1]);
});

test("uneven scaling follows the prefab's axes, whichever way its root is turned", async () => {
  const files = { "a.babylon": { meshes: [mesh("slab", { rotation: [Math.PI / 2, 0, 0] })] } };
  const [{ rootNodes }] = await spawnTwo("a.babylon", files, { scaling: new Vector3(2, 5, 3) });
  const { extendSizeWorld } = rootNodes[0].getBoundingInfo().boundingBox;
  expect(extendSizeWorld.asArray()).toEqual([2, 0, 3].map((size) => expect.closeTo(size)));
});

test("glTF materials take the lights of the files that load with them, and an instance's own", async () => {
  allowLogged("Normals have been created");
  const lit = glbWith(withLights);
  const { host, scenes } = await setUp({ "a.glb": lit, "b.glb": lit, "lamp.glb": lit, "t.png": FILES["t.png"] });
  const limits = () => host.meshes.flatMap(({ material }) => material?.maxSimultaneousLights ?? []);
  await scenes.transitionAsync(["a.glb", "b.glb"]);
  expect(limits()).toEqual([6, 6]);
  for (let copy = 0; copy < 2; copy++) await scenes.addressables.instantiateAsync("lamp.glb", host);
  expect(limits()).toEqual([6, 6, 12, 12]);
});
