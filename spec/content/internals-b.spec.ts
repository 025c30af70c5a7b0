import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { DefaultRenderingPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/defaultRenderingPipeline.js";
import { PassPostProcess } from "@babylonjs/core/PostProcesses/passPostProcess.js";
import { expect, test } from "@jest/globals";
import { postProcessesOf } from "../../lib/content/babylon-internals.js";
import * as internals from "../../lib/content/internals-b.js";
import "../support/effect-shaders.js";
import { createHost, until } from "../support/node-host.js";

// Each test fails if Babylon renames or changes the member behind it. spec/scenes/host-features.spec.ts covers the
// depth renderers and the layers, and spec/browser/compatibility covers listenerOf.

function createCameras() {
  const host = createHost();
  const [first, second] = ["first", "second"].map((name) => new TargetCamera(name, new Vector3(0, 0, -5), host));
  return { host, first, second };
}

test("a pipeline that has moved stays on its new camera when it builds itself again", () => {
  const { host, first, second } = createCameras();
  const pipeline = Object.assign(new DefaultRenderingPipeline("p", false, host, [first]), { fxaaEnabled: true });
  internals.detachPipeline(pipeline, first);
  internals.attachPipeline(pipeline, second);
  pipeline.grainEnabled = true;
  const lists = [postProcessesOf(first), postProcessesOf(second), internals.postProcessesOfPipeline(pipeline)];
  expect(lists.map((list) => list.map(({ name }) => name).join())).toEqual(["", "Grain,fxaa", "Grain,fxaa"]);
});

test("a post-process that has moved leaves its new camera when it is disposed", () => {
  const { first, second } = createCameras();
  const pass = new PassPostProcess("pass", 1, first);
  second.attachPostProcess(pass);
  internals.setCameraOfPostProcess(pass, second);
  pass.dispose();
  expect([postProcessesOf(second).length, internals.postProcessPlacesOf(second)]).toEqual([0, 1]);
});

test("a frozen mesh can be unfrozen, and frozen again", () => {
  const box = CreateBox("box", {}, createHost());
  box._freeze();
  const freezeAgain = internals.unfreezeMesh(box);
  expect(internals.unfreezeMesh(box)).toBeUndefined();
  freezeAgain();
  expect(internals.unfreezeMesh(box)).toBeDefined();
});

test("a frozen material looks at the host's settings again when it is told to", async () => {
  const { host } = createCameras();
  const box = CreateBox("box", {}, host);
  box.material = new StandardMaterial("frozen", host);
  box.material.freeze();
  await until(() => box.isReady(true));
  const hasFog = () => (box.isReady(true), host.incrementRenderId(), box.subMeshes[0].materialDefines.FOG);
  host.fogMode = 1;
  expect(hasFog()).toBe(false);
  internals.recheckFrozenMaterials(box);
  expect(hasFog()).toBe(true);
});

test("image processing by a post-process can be assumed without telling anyone", () => {
  const host = createHost();
  const configuration = host.imageProcessingConfiguration;
  let updates = 0;
  configuration.onUpdateParameters.add(() => updates++);
  const undo = internals.assumeImageProcessingByPostProcess(host, true);
  const meanwhile = configuration.applyByPostProcess;
  undo();
  expect([meanwhile, configuration.applyByPostProcess, updates]).toEqual([true, false, 0]);
});
