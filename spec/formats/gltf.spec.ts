import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { expect, test } from "@jest/globals";
import {
  addExtension,
  glbWith,
  withCamera,
  withLightProfile,
  withLights,
  withMorphTarget,
} from "../support/gltf-files.js";
import { expectLogged } from "../support/logs.js";
import { until } from "../support/node-host.js";
import { png } from "../support/scene-files.js";
import { drawFrame, names, setUp, withMorphTextures } from "./support.js";

const files = {
  "a.glb": glbWith(withLights, withCamera, withMorphTarget, withLightProfile),
  "t.png": png([0, 255, 0]),
  "lamp.ies": "IESNA:LM-63-2002",
};

test("a glTF's lights and textures stay out of the host until it enters", async () => {
  const { host, scenes, server } = await setUp(files);
  withMorphTextures(host);
  const own = CreateBox("own", {}, host);
  const held = scenes.loadAsync("a.glb", { allowSceneActivation: false });
  let mostLights = 0;
  // Between any two microtasks, which is more often than a frame could look.
  const watch = async () => {
    for (let turn = 0; turn < 500; turn++) mostLights = Math.max(mostLights, own.lightSources.length, await 0);
  };
  host.onNewTextureAddedObservable.add(() => void watch());
  await until(() => (void watch(), held.progress === 0.9));
  const textures = host.textures.filter((texture) => texture !== host.environmentBRDFTexture);
  expect([mostLights, names(own.lightSources), names(textures)]).toEqual([0, [], []]);
  held.allowSceneActivation = true;
  await held;
  expect(names(own.lightSources)).toEqual(["point", "directional", "spot", "lamp"]);
  expect([!!host.getLightByName("lamp").iesProfileTexture, server.requestsFor("lamp.ies").length]).toEqual([true, 1]);
});

test("after five cycles of a glTF the host is as after the first", async () => {
  expectLogged("Normals have been created for the mesh: quad");
  const { host, scenes, load, settled } = await setUp(files);
  withMorphTextures(host);
  const counts = [];
  for (let cycle = 0; cycle < 5; cycle++) {
    await load("a.glb", { setActive: true });
    drawFrame(host);
    await scenes.unloadAllAsync();
    counts.push(await settled());
  }
  expect(counts).toEqual(Array(5).fill(counts[0]));
  expect([host.getNodes().length, counts[0].textures, counts[0].gpuTextures]).toEqual([0, undefined, undefined]);
});

test("a glTF's sounds are left out with a warning", async () => {
  expectLogged(
    "its sounds (MSFT_audio_emitter) are left out",
    "MSFT_audio_emitter is used but has been explicitly disabled",
  );
  const noisy = (json) => {
    addExtension(json, "MSFT_audio_emitter", { clips: [{ uri: "s.wav" }], emitters: [{ clips: [{ clip: 0 }] }] });
    json.scenes[0].extensions = { MSFT_audio_emitter: { emitters: [0] } };
  };
  const { load, warnings } = await setUp({ ...files, "a.glb": glbWith(noisy) });
  await load("a.glb");
  expect(warnings).toEqual([expect.stringContaining("a.glb: its sounds (MSFT_audio_emitter) are left out")]);
});

test("a glTF prefab's instance has its lights and camera, plays its first animation and leaves nothing", async () => {
  const { host, scenes, settled } = await setUp({ ...files, "a.glb": glbWith(withLights, withCamera) });
  const own = CreateBox("own", {}, host);
  (await scenes.addressables.instantiateAsync("a.glb", host)).release();
  const before = await settled();
  const instance = await scenes.addressables.instantiateAsync("a.glb", host);
  expect([names(own.lightSources), names(host.cameras)]).toEqual([["point", "directional", "spot"], ["eye"]]);
  const [group] = instance.animationGroups;
  expect([group.isPlaying, group.targetedAnimations[0].target === host.getMeshByName("quad")]).toEqual([true, true]);
  instance.release();
  expect([await settled(), own.lightSources.length]).toEqual([before, 0]);
});
