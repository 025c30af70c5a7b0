// Everything in a host that is tied to one camera. A new kind of such thing gets a function here.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { DefaultRenderingPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/defaultRenderingPipeline.js";
import type { PostProcessRenderPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderPipeline.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { DepthRenderer } from "@babylonjs/core/Rendering/depthRenderer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { attachedNodeOf, audioEngines, listenerOf } from "../../babylon/audio.js";
import {
  addedCamerasOf,
  attachDepthRenderer,
  attachPipeline,
  depthRendererOf,
  detachDepthRenderer,
  detachPipeline,
  pipelinesOf,
  postProcessesOf,
  postProcessesOfPipeline,
  setCameraOfLayer,
  setCameraOfPostProcess,
} from "../../babylon/effects.js";
import { removeAll } from "../../babylon/host-lists.js";
import { acceptRepeatedAttach, acceptRepeatedCalls } from "./repeated-calls.js";

/** How one thing is tied to a camera. */
export interface CameraUse {
  readonly thing: object;
  /**
   * An effect changes the picture, and goes wherever the view goes. So does input, which no scene owns. A reference
   * is changed only when its camera ends.
   */
  readonly role: "effect" | "input" | "reference";
  /** A camera is not given an effect of a kind that it has. */
  readonly kind?: string;
  isOn(camera: Camera): boolean;
  putOn(camera: Camera): void;
  takeOff(camera: Camera): void;
  /** Whether the application has done away with it. */
  isGone?(): boolean;
  /** Frees what is of no use without a camera. */
  end?(): void;
}

/** In the order in which to put them on another camera. */
export function usesOf(camera: Camera): CameraUse[] {
  const depthRenderer = depthRendererOf(camera);
  return [
    ...(depthRenderer ? [depthUse(depthRenderer, camera.getScene())] : []),
    ...camera.customRenderTargets.map((target) => renderTargetUse(target, target.activeCamera === camera)),
    ...postProcessingOf(camera),
    ...inputsAndReferencesOf(camera.getScene()).filter((use) => use.isOn(camera)),
  ];
}

function postProcessingOf(camera: Camera): CameraUse[] {
  const host = camera.getScene();
  const pipelines = pipelinesOf(host).filter((pipeline) => hasCamera(pipeline, camera));
  const pipelineWith = (postProcess: PostProcess) =>
    pipelines.find((pipeline) => postProcessesOfPipeline(pipeline, camera).includes(postProcess));
  const inOrder = new Set([...postProcessesOf(camera).map((each) => pipelineWith(each) ?? each), ...pipelines]);
  return [...inOrder].map((thing) => ("cameras" in thing ? pipelineUse(thing, host) : postProcessUse(thing)));
}

const hasCamera = (pipeline: PostProcessRenderPipeline, camera: Camera) =>
  pipeline.cameras.includes(camera) || addedCamerasOf(pipeline).includes(camera);

function isAlive(postProcess: PostProcess, host: Scene): boolean {
  return host.postProcesses.includes(postProcess) || host.getEngine().postProcesses.includes(postProcess);
}

export function pipelineUse(pipeline: PostProcessRenderPipeline, host: Scene): CameraUse {
  const className = pipeline.getClassName();
  const isGone = () => !pipelinesOf(host).includes(pipeline);
  return {
    thing: pipeline,
    role: "effect",
    kind: className === "PostProcessRenderPipeline" ? `pipeline ${pipeline.name}` : className,
    isOn: (camera) => hasCamera(pipeline, camera),
    putOn(camera) {
      acceptRepeatedCalls(pipeline, host);
      attachPipeline(pipeline, camera);
      const { depthOfFieldEnabled, depthOfField } = pipeline as Partial<DefaultRenderingPipeline>;
      if (depthOfFieldEnabled && depthOfField)
        depthOfField.depthTexture = host.enableDepthRenderer(camera).getDepthMap();
    },
    takeOff(camera) {
      acceptRepeatedCalls(pipeline, host);
      detachPipeline(pipeline, camera);
    },
    isGone,
    end() {
      // A pipeline frees its post-processes only through its cameras, and not at all if one of its name replaces it.
      if (!isGone() || pipeline.cameras.length > 0) return;
      for (const each of postProcessesOfPipeline(pipeline)) if (isAlive(each, host)) each.dispose();
    },
  };
}

function postProcessUse(postProcess: PostProcess): CameraUse {
  const isOn = (camera: Camera) => postProcessesOf(camera).includes(postProcess);
  const host = postProcess.getCamera()?.getScene();
  let lastCamera: Camera | undefined;
  return {
    thing: postProcess,
    role: "effect",
    kind: `${postProcess.getClassName()} ${postProcess.name}`,
    isOn,
    putOn(camera) {
      camera.attachPostProcess(postProcess);
      setCameraOfPostProcess(postProcess, camera);
      acceptRepeatedAttach(camera, postProcess);
      lastCamera = camera;
    },
    takeOff(camera) {
      while (isOn(camera)) camera.detachPostProcess(postProcess);
      lastCamera = camera;
    },
    isGone: () => !!lastCamera && !isAlive(postProcess, lastCamera.getScene()),
    end() {
      // One that was made for no camera, or is on another by now, is the application's to dispose.
      if (!host || !isAlive(postProcess, host)) return;
      const other = host.cameras.find(isOn);
      if (other) setCameraOfPostProcess(postProcess, other);
      else postProcess.dispose();
    },
  };
}

function depthUse(renderer: DepthRenderer, host: Scene): CameraUse {
  const map = renderer.getDepthMap();
  const isGone = () => !host.textures.includes(map);
  return {
    thing: map,
    role: "effect",
    kind: "depth renderer",
    isOn: (camera) => depthRendererOf(camera) === renderer,
    putOn: (camera) => attachDepthRenderer(renderer, camera),
    takeOff: (camera) => detachDepthRenderer(renderer, camera),
    isGone,
    end: () => void (isGone() || map.dispose()),
  };
}

function renderTargetUse(target: RenderTargetTexture, looksThroughCamera: boolean): CameraUse {
  const isOn = (camera: Camera) => camera.customRenderTargets.includes(target);
  return {
    thing: target,
    role: "effect",
    kind: `render target ${target.name}`,
    isOn,
    putOn(camera) {
      camera.customRenderTargets.push(target);
      if (looksThroughCamera) target.activeCamera = camera;
    },
    takeOff(camera) {
      removeAll(camera.customRenderTargets, new Set([target]));
      if (looksThroughCamera) target.activeCamera = null;
    },
    isGone: () => !target.getScene(),
    end: () => void (target.getScene()?.cameras.some(isOn) === false && target.dispose()),
  };
}

/** A property that holds a camera. One that cannot be empty keeps its camera until there is another. */
function property<Key extends string>(
  role: CameraUse["role"],
  holder: Record<Key, Camera | null | undefined>,
  key: Key,
  { canBeEmpty = true } = {},
): CameraUse {
  return {
    thing: holder,
    role,
    isOn: (camera) => holder[key] === camera,
    putOn: (camera) => void (holder[key] = camera),
    takeOff: () => void (canBeEmpty && (holder[key] = null)),
  };
}

function inputsAndReferencesOf(host: Scene): CameraUse[] {
  const layers = host.effectLayers ?? [];
  const tasks = host.frameGraphs.flatMap(({ tasks }) => tasks as object[]);
  const shadows = host.lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])]);
  const ofOthers = new Set<unknown>([
    ...layers.map(({ mainTexture }) => mainTexture),
    ...host.cameras.flatMap((each) => [depthRendererOf(each)?.getDepthMap(), ...each.customRenderTargets]),
  ]);
  const targets = host.textures.filter(
    (texture): texture is RenderTargetTexture => "activeCamera" in texture && !ofOthers.has(texture),
  );
  const hasCameraProperty = (holder: object): holder is { camera: Camera } => "camera" in holder;
  return [
    {
      ...property("input", host, "cameraToUseForPointers"),
      // With one camera none is better, since it stands for whichever is active.
      putOn: (camera) => void (host.cameraToUseForPointers = host.activeCameras?.length ? camera : null),
    },
    ...audioEngines()
      .flatMap((engine) => listenerOf(engine) ?? [])
      .map((listener): CameraUse => ({
        thing: listener,
        role: "input",
        isOn: (camera) => attachedNodeOf(listener) === camera,
        putOn: (camera) => listener.attach(camera),
        takeOff: () => listener.detach(),
      })),
    ...targets.map((target) => property("reference", target, "activeCamera")),
    ...[...tasks, ...shadows]
      .filter(hasCameraProperty)
      .map((holder) => property("reference", holder, "camera", { canBeEmpty: false })),
    ...layers.map((layer): CameraUse => ({
      thing: layer,
      role: "reference",
      isOn: (camera) => layer.camera === camera,
      putOn: (camera) => setCameraOfLayer(layer, camera),
      takeOff() {},
      isGone: () => !host.effectLayers.includes(layer),
    })),
  ];
}
