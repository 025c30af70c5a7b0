// A game may move its effects to each new camera itself, after we have. Babylon would then apply an effect twice, or
// remove the last camera of a pipeline in place of one that the pipeline no longer has.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { PostProcessRenderPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderPipeline.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { intercept } from "../../../common/intercept.js";
import { addedCamerasOf } from "../../babylon/effects.js";

const accepting = new WeakSet<object>();

/** Makes one pipeline ignore the adding of a camera that it has, and the removing of one that it has not. */
export function acceptRepeatedCalls(pipeline: PostProcessRenderPipeline, host: Scene): void {
  if (accepting.has(pipeline)) return;
  accepting.add(pipeline);
  acceptRepeatedManagerCalls(host);
  if (!("addCamera" in pipeline)) return;
  const has = (camera: Camera) => addedCamerasOf(pipeline).includes(camera);
  intercept(pipeline, "addCamera", (add, camera: Camera) => void (has(camera) || add(camera)));
  intercept(pipeline, "removeCamera", (remove, camera: Camera) => void (has(camera) && remove(camera)));
}

function acceptRepeatedManagerCalls(host: Scene): void {
  const manager = host.postProcessRenderPipelineManager;
  if (accepting.has(manager)) return;
  accepting.add(manager);
  const methods = { attachCamerasToRenderPipeline: false, detachCamerasFromRenderPipeline: true };
  for (const [method, mustHave] of Object.entries(methods)) {
    intercept(manager, method, (original, name: string, given: Camera | Camera[] | null, unique?: boolean) => {
      const pipeline = manager.supportedPipelines.find((each) => each.name === name && accepting.has(each));
      // A pipeline passes its own list as it builds itself.
      if (!pipeline || !given || given === pipeline.cameras) return original(name, given, unique);
      const cameras = [given].flat().filter((camera) => pipeline.cameras.includes(camera) === mustHave);
      return original(name, cameras, unique);
    });
  }
}

const attachedByUs = new WeakMap<Camera, WeakSet<PostProcess>>();

/** Makes the game's next attaching of this post-process to this camera replace ours. */
export function acceptRepeatedAttach(camera: Camera, postProcess: PostProcess): void {
  if (!attachedByUs.has(camera)) {
    attachedByUs.set(camera, new WeakSet());
    intercept(camera, "attachPostProcess", (attach, given: PostProcess, at?: number) => {
      if (attachedByUs.get(camera)!.delete(given)) camera.detachPostProcess(given);
      return attach(given, at);
    });
  }
  attachedByUs.get(camera)!.add(postProcess);
}
