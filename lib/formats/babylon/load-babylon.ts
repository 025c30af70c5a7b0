import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Node } from "@babylonjs/core/node.js";
import { throwIfAborted } from "../../common/abort.js";
import { texturesHeldBy } from "../../content/babylon/host-lists.js";
import { isBone } from "../../content/kinds/hierarchy.js";
import { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { ContentLoad } from "../content-load.js";
import { prepareExtensionsAsync } from "../extensions/run-extensions.js";
import { prefetchModulesAsync } from "../modules/prefetch-modules.js";
import { buildAnimationsAsync } from "./build-animations.js";
import { buildEnvironmentAsync } from "./build-environment.js";
import { buildMaterialsAsync } from "./build-materials.js";
import { buildNodesAsync } from "./build-nodes.js";
import { objectsIn } from "./document.js";
import { FEATURES } from "./features/index.js";
import { findFileUses } from "./file-references.js";
import { importModulesAsync } from "./import-modules.js";
import { linkNodesAsync } from "./link-nodes.js";
import { modulesOfTextures } from "./modules-of-document.js";
import { readDocumentAsync } from "./read-document.js";
import { readSettings } from "./read-settings.js";
import { SceneBuild } from "./scene-build.js";
import { mergeSideFileAsync } from "./side-files.js";

/**
 * Builds a .babylon file with Babylon's parsers for single objects, and does the linking itself. Babylon's loader
 * for whole files works in one block, links against the whole host, and reports success after a failure.
 */
export async function loadBabylonAsync(load: ContentLoad): Promise<SceneContent> {
  const document = await readDocumentAsync(load);
  throwIfAborted(load.signal);
  const content = load.own(SceneContent.empty(load.host));
  const { container } = content;

  const extensions = load.alongside(prepareExtensionsAsync(load, "babylon", document));

  // Every other file and module is requested here, before anything is built.
  const uses = findFileUses(document);
  if (!load.main.isBuilt) void prefetchModulesAsync(modulesOfTextures(uses), load.host);
  const geometryUses = uses.filter(({ kind }) => kind === "geometry");
  const sideFiles = load.alongside(Promise.all(geometryUses.map((use) => mergeSideFileAsync(use, load))));
  const build = new SceneBuild(document, content, load, uses);
  const features = FEATURES.flatMap((feature) => feature(build) ?? []);
  const modules = load.alongside(importModulesAsync(document, load));
  void extensions.then(
    () => load.source.seal(),
    () => {},
  );
  content.settings = readSettings(document, (message) => load.warn(message, { isAdvice: !load.isScene }));
  warnOfOtherHandedness(build);
  warnOfDiffusionProfiles(build);

  const [extendAsync] = await Promise.all([extensions, modules]);
  for (const feature of features) await feature.beforeMaterials?.();
  await buildEnvironmentAsync(build);
  await buildMaterialsAsync(build);
  await sideFiles;
  const built = await buildNodesAsync(build);
  await linkNodesAsync(built, build);
  await build.runPostponedAsync();
  const [camera] = build.index.all<Camera>("camera", document.activeCameraID ?? document.activeCamera);
  content.camera = camera ?? container.cameras[0] ?? null;
  await buildAnimationsAsync(built, build);
  for (const feature of features) await feature.afterNodes?.(built);
  await build.runPostponedAsync();
  await extendAsync(content, () =>
    built.flatMap(({ object, parsed }) =>
      object instanceof Node && !isBone(object) ? { node: object, source: parsed } : [],
    ),
  );
  container.rootNodes = container.getNodes().filter((node) => !node.parent && !isBone(node));
  load.report("build", 1);

  const { textures } = build;
  await load.compileAsync(content, textures.whenAllAsync());
  if (content.environment && textures.isEmpty(content.environment)) content.environment = null;
  // The shaders were chosen on a guess about those textures. It is nearly always right, and then this finds them made.
  // A spot light has its projected image in the shaders only once that has arrived.
  if (textures.mayChangeShaders || texturesHeldBy(container.lights).length > 0) await load.compileAsync(content);
  for (const feature of features) await feature.afterShaders?.(built);
  return content;
}

function warnOfOtherHandedness({ document, host, load }: SceneBuild): void {
  const isRightHanded = !!document.useRightHandedSystem;
  if (isRightHanded === host.useRightHandedSystem) return;
  const hand = isRightHanded ? "right" : "left";
  load.warnOfMissing(`it is ${hand}-handed, so it shows mirrored. Set scene.useRightHandedSystem = ${isRightHanded}.`);
}

/** They configure the host's pre-pass renderer, which is the application's. */
function warnOfDiffusionProfiles({ document, host, load }: SceneBuild): void {
  const { length } = objectsIn(document.ssDiffusionProfileColors);
  if (length === 0 || load.isHeadless || host.subSurfaceConfiguration) return;
  const problem = "its subsurface scattering is left out. Call scene.enableSubSurfaceForPrePass, and add its profiles.";
  load.warnOfMissing(problem, { isAdvice: true });
}
