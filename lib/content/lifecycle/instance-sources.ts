import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { detach } from "../kinds/hierarchy.js";
import { ownerOf } from "../ownership/claims.js";
import type { Owner } from "../ownership/owner.js";
import { contentsOf } from "./host-contents.js";
import { transferNodes } from "./transfer-nodes.js";

/**
 * Babylon draws an instanced mesh through its source, and disposes it with its source. So a source that is about to end
 * goes to a content that has one of its instances. It is hidden there, and takes nothing along that runs.
 */
export function handOverInstanceSources(owner: Owner, ending: readonly Node[]): void {
  const sources = (ending as readonly Mesh[]).filter((mesh) => mesh.hasInstances);
  if (sources.length === 0) return;
  const others = [...contentsOf(owner.host)].filter((other) => other !== owner && other.isEntered && !other.hasEnded);
  for (const mesh of sources) {
    const heir = others.find((other) => mesh.instances.some((instance) => ownerOf(instance) === other));
    if (!heir) continue;
    mesh.isVisible = mesh.checkCollisions = false;
    mesh.physicsBody?.dispose();
    if (mesh.parent && ownerOf(mesh.parent) !== heir) detach(mesh);
    transferNodes([mesh], heir, { leavesAttachments: true });
  }
}
