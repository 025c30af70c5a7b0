// Files that a strict game of 0.1.0 could load, and that have a warning now where there is a GPU.
import { addExtension, glbWith } from "../../support/gltf-files.js";
import { level, material, png } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";
import { setUp, warningsOfLoading } from "./support.js";

function withManyLights(json) {
  addExtension(json, "KHR_lights_punctual", { lights: [{ type: "point" }] });
  const lamps = Array.from({ length: 40 }, () => ({ extensions: { KHR_lights_punctual: { light: 0 } } }));
  for (const lamp of lamps) json.scenes[0].nodes.push(json.nodes.push(lamp) - 1);
}

test("a strict load goes on past what the game can supply or do without", async ({ page, server, open, logs }) => {
  const files = {
    "lamps.glb": glbWith(withManyLights),
    "skin.babylon": level("a", { ssDiffusionProfileColors: [{ r: 1, g: 1, b: 1 }] }),
    "terrain.babylon": level("a", {
      materials: [material("a-material"), material("spare", { customType: "BABYLON.TerrainMaterial" })],
    }),
  };
  const reasons = ["it has 40 lights", "its subsurface scattering", "cannot be drawn without"];
  logs.expect(...reasons);
  await setUp({ page, server, open }, { ...files, "t.png": png([0, 255, 0]) }, { options: { strict: true } });
  const warned = await warningsOfLoading(page, Object.keys(files));
  expect(warned).toEqual(reasons.map((reason) => expect.stringContaining(reason)));
});
