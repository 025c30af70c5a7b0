import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { getDefaultRenderingPipeline } from "babylonjs-editor-tools";
import { applyRenderingConfigurations } from "babylonjs-editor-tools/loading/rendering";
import { applyRenderingConfigurationForCamera } from "babylonjs-editor-tools/rendering/tools";
import type { BuildContext, Ownable, BuildStep, SceneFileContext, ScenePart } from "../../index.js";
import { prepareColourTables, type ColourTables } from "./colour-tables.js";
import type { EditorSettings } from "./editor-file.js";
import { childOf, hasEffects, renderingIn, type Data } from "./files.js";
import { EFFECT_KINDS, type Effect, type EffectKind } from "./tools-internals.js";
import { withValues } from "./with-values.js";

export function prepareRendering(file: SceneFileContext, settings: EditorSettings): BuildStep {
  const rendering = renderingIn(file.document);
  const loadTablesAsync = prepareColourTables(file, settings);
  const isWanted = hasEffects(file.document);
  return async (build) => {
    const tables = await loadTablesAsync(build);
    if (isWanted && build.camera) build.addPart(effectsPart(rendering, tables, build.camera, build.container));
  };
}

function effectsPart(
  rendering: Data[],
  tables: ColourTables,
  camera: Camera,
  { cameras, meshes, scene: host }: BuildContext["container"],
): ScenePart {
  let restoreImageProcessing = () => {};
  const made = new Map<EffectKind, Effect | null>();
  return {
    runsWhile: "active",
    notCopiedAs: "its rendering effects",
    start(own) {
      restoreImageProcessing = saveImageProcessing(host, [...tables.values()]);
      // The package has one effect of each kind for the page, and would dispose those of a level that is still on show.
      for (const kind of EFFECT_KINDS) kind.setCurrent(null);
      const ownFirst = {
        activeCamera: camera,
        getCameraById: (id: string) => cameras.find((each) => each.id === id) ?? null,
        getMeshById: (id: string) => meshes.find((each) => each.id === id) ?? null,
      };
      const ownLeftOvers = watchLeftOvers(host);
      try {
        withValues(host, ownFirst, () => applyEffects(rendering, tables, camera));
      } finally {
        for (const kind of EFFECT_KINDS) made.set(kind, kind.current());
        ownLeftOvers(own);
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

function applyEffects(rendering: Data[], tables: ColourTables, camera: Camera): void {
  applyRenderingConfigurations(camera.getScene(), rendering);
  const pipeline = childOf(rendering.find(({ cameraId }) => cameraId === camera.id) ?? {}, "defaultRenderingPipeline");
  const table = tables.get(pipeline.colorGradingTexture);
  withValues(pipeline, table ? { colorGradingTexture: null } : {}, () =>
    applyRenderingConfigurationForCamera(camera, ""),
  );
  const imageProcessing = getDefaultRenderingPipeline()?.imageProcessing;
  if (table && imageProcessing) imageProcessing.colorGradingTexture = table;
}

/**
 * Babylon's image processing post-process never removes its observer, and a pipeline makes several as it is set up.
 * Its glow layer makes one more renderer than it frees. Call the result to own those that have appeared since.
 */
function watchLeftOvers(host: Scene): (own: (thing: Ownable) => void) => void {
  const { onUpdateParameters } = host.imageProcessingConfiguration;
  const before = new Set<unknown>([...onUpdateParameters.observers, ...host.objectRenderers]);
  const newIn = <T>(list: readonly T[]) => list.filter((each) => !before.has(each));
  return (own) => {
    for (const observer of newIn(onUpdateParameters.observers)) own(observer);
    for (const renderer of newIn(host.objectRenderers)) {
      own(() => host.objectRenderers.includes(renderer) && renderer.dispose());
    }
  };
}

/** A post-process has to be told its camera. */
const disposeOn = (effect: Effect, camera: Camera) =>
  effect.cameras ? effect.dispose() : (effect as PostProcess).dispose(camera);

const isOn = (effect: Effect, camera: Camera) => effect.cameras?.includes(camera) ?? effect.getCamera?.() === camera;

/** The default pipeline writes the file's exposure, tone mapping and the like to the host. Returns the undoing. */
function saveImageProcessing(
  { imageProcessingConfiguration: configuration }: Scene,
  ownTables: BaseTexture[],
): () => void {
  const { colorGradingTexture, colorCurves, vignetteColor } = configuration;
  const saved = withValues(configuration, { colorGradingTexture: null }, () => configuration.serialize() as Data);
  const curves = colorCurves?.clone() ?? null;
  // The pipelines themselves set and unset `applyByPostProcess`.
  const values = Object.entries(saved).filter(
    ([key, value]) => value !== Object(value) && !/applyByPostProcess|^tags$/.test(key),
  );
  return () => {
    const table = configuration.colorGradingTexture;
    if (table && table !== colorGradingTexture && !ownTables.includes(table)) table.dispose();
    for (const [key, value] of values) Reflect.set(configuration, key.replace(/^_/, ""), value);
    Object.assign(configuration, { colorGradingTexture, colorCurves: curves, vignetteColor });
  };
}
