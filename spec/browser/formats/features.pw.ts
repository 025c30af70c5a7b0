import { addExtension, glbWith, withCamera, withLights } from "../../support/gltf-files.js";
import { particles } from "../../support/kitchen-sink.js";
import { dds, env } from "../../support/media-files.js";
import { camera, level, light, material, mesh, png } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";
import { hue, setUp } from "./support.js";

const GREEN = [0, 255, 0];

/** Loads a scene twice. Gives the first frame's colours at these places, and what each cycle left. */
const showTwice = (page, address, places = [0.5]) =>
  page.evaluate(
    async ([address, places]) => {
      const cycle = async () => {
        await load(address);
        drawFrame();
        const pixel = new Uint8Array(4);
        const colours = places.map((x) => {
          gl.readPixels(x * canvas.width, canvas.height / 2, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
          return [...pixel.subarray(0, 3)];
        });
        await scenes.unloadAllAsync();
        return { colours, left: await settled() };
      };
      const [first, second] = [await cycle(), await cycle()];
      return { colours: first.colours, left: [first.left, second.left], warnings };
    },
    [address, places],
  );

/** A lookup table of size 2 that turns every colour green. */
const GREEN_TABLE = ["0 1023", ...Array(8).fill("0 4095 0")].join("\n");
const grading = {
  _colorGradingEnabled: true,
  colorGradingTexture: { customType: "BABYLON.ColorGradingTexture", name: "t.3dl", level: 1 },
};
const mirror = { isCube: true, coordinatesMode: 3, level: 1, name: "sky.bin", forcedExtension: ".env" };
const noiseTexture = { customType: "BABYLON.NoiseProceduralTexture", name: "noise", size: 16 };

function litByImage(json) {
  const faces = Array(6).fill(0);
  const irradianceCoefficients = Array.from({ length: 9 }, (_, at) => [0, at === 0 ? 9 : 0, 0]);
  const image = { intensity: 1, irradianceCoefficients, specularImageSize: 4, specularImages: [faces] };
  addExtension(json, "EXT_lights_image_based", { lights: [image] });
  json.scenes[0].extensions = { EXT_lights_image_based: { light: 0 } };
  json.materials[0] = { doubleSided: true, pbrMetallicRoughness: { metallicFactor: 0 } };
}

const GREEN_SCENES = {
  "graded.babylon": level("a", { materials: [material("a-material", { _imageProcessingConfiguration: grading })] }),
  "forced.babylon": level("a", {
    materials: [material("a-material", { diffuse: [0, 0, 0], reflectionTexture: mirror })],
  }),
  "noisy.babylon": level("a", {
    texture: "t.png",
    particleSystems: [particles("smoke", { emitter: [0, 9, 0], textureName: "t.png", noiseTexture })],
  }),
  "dds.glb": glbWith(withCamera, (json) => (json.images[0].uri = "t.dds")),
  "image-lit.glb": glbWith(withCamera, litByImage),
};
const MEDIA = { "t.png": png(GREEN), "t.dds": dds(GREEN), "t.3dl": GREEN_TABLE, "sky.bin": env(GREEN) };

for (const [address, content] of Object.entries(GREEN_SCENES)) {
  test(`${address} is green in its first frame, and leaves nothing`, async ({ page, server, open }) => {
    await setUp({ page, server, open }, { [address]: content, ...MEDIA });
    const { colours, left, warnings } = await showTwice(page, address);
    expect([colours.map(hue), warnings, left[1], left[0].textures]).toEqual([["g"], [], left[0], undefined]);
  });
}

test("a cascaded shadow is in the first frame", async ({ page, server, open }) => {
  const shaded = {
    cameras: [camera("eye", { minZ: 1, maxZ: 20 })],
    lights: [light("sun", { type: 1, direction: [0, -1, 1], position: [0, 5, -5], diffuse: [0, 1, 0] })],
    materials: [material("paint")],
    meshes: [
      mesh("wall", { materialId: "paint", scaling: [4, 4, 1], receiveShadows: true }),
      mesh("cloud", { materialId: "paint", position: [0, 2, -2], scaling: [0.5, 0.5, 1] }),
    ],
    shadowGenerators: [
      { className: "CascadedShadowGenerator", lightId: "sun", mapSize: 256, renderList: ["cloud"], bias: 0.005 },
    ],
  };
  await setUp({ page, server, open }, { "a.babylon": shaded });
  const { colours, left, warnings } = await showTwice(page, "a.babylon", [0.5, 0.8]);
  expect([colours.map(hue), warnings, left[1]]).toEqual([["black", "g"], [], left[0]]);
});

test("an application that imports only Engine and Scene can copy a glTF with lights and a camera", async ({
  page,
  server,
  open,
}) => {
  await setUp({ page, server, open }, { "a.glb": glbWith(withLights, withCamera), ...MEDIA });
  const counts = await page.evaluate(async () => {
    const instance = await scenes.addressables.instantiateAsync("a.glb", host);
    const copied = [host.lights.length, host.cameras.length];
    instance.release();
    return [...copied, host.getNodes().length];
  });
  expect(counts).toEqual([3, 1, 0]);
});
