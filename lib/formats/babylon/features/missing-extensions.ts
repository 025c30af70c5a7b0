// Content that only an extension, or a physics engine, can bring to life. Each lack gives one warning.
import type { JsonObject } from "../../../common/json.js";
import { physicsEngineFor } from "../../../content/babylon/host.js";
import { type BabylonDocument, nodesIn, objectsIn } from "../document.js";
import type { SceneBuild } from "../scene-build.js";
import type { Feature } from "./feature.js";

const adding = (name: string) => `${name}() from "babylon-addressables/${name}" to the extensions`;

const metadataOf = ({ metadata }: JsonObject) => Object(metadata) as JsonObject;

export const missingExtensions: Feature = (build) => {
  const { document, content, load } = build;
  const lost = load.hasExtension("editor") ? [] : contentOfEditor(document);
  const problem = `it loads without Babylon Editor's ${lost.join(", ")}. Add ${adding("editor")}.`;
  content.lacksEditor = lost.length > 0;
  if (content.lacksEditor) load.warn(problem, { code: "MISSING_IMPORT", isAdvice: true });
  return { afterNodes: () => warnOfPhysics(build) };
};

/** The scripts of nodes are not among these, since the manager's updater may have them. */
function contentOfEditor(document: BabylonDocument): string[] {
  const { scripts, rendering } = metadataOf(document);
  const targets = document.morphTargetManagers.flatMap((manager) => objectsIn(manager.targets));
  const has = {
    scripts: objectsIn(scripts).some(({ key, enabled }) => key && enabled),
    effects: objectsIn(rendering).some(({ cameraId, ...effects }) => cameraId && Object.values(effects).some(Boolean)),
    sprites: document.transformNodes.some((node) => node.isSpriteManager || node.isSpriteMap),
    "sound nodes": document.transformNodes.some((node) => node.isSoundNode),
    "node particles": document.meshes.some((mesh) => mesh.isNodeParticleSystemMesh),
    "morph targets": targets.some((target) => target.delayLoadingFile),
  };
  return Object.entries(has).flatMap(([kind, isThere]) => (isThere ? kind : []));
}

/** The Havok extension has taken the bodies that it builds out of the file. */
function warnOfPhysics({ document, host, load }: SceneBuild): void {
  const nodes = nodesIn(document);
  const hasImpostors = nodes.some((node) => node.physicsImpostor);
  const hasAggregates = nodes.some((node) => metadataOf(node).physicsAggregate);
  if (!hasImpostors && !hasAggregates && !document.physicsEnabled) return;
  const engine = physicsEngineFor(host);
  const hasHavok = load.hasExtension("havok");
  const isForHavok = hasAggregates || document.physicsEngine === "HavokPlugin";
  // A game without the extension may make its own bodies from the metadata, and enable physics for them in its setup.
  const isAdvice = !(hasHavok && hasAggregates) && !hasImpostors;
  if (!engine) {
    const more = isForHavok && !hasHavok ? `, and add ${adding("havok")}` : "";
    const problem = `it asks for physics, which the host does not have. Call scene.enablePhysics before loading it${more}.`;
    return load.warnOfMissing(problem, { isAdvice: isAdvice && !(document.physicsEnabled && load.isScene) });
  }
  if (engine.getPluginVersion() === 1) {
    const problem = "its bodies are left out, because they need version 2 of Babylon's physics.";
    if (hasAggregates) load.warnOfMissing(problem, { isAdvice: !hasHavok });
    return;
  }
  const gravity = metadataOf(document).physicsGravity ?? document.physicsGravity;
  const hasOtherGravity = isForHavok && Array.isArray(gravity) && gravity.join() !== engine.gravity.asArray().join();
  const lost = hasImpostors || hasAggregates ? "bodies" : hasOtherGravity && !hasHavok && "gravity";
  if (!lost) return;
  if (hasHavok) load.warnOfMissing("its bodies are left out. Call scene.enablePhysics before the load begins.");
  else load.warn(`it loads without its ${lost}. Add ${adding("havok")}.`, { code: "MISSING_IMPORT", isAdvice });
}
