import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { getDefaultRenderingPipeline } from "babylonjs-editor-tools";
import { applyRenderingConfigurations } from "babylonjs-editor-tools/loading/rendering";
import { applyRenderingConfigurationForCamera } from "babylonjs-editor-tools/rendering/tools";
import type { BuildContext, SceneFileContext, ScenePart } from "../../index.js";
import { prepareTextures, type EditorSettings, type Step } from "./editor-file.js";
import { colourTablesIn, renderingIn, type Data } from "./files.js";
import { EFFECT_KINDS, type Effect, type EffectKind } from "./tools-internals.js";
import { withValues } from "./with-values.js";

export function prepareRendering(file: SceneFileContext, settings: EditorSettings): Step {
  const rendering = renderingIn(file.document);
  const tables = prepareTextures(file, colourTablesIn(file.document), settings);
  const hasEffects = rendering.some((camera) =>
    Object.entries(camera).some(([key, value]) => key !== "cameraId" && value),
  );
  return async (build) => {
    await tables(build);
    if (hasEffects && build.camera) build.addPart(effectsPart(rendering, build.camera, build.container));
  };
}

function effectsPart(
  rendering: Data[],
  camera: Camera,
  { cameras, meshes, scene: host }: BuildContext["container"],
): ScenePart {
  let restoreImageProcessing = () => {};
  const made = new Map<EffectKind, Effect | null>();
  return {
    runsWhile: "active",
    start(own) {
      restoreImageProcessing = saveImageProcessing(host);
      // The package has one effect of each kind for the page, and would dispose those of a level that is still on show.
      for (const kind of EFFECT_KINDS) kind.setCurrent(null);
      const ownFirst = {
        activeCamera: camera,
        getCameraById: (id: string) => cameras.find((each) => each.id === id) ?? null,
        getMeshById: (id: string) => meshes.find((each) => each.id === id) ?? null,
      };
      try {
        withValues(host, ownFirst, () => {
          applyRenderingConfigurations(host, rendering);
          applyRenderingConfigurationForCamera(camera, "");
        });
      } finally {
        for (const kind of EFFECT_KINDS) made.set(kind, kind.current());
      }
      // What the scene does not own would follow the view to the next scene's camera.
      for (const effect of made.values()) if (effect?.cameras) own(effect);
      if (getDefaultRenderingPipeline()?.depthOfFieldEnabled) {
        own(host.enableDepthRenderer(camera).getDepthMap());
        own(() => host.disableDepthRenderer(camera));
      }
    },
    stop() {
      for (const [kind, effect] of made) {
        // The pipelines have ended, as the scene's own.
        if (host.postProcesses.includes(effect as PostProcess)) disposeOn(effect!, camera);
        const current = kind.current();
        // A script may have had the package make another, for another of the file's cameras.
        const otherCamera = current && current !== effect && cameras.find((each) => isOn(current, each));
        if (otherCamera) disposeOn(current, otherCamera);
        if (otherCamera || current === effect) kind.setCurrent(null);
        for (const each of cameras) kind.byCamera.delete(each);
      }
      made.clear();
      restoreImageProcessing();
    },
  };
}

/** A post-process has to be told its camera. */
const disposeOn = (effect: Effect, camera: Camera) =>
  effect.cameras ? effect.dispose() : (effect as PostProcess).dispose(camera);

const isOn = (effect: Effect, camera: Camera) => effect.cameras?.includes(camera) ?? effect.getCamera?.() === camera;

/** The default pipeline writes the file's exposure, tone mapping and the like to the host. Returns the undoing. */
function saveImageProcessing({ imageProcessingConfiguration: configuration }: Scene): () => void {
  const { colorGradingTexture, colorCurves, vignetteColor } = configuration;
  const saved = withValues(configuration, { colorGradingTexture: null }, () => configuration.serialize() as Data);
  const curves = colorCurves?.clone() ?? null;
  // The pipelines themselves set and unset `applyByPostProcess`.
  const values = Object.entries(saved).filter(
    ([key, value]) => value !== Object(value) && !/applyByPostProcess|^tags$/.test(key),
  );
  return () => {
    if (configuration.colorGradingTexture !== colorGradingTexture) configuration.colorGradingTexture?.dispose();
    for (const [key, value] of values) Reflect.set(configuration, key.replace(/^_/, ""), value);
    Object.assign(configuration, { colorGradingTexture, colorCurves: curves, vignetteColor });
  };
}
