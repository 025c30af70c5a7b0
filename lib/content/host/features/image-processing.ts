// Materials leave gamma and tone mapping to a post-process as soon as the host has one for that, on whichever camera.
// Seen through a camera without it, the picture is much too dark.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { pipelinesOf, postProcessesOf, postProcessesOfPipeline } from "../../babylon/effects.js";
import type { Owner } from "../../ownership/owner.js";
import { endsWith } from "./ends-with.js";

const processesImage = (postProcess: PostProcess) => postProcess.getClassName() === "ImageProcessingPostProcess";

export const hasImageProcessing = (camera: Camera): boolean => postProcessesOf(camera).some(processesImage);

/** Whether materials will leave image processing to a post-process once these owners have gone. */
export function willProcessImageAfterwards(host: Scene, leaving: readonly Owner[]): boolean {
  if (!host.imageProcessingConfiguration.applyByPostProcess) return false;
  const pipelineWith = (postProcess: PostProcess) =>
    pipelinesOf(host).find((pipeline) => postProcessesOfPipeline(pipeline).includes(postProcess));
  const attached = host.cameras.flatMap(postProcessesOf).filter(processesImage);
  return attached.length === 0 || attached.some((each) => !endsWith(leaving, pipelineWith(each) ?? each));
}
