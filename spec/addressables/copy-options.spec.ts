import { ActionManager } from "@babylonjs/core/Actions/actionManager.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { describe, expect, test } from "@jest/globals";
import { names, setUp } from "../formats/support.js";
import { gltf } from "../support/gltf-builder.js";
import { glbWith, withLights } from "../support/gltf-files.js";
import { autoAnimate, kitchenSinkFiles, setValue, slide } from "../support/kitchen-sink.js";
import { allowLogged } from "../support/logs.js";
import { camera, light, mesh, node, png } from "../support/scene-files.js";
import { failureOf } from "./support.js";

const worldOf = (each) => [...each.computeWorldMatrix(true).asArray()].map((value) => Math.round(value * 1000) + 0);
const find = ({ nodes }, name) => nodes.find((each) => each.name === name);
const group = (name, targetId, animation) => ({ name, from: 0, to: 30, targetedAnimations: [{ targetId, animation }] });

/** Both ways to make an instance of "prop", in a scene that lists it. */
async function start(prop, { files = {}, key = "prop.babylon", ...options } = {}) {
  const game = await setUp({ ...files, [key]: prop }, options);
  const { scenes } = game;
  const room = await game.load(scenes.define("room", () => {}, { assets: [key] }));
  const spawn = (given) => room.assets.instantiate(key, given);
  return { ...game, room, spawn, spawnAsync: (given) => scenes.addressables.instantiateAsync(key, room, given) };
}

describe("omit", () => {
  const actions = setValue("OnPickTrigger", "bulb", "diffuse.r", "0.25");
  actions.children[0].children[0].children = setValue("", "switch", "visibility", "0.5").children[0].children;
  const lamp = {
    transformNodes: [node("stand", { position: [1, 0, 0], rotation: [0, 1, 0], scaling: [2, 2, 2] })],
    lights: [
      light("bulb", {
        type: 0,
        parentId: "stand",
        position: [0, 3, 1],
        animations: [slide("intensity")],
        ...autoAnimate,
      }),
      light("sky", { metadata: { scripts: ["unregistered"] } }),
    ],
    cameras: [camera("eye", { position: [2, 1, -4], target: [0, 3, 0] })],
    meshes: [
      mesh("shade", { parentId: "bulb", position: [0, 1, 0] }),
      mesh("visor", { parentId: "eye", position: [0, 0, 2] }),
      mesh("switch", { parentId: "stand", actions }),
    ],
    animationGroups: [group("dim", "bulb", slide("intensity")), group("tilt", "shade", slide())],
  };

  test("leaves out the kinds that it names, and what hangs under them stays in place", async () => {
    const { scenes, spawn, spawnAsync, settled } = await start(lamp);
    scenes.updater.register("unregistered", class {});
    const placement = { position: new Vector3(5, 0, 0), rotation: new Vector3(0, 0.5, 0) };
    const whole = spawn(placement);
    const before = await settled();
    for (const omit of [["lights"], ["cameras"], ["lights", "cameras"], []]) {
      for (const instance of [spawn({ ...placement, omit }), await spawnAsync({ ...placement, omit })]) {
        const has = ["bulb", "sky", "eye"].map((name) => !!find(instance, name));
        expect(has).toEqual(["lights", "lights", "cameras"].map((kind) => !omit.includes(kind)));
        for (const name of ["shade", "visor"])
          expect(worldOf(find(instance, name))).toEqual(worldOf(find(whole, name)));
        instance.release();
      }
    }
    expect(await settled()).toEqual(before);
  });

  test("drops the animations, actions and scripts of what it leaves out, and keeps each group's index", async () => {
    const { host, room, spawn } = await start(lamp, { strict: true });
    const instance = spawn({ omit: ["lights", "cameras"] });
    const groups = instance.animationGroups.map(({ name, targetedAnimations }) => [name, targetedAnimations.length]);
    expect([groups, host.animatables]).toEqual([
      [
        ["dim", 0],
        ["tilt", 1],
      ],
      [],
    ]);
    for (const each of instance.animationGroups) each.start().goToFrame(30);
    for (let click = 0; click < 2; click++)
      find(instance, "switch").actionManager.processTrigger(ActionManager.OnPickTrigger);
    const [original] = room.assets.get("prop.babylon").lights;
    expect([original.intensity, original.diffuse.r]).toEqual([1, 1]);
    expect([find(instance, "shade").position.x, find(instance, "switch").visibility]).toEqual([5, 0.5]);
  });

  test("drops shadows and flares with their light", async () => {
    allowLogged("Instances of");
    const files = kitchenSinkFiles();
    const { host, spawn, settled } = await start(files["sink.babylon"], { files, key: "sink.babylon" });
    spawn({ omit: ["lights", "cameras"] });
    const before = await settled();
    const second = spawn({ omit: ["lights", "cameras"] });
    expect([host.lights, host.lensFlareSystems ?? [], host.cameras]).toEqual([[], [], []]);
    second.release();
    expect(await settled()).toEqual(before);
  });

  test("takes the lamps out of a glTF prop", async () => {
    const { host, spawnAsync } = await start(glbWith(withLights), {
      key: "prop.glb",
      files: { "t.png": png([0, 9, 0]) },
    });
    const { rootNodes } = await spawnAsync({ omit: ["lights"] });
    expect([host.lights, names(rootNodes)]).toEqual([[], ["__root__"]]);
  });
});

describe("a prefab whose top node is animated", () => {
  const vectorAnimation = (property, dataType, from, to) => ({
    ...slide(property),
    dataType,
    keys: [from, to].map((values, at) => ({ frame: at * 30, values })),
  });
  const ANIMATIONS = [
    vectorAnimation("position", 1, [0, 0, 0], [0, 1, 0]),
    slide("position.x"),
    slide("position.y"),
    slide("rotation.y", 1),
    vectorAnimation("rotationQuaternion", 2, [0, 0, 0, 1], [0, 1, 0, 0]),
    vectorAnimation("scaling", 1, [1, 1, 1], [1, 3, 1]),
  ];
  const PLACEMENTS = [
    { position: new Vector3(10, 0, 0) },
    { rotation: new Vector3(1, 0, 0) },
    { scaling: new Vector3(2, 2, 2) },
    { scaling: new Vector3(2, 3, 4) },
    { position: new Vector3(1, 2, 3), rotation: new Vector3(0.3, 1, 0), scaling: new Vector3(2, 2, 2) },
  ];
  const PLAYERS = {
    "by itself": [
      (animation) => ({ meshes: [mesh("gem", { animations: [animation], ...autoAnimate })] }),
      ({ rootNodes: [gem] }) => gem.getScene().getAnimatableByTarget(gem).goToFrame(20),
    ],
    "by a group": [
      (animation) => ({ meshes: [mesh("gem")], animationGroups: [group("float", "gem", animation)] }),
      ({ animationGroups }) => animationGroups[0].start().goToFrame(20),
    ],
  };

  async function expectPlacedAsync(file, play) {
    const { host, spawn } = await start(file);
    for (const placement of PLACEMENTS) {
      const parent = Object.assign(new TransformNode("reference", host), placement);
      const [placed, hung] = [spawn(placement), spawn({ parent })];
      [placed, hung].forEach(play);
      expect([names(placed.rootNodes), worldOf(placed.rootNodes[0])]).toEqual([["gem"], worldOf(hung.rootNodes[0])]);
    }
  }

  test.each(Object.keys(PLAYERS))("%s moves as it would under a parent", async (player) => {
    const [fileWith, play] = PLAYERS[player];
    for (const animation of ANIMATIONS) await expectPlacedAsync(fileWith(animation), play);
  });

  test("by an action does too", async () => {
    const file = { meshes: [mesh("gem", { actions: setValue("OnPickTrigger", "gem", "position", "0,2,1") })] };
    await expectPlacedAsync(file, ({ rootNodes }) =>
      rootNodes[0].actionManager.processTrigger(ActionManager.OnPickTrigger),
    );
  });

  test("has the placement in its own values if its animations leave those alone", async () => {
    const { spawn } = await start({
      meshes: [mesh("gem", { animations: [slide("rotation.y"), slide("position.y")] })],
    });
    const [gem] = spawn({ position: new Vector3(10, 0, 4) }).rootNodes;
    expect([gem.parent, gem.position.asArray()]).toEqual([null, [10, 0, 4]]);
  });

  test.each(["kept", "moved"])("stays placed when it is %s", async (how) => {
    const [fileWith, play] = PLAYERS["by itself"];
    const { host, scenes, room, spawn } = await start(fileWith(ANIMATIONS[0]));
    const parent = new TransformNode("shelf", host);
    parent.position.x = 5;
    room.own(parent);
    const instance = spawn({ position: new Vector3(10, 0, 0), parent });
    const [gem] = instance.rootNodes;
    if (how === "kept") scenes.dontDestroyOnLoad(gem);
    else scenes.moveNodeToScene(gem, scenes.createScene("bag"));
    await scenes.unloadAsync(room);
    play(instance);
    expect(gem.computeWorldMatrix(true).getTranslation().x).toBe(15);
    gem.dispose();
    expect([instance.isReleased, host.transformNodes]).toEqual([true, []]);
  });
});

test("bad options are refused by both methods, and change nothing", async () => {
  const { host, scenes, spawn, spawnAsync, count } = await start({ meshes: [mesh("gem")] });
  const gone = new TransformNode("gone", host);
  gone.dispose();
  const bad = [
    ...[NaN, Infinity, null, undefined, "1"].map((w) => ({ rotation: { x: 0, y: 0, z: 0, w } })),
    { rotation: new Quaternion(0, 0, 0, NaN) },
    { rotation: new Quaternion(NaN, 0, 0, 1) },
    { rotation: Quaternion.Zero() },
    { position: new Vector3(1e39, 0, 0) },
    { scaling: Infinity },
    ...[gone, "gem", new StandardMaterial("paint", host)].map((parent) => ({ parent })),
    ...["lights", ["light"], ["meshes"], [undefined], Array(1), null, true].map((omit) => ({ omit })),
    ...[new Vector3(1, 2, 3), [1, 2, 3], 5],
  ];
  const state = () => [count(), scenes.addressables.inspect()];
  const before = state();
  for (const options of bad) {
    const refusal = expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.stringContaining("must be") });
    expect(() => spawn(options)).toThrow(refusal);
    expect(await failureOf(spawnAsync(options))).toEqual(refusal);
  }
  expect(state()).toEqual(before);
  const [long, unit] = [2, Math.SQRT1_2].map((part) => spawn({ rotation: new Quaternion(0, part, 0, part) }));
  expect(worldOf(long.rootNodes[0])).toEqual(worldOf(unit.rootNodes[0]));
});

test("a glTF clip that animates nothing keeps its index, in a scene and in an instance", async () => {
  const file = gltf((model) => {
    const [shown, unused] = [model.node({ name: "shown" }), model.add("nodes", { name: "unused" })];
    const samplers = [{ input: model.accessor([0, 1], 1), output: model.accessor([0, 0, 0, 0, 1, 0], 3) }];
    for (const [name, node] of Object.entries({ idle: unused, hop: shown, rest: unused })) {
      model.add("animations", { name, samplers, channels: [{ sampler: 0, target: { node, path: "translation" } }] });
    }
  });
  const { host, scenes, load, spawn } = await start(file, {
    key: "prop.gltf",
    files: { "quarters.png": png([9, 9, 9]) },
  });
  for (const { animationGroups } of [spawn(), (await load("prop.gltf")).container]) {
    const described = animationGroups.map((each) => [each.name, each.targetedAnimations.length, !!each.isPlaying]);
    expect(described).toEqual([
      ["idle", 0, false],
      ["hop", 1, false],
      ["rest", 0, false],
    ]);
    animationGroups[0].start().stop();
  }
  await scenes.unloadAllAsync();
  expect(host.animationGroups).toEqual([]);
});
