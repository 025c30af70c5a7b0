// In 0.1.0 a glTF load imported all of Babylon's glTF loader. This file must import nothing that hides a lack of it.
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { GetClass } from "@babylonjs/core/Misc/typeStore.js";
import {
  registeredGLTFExtensions,
  registerGLTFExtension,
} from "@babylonjs/loaders/glTF/2.0/glTFLoaderExtensionRegistry.js";
import { expect, test } from "@jest/globals";
import { names, named, setUp } from "../formats/support.js";
import { addExtension, glbWith, withLights } from "../support/gltf-files.js";
import { png } from "../support/scene-files.js";

const ownExtension = () => ({ name: "KHR_materials_variants", enabled: true, dispose() {} });
registerGLTFExtension("KHR_materials_variants", true, ownExtension);

async function afterGltfLoad() {
  const game = await setUp({ "a.glb": glbWith(), "t.png": png([0, 255, 0]) });
  return { ...game, loaded: await game.load("a.glb") };
}

test("a mesh takes thin instances", async () => {
  const quad = named((await afterGltfLoad()).loaded, "meshes", "quad");
  quad.thinInstanceSetBuffer(
    "matrix",
    new Float32Array([Matrix.Identity(), Matrix.Identity()].flatMap((each) => [...each.m])),
  );
  expect(quad.thinInstanceCount).toBe(2);
});

test("the host has its sound methods", async () => {
  const { host } = await afterGltfLoad();
  expect([host.getSoundByName("none"), host.audioEnabled, host.mainSoundTrack.soundCollection]).toEqual([
    null,
    true,
    [],
  ]);
});

test("Babylon can parse multi-materials and render targets", async () => {
  const { host } = await afterGltfLoad();
  const target = Texture.Parse({ name: "target", isRenderTarget: true, renderTargetSize: 4 }, host, "");
  expect([target.isRenderTarget, !!GetClass("BABYLON.MultiMaterial")]).toEqual([true, true]);
});

test("Babylon's own loader reads extensions that none of our files has used", async () => {
  const { host } = await afterGltfLoad();
  const file = glbWith(withLights, (json) => {
    addExtension(json, "KHR_materials_emissive_strength");
    const extensions = { KHR_materials_emissive_strength: { emissiveStrength: 5 } };
    Object.assign(json, { materials: [{ name: "glow", extensions }], textures: [], images: [] });
  });
  const { lights } = await ImportMeshAsync(new Uint8Array(file), host, { pluginExtension: ".glb" });
  expect([names(lights), host.getMaterialByName("glow").emissiveIntensity]).toEqual([
    ["point", "directional", "spot"],
    5,
  ]);
});

test("Babylon's own loader reads glTF 1", async () => {
  const { host } = await afterGltfLoad();
  const json = {
    asset: { version: "1.0" },
    scene: "s",
    scenes: { s: { nodes: ["old"] } },
    nodes: { old: { name: "old", children: [] } },
  };
  await ImportMeshAsync(`data:${JSON.stringify(json)}`, host, { pluginExtension: ".gltf", meshNames: "" });
  expect(host.getNodeByName("old")).not.toBeNull();
});

test("the application's own extension stays in place of Babylon's", async () => {
  await afterGltfLoad();
  expect(registeredGLTFExtensions.get("KHR_materials_variants").factory).toBe(ownExtension);
});
