import type { BuildStep, SceneFileContext } from "../../index.js";
import type { EditorSettings } from "./editor-file.js";
import { childOf, objectsIn, sceneTexturesIn } from "./files.js";
import { mergeMorphTargetsAsync } from "./morph-targets.js";
import { prepareNodeParticles } from "./node-particles.js";
import { configureNodes } from "./nodes.js";
import { preferCopies, shrinkShadowMaps } from "./quality.js";
import { prepareRendering } from "./rendering.js";
import { ScriptAssets } from "./script-assets.js";
import { prepareScriptsAsync } from "./scripts.js";
import { prepareSpritesAsync } from "./sprites.js";

/**
 * Reads what a scene needs besides Babylon's own format.
 * @param outerAssets Given for a scene that is an asset of another's scripts. The two share their assets.
 */
export async function prepareSceneAsync(
  file: SceneFileContext,
  settings: EditorSettings,
  outerAssets?: ScriptAssets,
): Promise<BuildStep> {
  // All that changes what the loader requests comes before the first wait.
  preferCopies(file, sceneTexturesIn(file.document), settings.texturesQuality);
  shrinkShadowMaps(file.document, settings.shadowsQuality);
  warnOfNewerContent(file);
  const assets =
    outerAssets ?? new ScriptAssets(file, settings, (inner, shared) => prepareSceneAsync(inner, settings, shared));
  const particles = prepareNodeParticles(file);
  const rendering = outerAssets ? undefined : prepareRendering(file, settings);
  const [sprites, scripts] = await Promise.all([
    prepareSpritesAsync(file),
    prepareScriptsAsync(file, settings, assets, { isAsset: !!outerAssets }),
    mergeMorphTargetsAsync(file),
  ]);
  return async (build) => {
    await Promise.all([sprites(build), particles(build), rendering?.(build)]);
    configureNodes(build);
    await scripts(build);
  };
}

/** The Editor writes these for a version of its package that is newer than the one that this works with. */
function warnOfNewerContent({ document, warn }: SceneFileContext): void {
  const kinds = [
    objectsIn(document.transformNodes).some((node) => node.isSoundNode) && "sound nodes are silent",
    (childOf(document.metadata, "clusteredLight").lights as unknown[] | undefined)?.length &&
      "lights are not clustered",
  ];
  for (const kind of kinds) if (kind) warn(`its ${kind}, as under babylonjs-editor-tools 5.4.`, "MISSING_CAPABILITY");
}
