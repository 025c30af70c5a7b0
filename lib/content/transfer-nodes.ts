import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { containerOf, setContainerOf } from "./babylon-internals.js";
import { belongingsOf } from "./belongings.js";
import { contentsOf } from "./host-contents.js";
import { LIST_NAMES, removeAll } from "./host-lists.js";
import { isCollection, type Ownable } from "./ownable.js";
import type { Owner } from "./owner.js";
import { ownerOf, ownersOf } from "./ownership.js";
import type { SceneContent } from "./scene-content.js";

/**
 * Makes a content the owner of these nodes, their levels of detail and their attachments, and one of the owners of
 * their resources. What the application made and gave to nobody stays the application's, apart from the nodes.
 * @param staying Owners that keep their objects, because they move as a whole.
 */
export function transferNodes(
  chosen: readonly Node[],
  to: SceneContent,
  staying: ReadonlySet<Owner> = new Set(),
): void {
  const levelsOfDetail = chosen.flatMap((node) => (node as Mesh).getLODLevels?.() ?? []);
  const nodes = [...new Set([...chosen, ...levelsOfDetail.flatMap(({ mesh }) => mesh ?? [])])];
  const contents = [...contentsOf(to.host)];
  const owners = new Set([...contents, ...nodes.flatMap(ownersOf)].filter((owner) => !staying.has(owner)));
  const candidates = contents.flatMap(({ things, container }) => [...things, ...(container.sounds ?? [])]);
  const { attachments, resources } = belongingsOf(to.host, nodes, candidates);

  const needed = new Set([...nodes, ...attachments, ...resources]);
  for (const content of contents) ownSeparately(content, needed);
  const leavesItsOwner = (thing: object) => !staying.has(ownerOf(thing)!);
  const movingNodes = nodes.filter(leavesItsOwner);
  const movingAttachments = [...attachments].filter((thing) => ownerOf(thing) && leavesItsOwner(thing));

  for (const resource of [...resources].filter(leavesItsOwner)) shareResource(resource, contents, to);
  for (const thing of movingAttachments as Ownable[]) {
    const formerOwners = [...owners].filter((owner) => owner.disown(thing));
    if (formerOwners.length > 0) to.own(thing);
  }
  for (const node of movingNodes) {
    const endsDescendants = [...owners].some((owner) => owner.endsDescendantsOf(node));
    for (const owner of owners) owner.disown(node);
    if (endsDescendants) to.own(node);
  }
  const moving = new Set([...movingNodes, ...movingAttachments]);
  for (const content of contents) if (content !== to) content.handOverListed(moving, to);
  to.listNodes(movingNodes);
  for (const owner of owners) if (owner !== to) owner.handOverParts(moving, to);
}

function shareResource(resource: object, contents: readonly SceneContent[], to: SceneContent): void {
  const owners = ownersOf(resource);
  if (owners.length === 0 || owners.includes(to)) return;
  const lister = contents.find(({ container }) => container === containerOf(resource));
  if (!lister?.shareListed(resource, to)) to.ownTogether(resource as Ownable);
}

/** A Babylon container that was given to `own` would dispose all that it lists. This takes some objects out of it. */
function ownSeparately(content: SceneContent, needed: ReadonlySet<object>): void {
  for (const collection of [...content.things].filter(isCollection)) {
    if (ownerOf(collection) !== content || [...contentsOf(content.host)].some((each) => each.container === collection))
      continue;
    for (const name of [...LIST_NAMES, "rootNodes"]) {
      const list = (Reflect.get(collection, name) ?? []) as Ownable[];
      for (const item of list.filter((each) => needed.has(each))) {
        setContainerOf(item, null);
        content.own(item);
      }
      removeAll(list, needed);
    }
  }
}
