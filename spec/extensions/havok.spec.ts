import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsMotionType, PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { describe, expect, test } from "@jest/globals";
import { havok } from "babylon-addressables/havok";
import { drawFrame, named, setUp } from "../formats/support.js";
import { aggregate, cube } from "../support/editor-project.js";
import { loadHavok } from "../support/havok.js";
import { expectLogged } from "../support/logs.js";
import { until } from "../support/node-host.js";
import { camera, node } from "../support/scene-files.js";

const { STATIC, ANIMATED, DYNAMIC } = PhysicsMotionType;
const { BOX, SPHERE, MESH, CAPSULE, CYLINDER, CONVEX_HULL, HEIGHTFIELD } = PhysicsShapeType;
const NOTHING = { bodies: 0, shapes: 0, constraints: 0 };

const withBody = (id, body, more = {}) => cube(id, { metadata: { physicsAggregate: body }, ...more });
const fileOf = (meshes, more = {}) => ({ cameras: [camera("eye")], meshes, ...more });

/** The top of the ground is at 0, and a crate that rests on it has its origin at 1. */
const yard = (more = {}) =>
  fileOf(
    [
      withBody("ground", aggregate(BOX, STATIC), { position: [0, -1, -50], scaling: [50, 1, 50] }),
      withBody("crate", aggregate(BOX, DYNAMIC), { position: [0, 4, 0] }),
    ],
    more,
  );

async function setUpHavok(files, options = {}) {
  const game = await setUp({ "empty.babylon": fileOf([]), ...files }, { extensions: [havok()], ...options });
  const physics = await loadHavok();
  physics.enableIn(game.host);
  game.host.useConstantAnimationDeltaTime = true;
  game.host.getEngine().getDeltaTime = () => 16;
  const play = (frames) => Array.from({ length: frames }, () => drawFrame(game.host));
  const gravity = () => game.host.getPhysicsEngine().gravity.y;
  return { ...game, live: physics.live, play, gravity };
}

const rounded = (vector) => vector.asArray().map((value) => Math.round(value * 10) / 10 + 0);
const placeOf = (mesh) => rounded(mesh.computeWorldMatrix(true).getTranslation());

describe("a body from Babylon Editor", () => {
  test("has the file's shape, motion, mass and material, and is the node's physicsAggregate", async () => {
    const massProperties = { mass: 3, inertia: [1, 2, 3], centerOfMass: [0, 0.5, 0] };
    const { load, warnings } = await setUpHavok({
      "a.babylon": fileOf([withBody("lift", aggregate(SPHERE, ANIMATED, { massProperties }))]),
    });
    const { physicsBody: body, physicsAggregate } = named(await load("a.babylon"), "meshes", "lift");
    const { mass, inertia, centerOfMass } = body.getMassProperties();
    expect([body.shape.type, body.shape.density, body.getMotionType()]).toEqual([SPHERE, 500, ANIMATED]);
    expect([mass, rounded(inertia), rounded(centerOfMass)]).toEqual([3, [1, 2, 3], [0, 0.5, 0]]);
    expect(body.shape.material).toMatchObject({ friction: expect.closeTo(0.4), restitution: expect.closeTo(0.1) });
    expect([physicsAggregate.body === body, warnings]).toEqual([true, []]);
  });

  test.each([BOX, SPHERE, CAPSULE, CYLINDER, CONVEX_HULL, MESH, HEIGHTFIELD])(
    "of shape %i is made for a mesh and for its instance, and leaves with its shape",
    async (type) => {
      const instances = [
        node("twin", { position: [5, 0, 0], metadata: { physicsAggregate: aggregate(type, STATIC) } }),
      ];
      const { scenes, load, live, warnings } = await setUpHavok({
        "a.babylon": fileOf([withBody("rock", aggregate(type, STATIC), { instances })]),
      });
      const loaded = await load("a.babylon");
      expect([live().bodies, warnings]).toEqual([2, []]);
      await scenes.unloadAsync(loaded);
      expect(live()).toEqual(NOTHING);
    },
  );

  test("does not exist while its scene is held, and falls from activation on", async () => {
    const { host, scenes, load, live, play } = await setUpHavok({ "yard.babylon": yard() });
    await load("empty.babylon", { setActive: true });
    const operation = scenes.loadAsync("yard.babylon", { allowSceneActivation: false });
    await until(() => operation.progress >= 0.9);
    play(30);
    expect(live()).toEqual(NOTHING);
    operation.allowSceneActivation = true;
    await operation;
    expect(placeOf(host.getMeshByName("crate"))).toEqual([0, 4, 0]);
    play(200);
    expect(placeOf(host.getMeshByName("crate"))).toEqual([0, 1, 0]);
  });

  test("leaves at the swap, and twenty reloads leave nothing", async () => {
    const { host, scenes, live, play, settled } = await setUpHavok({ "yard.babylon": yard() });
    // The host makes its default material at the first use.
    void host.defaultMaterial;
    await scenes.transitionAsync("empty.babylon");
    const before = await settled();
    await scenes.transitionAsync("yard.babylon");
    const atSwap = [];
    scenes.onSceneLoadedObservable.add(() => atSwap.push(live()));
    for (let round = 0; round < 20; round++) await scenes.reloadAsync().then(() => play(2));
    expect(atSwap).toEqual(Array(20).fill({ bodies: 2, shapes: 2, constraints: 0 }));
    await scenes.transitionAsync("empty.babylon");
    expect([live(), await settled()]).toEqual([NOTHING, before]);
  });

  test("follows a moved node, with its speed, and ends with the node", async () => {
    const { host, scenes, live, play } = await setUpHavok({ "yard.babylon": yard() });
    await scenes.transitionAsync("yard.babylon");
    const crate = host.getMeshByName("crate");
    const body = crate.physicsBody;
    body.setLinearVelocity(new Vector3(2, 0, 0));
    scenes.dontDestroyOnLoad(crate);
    await scenes.transitionAsync("empty.babylon");
    play(100);
    expect([crate.physicsBody === body, body.getLinearVelocity().x]).toEqual([true, expect.closeTo(2, 1)]);
    expect(crate.position.y).toBeLessThan(-5);
    expect(live()).toMatchObject({ bodies: 1, shapes: 1 });
    crate.dispose();
    expect(live()).toEqual(NOTHING);
  });

  test("whose node the game disposes leaves with its shape at once", async () => {
    const { host, scenes, load, live } = await setUpHavok({ "yard.babylon": yard() });
    const loaded = await load("yard.babylon");
    host.getMeshByName("crate").dispose();
    expect(live()).toMatchObject({ bodies: 1, shapes: 1 });
    await scenes.unloadAsync(loaded);
    expect(live()).toEqual(NOTHING);
  });

  test("is copied for each prefab instance, where that is placed", async () => {
    const { scenes, load, live, play, warnings } = await setUpHavok({
      "yard.babylon": yard(),
      "barrel.babylon": { meshes: [withBody("barrel", aggregate(BOX, DYNAMIC), { position: [0, 2, 0] })] },
    });
    const level = await load("yard.babylon", { setActive: true });
    const instances = [];
    for (const x of [10, 20]) {
      const placement = { position: new Vector3(x, 3, 0), rotation: Quaternion.Identity() };
      instances.push(await scenes.addressables.instantiateAsync("barrel.babylon", level, placement));
    }
    const barrels = instances.map(({ nodes }) => nodes.find((each) => each.physicsBody));
    expect(barrels.map((barrel) => rounded(barrel.physicsBody.getObjectCenterWorld()))).toEqual([
      [10, 5, 0],
      [20, 5, 0],
    ]);
    play(200);
    expect([barrels.map(placeOf), live().bodies, warnings]).toEqual([
      [
        [10, 1, 0],
        [20, 1, 0],
      ],
      4,
      [],
    ]);
    instances[0].release();
    expect(live()).toMatchObject({ bodies: 3, shapes: 3 });
    await scenes.unloadAsync(level);
    expect(live()).toEqual(NOTHING);
  });

  test.each([
    [{ shape: { type: 99 } }, "Havok has no shape of its type"],
    ["yes", "Havok has no shape of its type"],
    [aggregate(BOX, 7), "its motionType is not 0, 1 or 2"],
    [aggregate(BOX, DYNAMIC, { massProperties: { mass: "heavy" } }), "its mass, density, friction or restitution"],
    [aggregate(BOX, DYNAMIC, { massProperties: { inertia: [1] } }), "its inertia or centre of mass"],
  ])("that is stated as %j is left out with a warning, and the others are made", async (stated, why) => {
    expectLogged(why);
    const { load, live, warnings } = await setUpHavok({
      "a.babylon": fileOf([withBody("odd", stated), withBody("sound", aggregate(BOX, STATIC))]),
    });
    await load("a.babylon");
    expect(warnings).toEqual([expect.stringContaining(`the body of "odd" is left out, because ${why}`)]);
    expect(live()).toMatchObject({ bodies: 1, shapes: 1 });
  });

  test("whose shape cannot be made gives a warning and leaves no body", async () => {
    expectLogged("Havok cannot make");
    const transformNodes = [node("air", { metadata: { physicsAggregate: aggregate(MESH, STATIC) } })];
    const { load, live, warnings } = await setUpHavok({ "a.babylon": fileOf([], { transformNodes }) });
    await load("a.babylon");
    expect([warnings, live()]).toEqual([[expect.stringContaining('the body of "air"')], NOTHING]);
  });
});

test("a load while physics is switched off makes the bodies, with no warning", async () => {
  const { host, load, live, warnings } = await setUpHavok({ "yard.babylon": yard({ physicsEnabled: true }) });
  host.physicsEnabled = false;
  await load("yard.babylon");
  expect([live().bodies, warnings]).toEqual([2, []]);
});

test("a ray finds the new level's ground, and never the old one's", async () => {
  const ground = (y) => fileOf([withBody("ground", aggregate(BOX, STATIC), { position: [0, y, -1] })]);
  const { host, scenes } = await setUpHavok({ "high.babylon": ground(5), "low.babylon": ground(-5) });
  const heights = [];
  scenes.onSceneLoadedObservable.add(() =>
    heights.push(host.getPhysicsEngine().raycast(new Vector3(0, 20, 0), new Vector3(0, -20, 0)).hitPointWorld.y),
  );
  for (const key of ["high.babylon", "low.babylon"]) await scenes.transitionAsync(key);
  expect(heights).toEqual([expect.closeTo(6), expect.closeTo(-4)]);
});

test("the impostor fields of older exporters become bodies", async () => {
  const impostor = (physicsImpostor, physicsMass) => ({ physicsImpostor, physicsMass, physicsFriction: 0.3 });
  const { host, scenes, load, live, play, warnings } = await setUpHavok({
    "old.babylon": fileOf(
      [
        cube("ground", { position: [0, -1, -50], scaling: [50, 1, 50], ...impostor(2, 0) }),
        cube("ball", { position: [0, 4, 0], ...impostor(1, 2) }),
      ],
      { physicsEnabled: true, physicsEngine: "cannon" },
    ),
  });
  const loaded = await load("old.babylon", { setActive: true });
  const summaryOf = ({ physicsBody: body }) => [body.shape.type, body.getMotionType(), body.shape.material.friction];
  expect(host.meshes.map(summaryOf)).toEqual([
    [BOX, STATIC, expect.closeTo(0.3)],
    [SPHERE, DYNAMIC, expect.closeTo(0.3)],
  ]);
  play(200);
  expect([placeOf(host.getMeshByName("ball"))[1], warnings]).toEqual([1, []]);
  await scenes.unloadAsync(loaded);
  expect(live()).toEqual(NOTHING);
});

describe("gravity", () => {
  const files = {
    "moon.babylon": fileOf([], { metadata: { physicsGravity: [0, -2, 0] } }),
    "mars.babylon": fileOf([], { physicsEnabled: true, physicsGravity: [0, -4, 0] }),
  };

  test("follows the active scene, and is the host's own for a scene that states none", async () => {
    const { scenes, load, gravity } = await setUpHavok(files);
    const seen = [];
    await load("empty.babylon", { setActive: true });
    const [moon, mars] = [await load("moon.babylon"), await load("mars.babylon")];
    seen.push(gravity());
    for (const level of [moon, mars, moon]) seen.push((scenes.setActiveScene(level), gravity()));
    for (const key of ["mars.babylon", "moon.babylon", "empty.babylon"]) {
      seen.push(await scenes.transitionAsync(key).then(gravity));
    }
    expect(seen).toEqual([-10, -2, -4, -2, -4, -2, -10]);
  });

  test("that is not three numbers is ignored, with a warning", async () => {
    expectLogged("physicsGravity");
    const { load, gravity, warnings } = await setUpHavok({
      "a.babylon": fileOf([], { metadata: { physicsGravity: "down" } }),
    });
    await load("a.babylon", { setActive: true });
    expect([gravity(), warnings]).toEqual([-10, [expect.stringContaining('physicsGravity cannot be "down"')]]);
  });
});

describe("a file with bodies gives one warning", () => {
  const files = { "yard.babylon": yard({ physicsEnabled: true, physicsEngine: "HavokPlugin" }) };

  test("that names the import, without the extension", async () => {
    expectLogged("havok()");
    const { load, live, warnings } = await setUpHavok(files, { extensions: [] });
    await load("yard.babylon");
    expect([warnings, live()]).toEqual([
      [expect.stringMatching(/^MISSING_IMPORT .*havok\(\) from "babylon-addressables\/havok"/)],
      NOTHING,
    ]);
  });

  test("that names enablePhysics, without an engine", async () => {
    expectLogged("enablePhysics");
    const { load, warnings } = await setUp(files, { extensions: [havok()] });
    await load("yard.babylon");
    expect(warnings).toEqual([
      expect.stringMatching(/^MISSING_CAPABILITY .*Call scene.enablePhysics before loading it\./),
    ]);
  });

  test("which fails a strict load that has the extension", async () => {
    const { load } = await setUp(files, { extensions: [havok()], strict: true });
    await expect(load("yard.babylon")).rejects.toMatchObject({ code: "MISSING_CAPABILITY" });
  });
});
