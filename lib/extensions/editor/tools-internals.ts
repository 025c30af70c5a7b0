// What babylonjs-editor-tools does not document. spec/browser/compatibility/editor compares us with its `loadScene`, and so fails if
// any of this changes.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import * as defaults from "babylonjs-editor-tools/rendering/default-pipeline";
import * as blur from "babylonjs-editor-tools/rendering/motion-blur";
import * as ssao from "babylonjs-editor-tools/rendering/ssao";
import * as ssr from "babylonjs-editor-tools/rendering/ssr";
import * as taa from "babylonjs-editor-tools/rendering/taa";
import * as vls from "babylonjs-editor-tools/rendering/vls";

export const NODE_PARTICLE_PARSER = "NodeParticleSystemSetEditorPlugin";

/** What the decorators `@guiFromAsset` and `@sceneAsset` note on a script's class. */
export interface DecoratedClass {
  _GuiFromAsset?: {
    propertyKey: string;
    pathInAssets: string;
    onGuiCreated?(script: unknown, gui: unknown): unknown;
  }[];
  _SceneAssets?: { sceneName: string }[];
}

export const guisOf = (type: unknown) => (type as DecoratedClass | undefined)?._GuiFromAsset ?? [];

export const sceneAssetsOf = (type: unknown): string[] =>
  ((type as DecoratedClass | undefined)?._SceneAssets ?? []).map(({ sceneName }) => sceneName);

/** Values for a class under which the package does not request its GUI files. */
export const WITHOUT_GUIS: DecoratedClass = { _GuiFromAsset: [] };

/** A pipeline or a post-process. */
export interface Effect {
  dispose(...cameraOfPostProcess: never[]): void;
  readonly cameras?: Camera[];
  getCamera?(): Camera;
}

/** One kind of effect. The package keeps one of each for the page, and the settings of each camera. */
export interface EffectKind {
  current(): Effect | null;
  setCurrent(effect: null): void;
  readonly byCamera: Map<Camera, unknown>;
}

const kind = (
  current: EffectKind["current"],
  setCurrent: EffectKind["setCurrent"],
  byCamera: EffectKind["byCamera"],
) => ({ current, setCurrent, byCamera });

export const EFFECT_KINDS: readonly EffectKind[] = [
  kind(
    ssao.getSSAO2RenderingPipeline,
    ssao.setSSAO2RenderingPipelineRef,
    ssao.ssaoRenderingPipelineCameraConfigurations,
  ),
  kind(vls.getVLSPostProcess, vls.setVLSPostProcessRef, vls.vlsPostProcessCameraConfigurations),
  kind(ssr.getSSRRenderingPipeline, ssr.setSSRRenderingPipelineRef, ssr.ssrRenderingPipelineCameraConfigurations),
  kind(blur.getMotionBlurPostProcess, blur.setMotionBlurPostProcessRef, blur.motionBlurPostProcessCameraConfigurations),
  kind(
    defaults.getDefaultRenderingPipeline,
    defaults.setDefaultRenderingPipelineRef,
    defaults.defaultPipelineCameraConfigurations,
  ),
  kind(taa.getTAARenderingPipeline, taa.setTAARenderingPipelineRef, taa.taaRenderingPipelineCameraConfigurations),
];

/** The package's parser of navigation meshes puts its key in front of each of its three file names, in this order. */
export function keyForUrls(urls: readonly string[]): string {
  let next = 0;
  // What follows "#" is not part of the request.
  return { toString: () => `${urls[next++ % urls.length]}#` } as string;
}
