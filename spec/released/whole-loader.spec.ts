import { GLTF2 } from "@babylonjs/loaders/glTF/index.js";
import { expect, test } from "@jest/globals";
import { setUp } from "../formats/support.js";
import { glbWith } from "../support/gltf-files.js";
import { png } from "../support/scene-files.js";

test("a glTF extension that the application has unregistered stays so", async () => {
  GLTF2.unregisterGLTFExtension("KHR_lights_punctual");
  const { load } = await setUp({ "a.glb": glbWith(), "t.png": png([0, 255, 0]) });
  await load("a.glb");
  expect(GLTF2.registeredGLTFExtensions.has("KHR_lights_punctual")).toBe(false);
});
