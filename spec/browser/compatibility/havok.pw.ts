import { aggregate, cube } from "../../support/editor-project.js";
import { camera, light } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";
import { openProject } from "./editor/support.js";

const [BOX, STATIC, DYNAMIC] = [3, 0, 2];
const withBody = (id, motion, more) => cube(id, { metadata: { physicsAggregate: aggregate(BOX, motion) }, ...more });
const yard = (gravity) => ({
  cameras: [camera("eye")],
  lights: [light("sky")],
  meshes: [withBody("ground", STATIC, { position: [0, -1, -50], scaling: [50, 1, 50] })],
  metadata: { physicsGravity: [0, gravity, 0] },
});

test.use({ viewport: { width: 160, height: 100 } });

test("instances fall from where they are placed, a kept one outlives its level, and all else leaves at the swap", async ({
  page,
  server,
  open,
}) => {
  server.add({
    "catalog.json": {
      version: 1,
      entries: ["earth", "moon", "crate"].map((address) => ({ address, path: `${address}.babylon` })),
    },
    "earth.babylon": yard(-30),
    "moon.babylon": yard(-5),
    "crate.babylon": { meshes: [withBody("crate", DYNAMIC)] },
  });
  await openProject({ page, server, open });
  const seen = await page.evaluate(async () => {
    const scenes = new lib.AdvancedSceneManager(host, { catalog: "catalog.json", extensions: [extensions.havok()] });
    const look = async () => {
      for (let step = 0; step < 200; step++) host.getPhysicsEngine()._step(1 / 60);
      const { bodies, shapes, gravity } = await countsAsync();
      const crates = host.meshes.filter(({ name }) => name === "crate");
      const places = crates.map((crate) =>
        crate
          .getAbsolutePosition()
          .asArray()
          .map((value) => Math.round(value) + 0),
      );
      return { bodies, shapes, gravity, places };
    };
    const earth = (await scenes.transitionAsync("earth")).getScene();
    const spawn = (x) =>
      scenes.addressables.instantiateAsync("crate", earth, { position: new BABYLON.Vector3(x, 6, 0) });
    const [kept] = [await spawn(4), await spawn(9)];
    const onEarth = await look();
    scenes.dontDestroyOnLoad(kept.rootNodes[0]);
    await scenes.transitionAsync("moon");
    const onMoon = await look();
    kept.release();
    await scenes.unloadAsync("moon");
    return [onEarth, onMoon, await look()];
  });
  expect(seen).toEqual([
    {
      bodies: 3,
      shapes: 3,
      gravity: -30,
      places: [
        [4, 1, 0],
        [9, 1, 0],
      ],
    },
    { bodies: 2, shapes: 2, gravity: -5, places: [[4, 1, 0]] },
    { bodies: 0, shapes: 0, gravity: -10, places: [] },
  ]);
});
