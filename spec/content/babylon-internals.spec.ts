import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import "@babylonjs/core/Materials/Textures/mirrorTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { StandardMaterialDefines } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PassPostProcess } from "@babylonjs/core/PostProcesses/passPostProcess.js";
import { expect, test } from "@jest/globals";
import * as internals from "../../lib/content/babylon-internals.js";
import { createHost } from "../support/node-host.js";

// Each test fails if Babylon renames or changes the member behind it. Loading glTF covers supplyGltfData, and
// loading a damaged .hdr in Chromium covers markWhenPanoramaFails. Moving a mesh with something on its bones covers
// carrierOf, keeping a mesh with a sound in Chromium covers soundAnchorOf, and unloading a noise texture in Chromium
// covers freeFramebufferWith.

test("a disposed object leaves its container's list", () => {
  const host = createHost();
  const container = new AssetContainer(host);
  const box = CreateBox("box", {}, host);
  container.meshes.push(box);
  internals.setContainerOf(box, container);
  box.dispose();
  expect([container.meshes, internals.containerOf(box)]).toEqual([[], null]);
});

test("a node can be taken out of the root nodes and a light out of a mesh", () => {
  const host = createHost();
  const light = new HemisphericLight("light", Vector3.Up(), host);
  const box = CreateBox("box", {}, host);
  internals.removeFromRootNodes(light);
  internals.dropLight(box, light);
  expect([host.rootNodes, box.lightSources]).toEqual([[box], []]);
});

test("a mesh's shaders can be marked stale", () => {
  const box = CreateBox("box", {}, createHost());
  const defines = (box.subMeshes[0].materialDefines = new StandardMaterialDefines());
  defines.markAsProcessed();
  internals.markShadersStale(box);
  expect(defines.isDirty).toBe(true);
});

test("a mesh's shader can be made to outlive it", () => {
  const host = createHost();
  const box = CreateBox("box", {}, host);
  const source = { vertexSource: "void main() {}", fragmentSource: "void main() {}" };
  const effect = host.getEngine().createEffect(source, [], []);
  box.subMeshes[0].setEffect(effect);
  for (let time = 0; time < 2; time++) internals.keepShaders(box);
  box.subMeshes[0].dispose(true);
  expect(effect.isDisposed).toBe(false);
  effect.dispose();
  expect(effect.isDisposed).toBe(true);
});

test("a camera's post-processes can be listed", () => {
  const camera = new TargetCamera("camera", Vector3.Zero(), createHost());
  const pass = new PassPostProcess("pass", 1, camera);
  expect(internals.postProcessesOf(camera)).toEqual([pass]);
});

test("a host can forget a geometry", () => {
  const host = createHost();
  const { geometry } = CreateBox("box", {}, host);
  expect(Object.keys(host._geometriesByUniqueId)).toEqual([String(geometry.uniqueId)]);
  internals.forgetGeometry(host, geometry);
  expect(host._geometriesByUniqueId).toEqual({});
});

test("a container's restoring of a lost context can be held back", () => {
  const host = createHost();
  const container = new AssetContainer(host);
  const box = CreateBox("box", {}, host);
  container.meshes.push(box);
  const answers = [false, true];
  const rebuilds = [];
  box.onRebuildObservable.add(() => rebuilds.push(answers.length));
  internals.restoreContextOnlyWhen(container, () => answers.shift());
  for (let time = 0; time < 2; time++) host.getEngine().onContextRestoredObservable.notifyObservers(host.getEngine());
  expect(rebuilds).toEqual([0]);
});

test("a parsed mirror's list of ids can be taken, once", () => {
  const mirror = Texture.Parse(
    { name: "m", mirrorPlane: [0, 1, 0, 0], renderTargetSize: 4, renderList: ["a"] },
    createHost(),
    "",
  );
  expect([internals.takeWaitingRenderList(mirror), internals.takeWaitingRenderList(mirror)]).toEqual([
    ["a"],
    undefined,
  ]);
});

test("what a texture keeps for a lost context can be replaced, and only freed textures are purged", () => {
  const host = createHost();
  const [decoded, file] = [new Uint8Array(4), new Uint8Array(1)];
  const [kept, freed] = ["data:a.png", "data:b.png"].map((url) => new Texture(url, host, { buffer: decoded }));
  const holders = () =>
    [kept, kept.getInternalTexture()].map((holder) =>
      Object.values(holder)
        .filter(ArrayBuffer.isView)
        .map(({ length }) => length),
    );
  expect(holders()).toEqual([[4], [4]]);
  internals.keepForContextLoss(kept, file);
  expect(holders()).toEqual([[1], [1]]);
  freed.dispose();
  internals.purgeFreedTextures(host);
  expect(host.getEngine().getLoadedTexturesCache()).toEqual([kept.getInternalTexture()]);
});
