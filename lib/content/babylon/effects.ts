import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { EffectLayer } from "@babylonjs/core/Layers/effectLayer.js";
import type { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import type { PostProcessRenderEffect } from "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderEffect.js";
import type { PostProcessRenderPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderPipeline.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { DepthRenderer } from "@babylonjs/core/Rendering/depthRenderer.js";
import { Scene } from "@babylonjs/core/scene.js";
import { afterCall, followField, type Undo, undoAll } from "../../common/intercept.js";
import { override } from "../../common/override.js";

export const postProcessesOf = (camera: Camera): PostProcess[] => camera._postProcesses.filter((item) => !!item);

/** A disposed GPU particle system keeps the buffer that draws it as a wireframe. Other things are left alone. */
export function freeWireframeBuffer(system: object, engine: AbstractEngine): void {
  const buffer = (system as { _linesIndexBufferUseInstancing?: DataBuffer | null })._linesIndexBufferUseInstancing;
  if (buffer && buffer.references > 0) engine._releaseBuffer(buffer);
}

/** The systems that ride on a system's living particles. A GPU system has none. */
export function attachedSystemsOf({ particles }: ParticleSystem): ParticleSystem[] {
  const emitters = (particles ?? []).flatMap((particle) => particle._properties.attachedSubEmitters ?? []);
  return emitters.map(({ particleSystem }) => particleSystem);
}

/** Reading the public `postProcessRenderPipelineManager` would make one, or throw without an import. */
export const pipelinesOf = (host: Scene): PostProcessRenderPipeline[] =>
  (host as Partial<Scene>)._postProcessRenderPipelineManager?.supportedPipelines ?? [];

/** A new shadow generator imports its shaders again, and would cast nothing in its first frame. */
export function inheritShadowShaders(source: ShadowGenerator, copy: ShadowGenerator): void {
  Reflect.set(copy, "_shadersLoaded", Reflect.get(source, "_shadersLoaded"));
}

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

const depthRenderersOf = (host: Scene) => (host as { _depthRenderer?: Record<string, DepthRenderer> })._depthRenderer;

/** Up to Babylon 9.0 the key is `id`, which two cameras can share. */
const depthKeyOf = (camera: Camera) =>
  /uniqueId/.test(String(Reflect.get(Scene.prototype, "enableDepthRenderer"))) ? camera.uniqueId : camera.id;

/** `enableDepthRenderer` would make one. */
export function depthRendererOf(camera: Camera): DepthRenderer | undefined {
  const renderer = depthRenderersOf(camera.getScene())?.[depthKeyOf(camera)];
  return renderer && Reflect.get(renderer, "_camera") === camera ? renderer : undefined;
}

/** Its depth map stays the same texture, which materials and post-processes hold. */
export function attachDepthRenderer(renderer: DepthRenderer, camera: Camera): void {
  depthRenderersOf(camera.getScene())![depthKeyOf(camera)] = renderer;
  Object.assign(renderer, { _camera: camera });
  renderer.getDepthMap().activeCamera = camera;
}

export function detachDepthRenderer(renderer: DepthRenderer, camera: Camera): void {
  delete depthRenderersOf(camera.getScene())![depthKeyOf(camera)];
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

/** The public setter would tell every material and pipeline. Returns the undoing. */
export function assumeImageProcessingByPostProcess(host: Scene, isByPostProcess: boolean): () => void {
  return override(host.imageProcessingConfiguration, { _applyByPostProcess: isByPostProcess });
}

/** The fields that hold what `enablePrePassRenderer` and its like have made, by the noun of those methods. */
const RENDERER_FIELDS = {
  DepthPeeling: "_depthPeelingRenderer",
  FluidRenderer: "_fluidRenderer",
  IblCdfGenerator: "_iblCdfGenerator",
  SubSurfaceForPrePass: "_subSurfaceConfiguration",
  PrePassRenderer: "_prePassRenderer",
  GeometryBufferRenderer: "_geometryBufferRenderer",
};

/** Tells of each renderer that is asked for. Depth peeling has no method: Babylon makes it when a frame needs it. */
export const watchRenderers = (host: Scene, note: (renderer: object) => void): Undo =>
  undoAll(
    ["DepthRenderer", ...Object.keys(RENDERER_FIELDS)].map((name) =>
      name === "DepthPeeling"
        ? followField(host, RENDERER_FIELDS[name], (renderer: object) => (note(renderer), () => {}))
        : afterCall(host, `enable${name}`, (_, renderer) => renderer && note(renderer)),
    ),
  );

export function switchOffRenderer(renderer: object, host: Scene): void {
  const name = renderersOf(host).get(renderer);
  if (name === "DepthRenderer") return (renderer as DepthRenderer).dispose();
  if (name !== "DepthPeeling") return (Reflect.get(host, `disable${name}`) as () => void).call(host);
  // Babylon makes another only if its scene component is gone too.
  const component = host._getComponent("DepthPeelingRenderer")!;
  component.dispose();
  host._components.splice(host._components.indexOf(component), 1);
}

/** The renderers that are switched on in a host, each with its noun. */
export function renderersOf(host: Scene): Map<object, string> {
  const renderers = new Map<object, string>();
  for (const renderer of Object.values(depthRenderersOf(host) ?? {})) renderers.set(renderer, "DepthRenderer");
  for (const [name, field] of Object.entries(RENDERER_FIELDS)) {
    const renderer = Reflect.get(host, field) as object | null | undefined;
    if (renderer) renderers.set(renderer, name);
  }
  return renderers;
}

/** A pipeline or post-process that reads these has getters for them. */
export const renderersReadBy = (effect: object): unknown[] =>
  [RENDERER_FIELDS.PrePassRenderer, RENDERER_FIELDS.GeometryBufferRenderer].map((field): unknown =>
    Reflect.get(effect, field),
  );
