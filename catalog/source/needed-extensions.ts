import {
  childOf,
  enabledScriptsOf,
  hasEffects,
  morphTargetsIn,
  scriptOwnersIn,
} from "../../lib/extensions/editor/files.js";
import { nodesIn, type BabylonDocument } from "../../lib/formats/babylon/document.js";

/** An extension without which a scene loses some of its content. */
export interface NeededExtension {
  readonly extension: "havok" | "editor";
  /** What would be lost, such as "bodies". */
  readonly contents: readonly string[];
}

export function extensionsNeededBy(document: BabylonDocument): NeededExtension[] {
  const metadata = childOf(document, "metadata");
  // In a file that is not the Editor's, the scripts of nodes are for the manager's updater.
  const scriptOwners = Array.isArray(metadata.rendering) ? scriptOwnersIn(document) : [document];
  return [
    ...neededFor("havok", {
      bodies: nodesIn(document).some((node) => childOf(node, "metadata").physicsAggregate),
      gravity: document.physicsEngine === "HavokPlugin" && !!(metadata.physicsGravity ?? document.physicsGravity),
    }),
    ...neededFor("editor", {
      scripts: scriptOwners.some((owner) => enabledScriptsOf(owner).length > 0),
      effects: hasEffects(document),
      sprites: document.transformNodes.some((node) => node.isSpriteManager || node.isSpriteMap),
      "node particles": document.meshes.some((mesh) => mesh.isNodeParticleSystemMesh),
      "morph targets": morphTargetsIn(document).length > 0,
    }),
  ];
}

function neededFor(extension: NeededExtension["extension"], has: Record<string, boolean>): NeededExtension[] {
  const contents = Object.keys(has).filter((kind) => has[kind]);
  return contents.length > 0 ? [{ extension, contents }] : [];
}
