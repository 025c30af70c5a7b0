import { kitchenSinkFiles, particles } from "../../support/kitchen-sink.js";
import { wav } from "../../support/media-files.js";
import { camera, level, light, mesh } from "../../support/scene-files.js";
import { hue, setUp } from "../formats/support.js";
import { expect, test } from "../support/fixtures.js";

test("a particle system with no texture gives its warning, and is not waited for", async ({
  page,
  server,
  open,
  logs,
}) => {
  const warning = 'the particle system "smoke" has no texture, so it draws nothing';
  logs.expect(warning);
  const smoke = particles("smoke", { emitter: [0, 0, 0], textureName: undefined });
  await setUp({ page, server, open }, { "a.babylon": level("a", { particleSystems: [smoke] }) });
  // A wait would end in a second warning, that it never became ready.
  expect(await page.evaluate(() => load("a.babylon").then(() => warnings))).toEqual([expect.stringContaining(warning)]);
});

test("instances of a file with one of everything leave no WebGL object", async ({ page, server, open, logs }) => {
  logs.expect("sink.babylon lack");
  await setUp({ page, server, open }, kitchenSinkFiles());
  const counts = await page.evaluate(async () => {
    await scenes.addressables.loadAssetAsync("sink.babylon", host);
    const seen = [];
    for (let round = 0; round < 3; round++) {
      const instance = await scenes.addressables.instantiateAsync("sink.babylon", host);
      await settled();
      instance.release();
      seen.push(await settled());
    }
    return seen;
  });
  expect(counts[2]).toEqual(counts[1]);
});

test("each instance has its own sounds and body", async ({ page, server, open }) => {
  const noisy = level("a", {
    sounds: [
      { name: "hum", url: "hum.wav", autoplay: true, loop: true, spatialSound: true, connectedMeshId: "a-mesh" },
    ],
  });
  Object.assign(noisy.meshes[0], { physicsImpostor: 2, physicsMass: 1 });
  const engineOptions = { audioEngine: true };
  await setUp({ page, server, open }, { "a.babylon": noisy, "hum.wav": wav() }, { kind: "full", engineOptions });
  await page.mouse.click(5, 5);
  const seen = await page.evaluate(async () => {
    host.enablePhysics(BABYLON.Vector3.Zero(), new BABYLON.CannonJSPlugin(true, 10, CANNON));
    const describe = () => ({
      sounds: host.mainSoundTrack.soundCollection.map((sound) => [
        sound.isPlaying,
        sound._connectedTransformNode.position.x,
      ]),
      bodies: host
        .getPhysicsEngine()
        .getImpostors()
        .map(({ physicsBody }) => physicsBody.position.x),
    });
    const spawn = (x) =>
      scenes.addressables.instantiateAsync("a.babylon", host, { position: new BABYLON.Vector3(x, 0, 0) });
    const [first] = [await spawn(10), await spawn(20)];
    await settled();
    const both = describe();
    first.release();
    return [both, describe()];
  });
  expect(seen).toEqual([
    {
      sounds: [
        [true, 10],
        [true, 20],
      ],
      bodies: [10, 20],
    },
    { sounds: [[true, 20]], bodies: [20] },
  ]);
});

test("an instance casts its shadow in its first frame", async ({ page, server, open }) => {
  const shaded = level("a", {
    lights: [light("sun", { type: 1, direction: [1, 0, 1], position: [-5, 0, -5] })],
    shadowGenerators: [{ lightId: "sun", mapSize: 256, renderList: ["blind"] }],
  });
  shaded.meshes[0].receiveShadows = true;
  shaded.meshes.push(mesh("blind", { position: [-1, 0, -1], scaling: [0.2, 0.2, 1] }));
  await setUp({ page, server, open }, { "a.babylon": shaded, "empty.babylon": { cameras: [camera("eye")] } });
  const colours = await page.evaluate(async () => {
    await load("empty.babylon");
    await scenes.addressables.instantiateAsync("a.babylon", host);
    return [colourAt(), colourAt(0.6)];
  });
  expect(colours.map(hue)).toEqual(["black", "rgb"]);
});
