import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { detach, withDescendants } from "../kinds/hierarchy.js";
import { MadeObjects } from "../ownership/made-objects.js";
import { nodesEndedBy } from "../ownership/ownable.js";
import { type Owner, ownerOf } from "../ownership/owner.js";
import { ListedContent } from "./listed-content.js";
import { transferNodes } from "./transfer-nodes.js";

/**
 * Babylon draws an instanced mesh through its source, and disposes it with its source. So a source that is about to end
 * goes to a content that has one of its instances. It is hidden there, and takes nothing along that runs.
 */
export function handOverInstanceSources(owner: Owner, ending: readonly Node[]): void {
  for (const mesh of (ending as readonly Mesh[]).filter((node) => node.hasInstances)) {
    const heir = mesh.instances.map((instance) => heirThrough(instance, owner)).find(Boolean);
    if (!heir) continue;
    mesh.isVisible = mesh.checkCollisions = false;
    mesh.physicsBody?.dispose();
    if (mesh.parent && ownerOf(mesh.parent) !== heir) detach(mesh);
    transferNodes([mesh], heir, { leavesAttachments: true });
  }
}

/** The same for the nodes that an owner was given. */
export function handOverOwnedSources(owner: Owner): void {
  const nodes = [...owner.things].flatMap(nodesEndedBy);
  handOverInstanceSources(
    owner,
    nodes.flatMap((node) => (owner.endsDescendantsOf(node) ? withDescendants(node) : node)),
  );
}

/** The content that has this instance, if that stays. */
function heirThrough(instance: Node, leaving: Owner): ListedContent | undefined {
  const owner = ownerOf(instance);
  const heir = owner instanceof MadeObjects && owner.outermost !== leaving.outermost ? owner.outermost : owner;
  return heir instanceof ListedContent && heir !== leaving && heir.isEntered && !heir.hasEnded ? heir : undefined;
}
