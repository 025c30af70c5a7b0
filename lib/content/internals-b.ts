// More members that Babylon marks internal. spec/content/internals-b.spec.ts fails if one changes.
import type { AudioEngineV2 } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { EffectLayer } from "@babylonjs/core/Layers/effectLayer.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { PostProcessRenderEffect } from "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderEffect.js";
import type { PostProcessRenderPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderPipeline.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { DepthRenderer } from "@babylonjs/core/Rendering/depthRenderer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { override } from "../common/override.js";

interface PipelineFields {
  _renderEffects: Record<string, PostProcessRenderEffect>;
  /** The cameras that a pipeline goes back to whenever one of its options makes it build itself again. */
  _camerasToBeAttached?: Camera[];
}

const fieldsOf = (pipeline: PostProcessRenderPipeline) => pipeline as unknown as PipelineFields;

/** Those that a pipeline has made for this camera, or for all of its cameras. */
export function postProcessesOfPipeline(pipeline: PostProcessRenderPipeline, camera?: Camera): PostProcess[] {
  return Object.values(fieldsOf(pipeline)._renderEffects).flatMap((effect) => effect.getPostProcesses(camera) ?? []);
}

/** The cameras that `addCamera` and `removeCamera` count. A pipeline that is switched off has not taken them up yet. */
export const addedCamerasOf = (pipeline: PostProcessRenderPipeline): Camera[] =>
  fieldsOf(pipeline)._camerasToBeAttached ?? [];

/** `addCamera` would make new post-processes, which are not ready for the next frame, and only some pipelines have it. */
export function attachPipeline(pipeline: PostProcessRenderPipeline, camera: Camera): void {
  if (!addedCamerasOf(pipeline).includes(camera)) addedCamerasOf(pipeline).push(camera);
  const isSwitchedOff = (pipeline as { isEnabled?: boolean }).isEnabled === false;
  if (isSwitchedOff) Object.assign(pipeline, { _isDirty: true });
  else pipeline._attachCameras([camera], false);
}

export function detachPipeline(pipeline: PostProcessRenderPipeline, camera: Camera): void {
  const added = addedCamerasOf(pipeline);
  while (added.includes(camera)) added.splice(added.indexOf(camera), 1);
  if (pipeline.cameras.includes(camera)) pipeline._detachCameras([camera]);
}

/** Sets the camera from which a post-process detaches itself when it is disposed. */
export function setCameraOfPostProcess(postProcess: PostProcess, camera: Camera | null): void {
  Object.assign(postProcess, { _camera: camera });
}

/** It grows whenever the camera gains a post-process, since one that is detached leaves its place empty. */
export const postProcessPlacesOf = (camera: Camera): number => camera._postProcesses.length;

const depthRenderersOf = (host: Scene) => (host as { _depthRenderer?: Record<number, DepthRenderer> })._depthRenderer;

/** `enableDepthRenderer` would make one. */
export const depthRendererOf = (camera: Camera): DepthRenderer | undefined =>
  depthRenderersOf(camera.getScene())?.[camera.uniqueId];

/** Its depth map stays the same texture, which materials and post-processes hold. */
export function attachDepthRenderer(renderer: DepthRenderer, camera: Camera): void {
  depthRenderersOf(camera.getScene())![camera.uniqueId] = renderer;
  Object.assign(renderer, { _camera: camera });
  renderer.getDepthMap().activeCamera = camera;
}

export function detachDepthRenderer(renderer: DepthRenderer, camera: Camera): void {
  delete depthRenderersOf(camera.getScene())![camera.uniqueId];
  Object.assign(renderer, { _camera: null });
  renderer.getDepthMap().activeCamera = null;
}

/** A layer takes its camera only as an option of its constructor. */
export function setCameraOfLayer(layer: EffectLayer, camera: Camera): void {
  const fields = layer as unknown as Record<"_thinEffectLayer" | "_effectLayerOptions", { camera: Camera }>;
  fields._thinEffectLayer.camera = fields._effectLayerOptions.camera = layer.mainTexture.activeCamera = camera;
}

/** A highlight layer holds these itself. A glow layer has only their numbers. */
export function meshesExcludedFrom(layer: EffectLayer): Mesh[] {
  const fields = layer as unknown as { _thinEffectLayer: { _excludedMeshes?: ({ mesh?: Mesh } | null)[] | null } };
  return Object.values(fields._thinEffectLayer._excludedMeshes ?? []).flatMap((entry) => entry?.mesh ?? []);
}

/** Reading the public `listener` would make one. */
export const listenerOf = (engine: AudioEngineV2): AudioEngineV2["listener"] | undefined =>
  (engine as { _listener?: AudioEngineV2["listener"] | null })._listener ?? undefined;

/** Makes a mesh choose again which of its instances to draw. Returns the undoing, if it was frozen. */
export function unfreezeMesh(mesh: AbstractMesh): (() => void) | undefined {
  if (!(mesh as Mesh)._instanceDataStorage?.isFrozen) return undefined;
  mesh._unFreeze();
  return () => mesh._freeze();
}

/** Makes a frozen material look at the lights and settings once more. `markDirty` goes through every mesh to do so. */
export function recheckFrozenMaterials(mesh: AbstractMesh): void {
  for (const part of mesh.subMeshes ?? []) {
    if (!part.getMaterial(false)?.isFrozen) continue;
    for (const wrapper of part._drawWrappers) {
      if (wrapper) Object.assign(wrapper, { _wasPreviouslyReady: false, _forceRebindOnNextCall: true });
    }
  }
}

/** The public setter would tell every material and pipeline. Returns the undoing. */
export function assumeImageProcessingByPostProcess(host: Scene, isByPostProcess: boolean): () => void {
  return override(host.imageProcessingConfiguration, { _applyByPostProcess: isByPostProcess });
}
