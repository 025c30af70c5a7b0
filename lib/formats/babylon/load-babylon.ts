import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { throwIfAborted } from "../../common/abort.js";
import type { ContentLoad } from "../content-load.js";
import { SceneContent } from "../../content/scene-content.js";
import { buildActionsAsync } from "./features/actions.js";
import { buildAnimationsAsync } from "./build-animations.js";
import { prepareEffects, prepareProbes } from "./features/effects.js";
import { buildEnvironmentAsync } from "./build-environment.js";
import { buildMaterialsAsync } from "./build-materials.js";
import { buildNodesAsync } from "./build-nodes.js";
import { buildPhysicsAsync } from "./features/impostors.js";
import { prepareSounds } from "./features/sounds.js";
import { prepareVideoAsync } from "./features/videos.js";
import { findFileUses, type FileUse } from "./file-references.js";
import { importModulesAsync } from "./import-modules.js";
import { linkNodesAsync } from "./link-nodes.js";
import { PendingTextures } from "./pending-textures.js";
import { readDocumentAsync } from "./read-document.js";
import { readSettings } from "./read-settings.js";
import { SceneBuild } from "./scene-build.js";
import { mergeSideFileAsync } from "./side-files.js";

/**
 * Builds a .babylon file with Babylon's parsers for single objects, and does the linking itself. Babylon's loader
 * for whole files works in one block, links against the whole host, and reports success after a failure.
 */
export async function loadBabylonAsync(load: ContentLoad): Promise<SceneContent> {
  const { host } = load;
  const document = await readDocumentAsync(load);

  const uses = findFileUses(document);
  const usesOf = (kind: FileUse["kind"]) => uses.filter((use) => use.kind === kind);
  const sideFiles = load.alongside(Promise.all(usesOf("geometry").map((use) => mergeSideFileAsync(use, load))));
  const textures = new PendingTextures(uses, load);
  const videos = load.alongside(Promise.all(usesOf("video").map((use) => prepareVideoAsync(use, load))));
  const buildSounds = prepareSounds(usesOf("sound"), load);
  load.source.seal();

  throwIfAborted(load.signal);
  const content = load.own(SceneContent.empty(host));
  const build = new SceneBuild(document, content, load, textures);
  const buildProbes = prepareProbes(build);
  const buildEffects = prepareEffects(build);
  content.settings = readSettings(document, (message) => load.warn(message));
  if (!!document.useRightHandedSystem !== host.useRightHandedSystem) {
    const wanted = !host.useRightHandedSystem;
    load.warn(
      `it is ${wanted ? "right" : "left"}-handed, so it shows mirrored. Set scene.useRightHandedSystem = ${wanted}.`,
    );
  }

  const finishVideos = await videos;
  await importModulesAsync(document, load);
  await buildProbes();
  await buildEnvironmentAsync(build);
  await buildMaterialsAsync(build);
  await sideFiles;
  const built = await buildNodesAsync(build);
  await linkNodesAsync(built, build);
  const [camera] = build.index.all<Camera>("camera", document.activeCameraID ?? document.activeCamera);
  content.camera = camera ?? content.container.cameras[0] ?? null;
  await buildAnimationsAsync(built, build);
  await buildEffects();
  await buildPhysicsAsync(built, build);
  attachProbes(build);
  content.container.rootNodes = content.container
    .getNodes()
    .filter((node) => !node.parent && node.getClassName() !== "Bone");
  load.report("build", 1);

  await Promise.all(finishVideos.map((finish) => finish(content)));
  await load.compileAsync(content, textures.whenAllAsync());
  if (content.environment && textures.isEmpty(content.environment)) content.environment = null;
  // The shaders were chosen on a guess about those textures. It is nearly always right, and then this finds them made.
  if (textures.mayChangeShaders) await load.compileAsync(content);
  nameSubEmitterTextures(content);
  await buildSounds(build);
  await buildActionsAsync(built, build);
  return content;
}

/** Babylon looks for a probe's mesh before any mesh is built. */
function attachProbes({ document, container, index }: SceneBuild): void {
  for (const { name, _attachedMesh: meshId } of document.reflectionProbes) {
    const [mesh] = index.all<AbstractMesh>("mesh", meshId);
    if (meshId && mesh) container.reflectionProbes.find((probe) => probe.name === name)?.attachToMesh(mesh);
  }
}

/** Each burst of a sub-emitter loads its texture anew, by name. Under this name it finds the one on the GPU. */
function nameSubEmitterTextures({ container }: SceneContent): void {
  for (const emitter of (container.particleSystems as ParticleSystem[]).flatMap(
    (system) => system.subEmitters?.flat() ?? [],
  )) {
    const texture = ("particleSystem" in emitter ? emitter.particleSystem : emitter).particleTexture;
    if (texture) texture.name = texture.getInternalTexture()?.url ?? texture.name;
  }
}
