import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import { containerOf, setContainerOf } from "../babylon/containers.js";
import { LIST_NAMES, removeAll } from "../babylon/host-lists.js";
import { kindOf, RESOURCES } from "../kinds/all-kinds.js";
import { MadeObjects } from "../ownership/made-objects.js";
import { isCollection, type Ownable } from "../ownership/ownable.js";
import { type Owner, ownerOf, ownersOf } from "../ownership/owner.js";
import { attachmentsOf, resourcesOf, resourcesOfObject } from "./belongings.js";
import { contentOf, contentsOf, type ListedContent } from "./listed-content.js";

interface TransferOptions {
  /** Instances that move as a whole. They keep their own objects, and their count on their prefab. */
  readonly wholeInstances?: readonly (Owner & { readonly prefab: Owner })[];
  readonly leavesAttachments?: boolean;
}

/**
 * Makes a content the owner of these nodes, their levels of detail and their attachments, and one of the owners of
 * their resources. What the application made and gave to nobody stays the application's, apart from the nodes.
 */
export function transferNodes(chosen: readonly Node[], to: ListedContent, options: TransferOptions = {}): void {
  const { host } = to;
  const { wholeInstances = [], leavesAttachments } = options;
  const levelsOfDetail = chosen.flatMap((node) => (node as Mesh).getLODLevels?.() ?? []);
  const nodes = [...new Set([...chosen, ...levelsOfDetail.flatMap(({ mesh }) => mesh ?? [])])];
  const candidates = [...contentsOf(host)].flatMap((content) => content.unlistedObjects);
  const isAtDestination = (node: Node) => ownerOf(node)?.outermost === to.outermost;
  const attachments = leavesAttachments ? [] : attachmentsOf(host, nodes, candidates, isAtDestination);
  const resources = [...resourcesOf(host, nodes, attachments, candidates), ...resourcesOfParts(nodes, candidates)];
  takeFromCollections(to, new Set([...nodes, ...attachments, ...resources]));

  const isOfInstance = (thing: object) => wholeInstances.some((instance) => instance === ownerOf(thing));
  const isOfPrefab = (thing: object) => wholeInstances.some(({ prefab }) => prefab === ownerOf(thing));
  const looseNodes = nodes.filter((node) => !isOfInstance(node));
  const usedByLooseNodes = new Set(wholeInstances.length > 0 ? resourcesOf(host, looseNodes, [], []) : []);
  for (const resource of resources) {
    const comesWithInstance = isOfInstance(resource) || (isOfPrefab(resource) && !usedByLooseNodes.has(resource));
    if (!comesWithInstance) shareResource(resource, to);
  }
  const ownedAttachments = attachments.filter((thing) => ownerOf(thing) && !isOfInstance(thing));
  giveObjects(looseNodes, ownedAttachments, to);
  // A scene that was told to own a node of an instance would still dispose it.
  for (const content of contentsOf(host)) for (const node of nodes.filter(isOfInstance)) content.disown(node);
}

/** What the parts on these nodes say that they need, with what that is made of. */
function resourcesOfParts(nodes: readonly Node[], candidates: readonly object[]): object[] {
  const moving = new Set<unknown>(nodes);
  const parts = [...new Set(nodes.flatMap(ownersOf))].flatMap((owner) => [...owner.parts]);
  const named = parts.filter(({ subject }) => moving.has(subject)).flatMap((part) => part.resources?.() ?? []);
  return named.flatMap((thing) =>
    // A container ends with the content that has taken it over.
    isCollection(thing) ? (ownerOf(thing) ?? thing) : [thing, ...resourcesOfObject(thing, candidates)],
  );
}

/** Takes objects from every owner that would end them, with the parts that act on them. */
function giveObjects(nodes: readonly Node[], attachments: readonly object[], to: ListedContent): void {
  const contents = [...contentsOf(to.host)];
  const objects = new Set([...nodes, ...attachments]);
  const formerOwners = [...new Set<Owner>([...contents, ...[...objects].flatMap(ownersOf)])];
  for (const thing of attachments as Ownable[]) {
    const disowning = formerOwners.filter((owner) => owner.disown(thing));
    if (disowning.length > 0) to.own(thing);
  }
  const endingDescendants = nodes.filter((node) => formerOwners.some((owner) => owner.endsDescendantsOf(node)));
  for (const owner of formerOwners) for (const node of nodes) owner.disown(node);
  for (const content of contents) if (content !== to) content.handOverListed(objects, to);
  to.listNodes(nodes);
  for (const node of endingDescendants) to.own(node);
  for (const owner of formerOwners) if (owner !== to) owner.handOverParts(objects, to);
}

const uses = new WeakMap<object, Ownable>();

/** What a scene has made ends when nothing uses it, and not with any one owner. Whoever owns this is one of its users. */
function useOf(resource: object): Ownable {
  const use = uses.get(resource) ?? { resource, dispose() {} };
  uses.set(resource, use);
  return use;
}

/** Makes a content one of the owners of a resource that has any. */
export function shareResource(resource: object, to: ListedContent): void {
  const owners = ownersOf(resource);
  if (owners.length === 0 || owners.includes(to)) return;
  if (owners[0] instanceof MadeObjects && RESOURCES.includes(kindOf(resource)!)) return to.ownTogether(useOf(resource));
  if (!contentOf(containerOf(resource))?.shareListed(resource, to)) to.ownTogether(resource as Ownable);
}

/** A Babylon container that was given to `own` would dispose all that it lists. Its scene now owns these one by one. */
function takeFromCollections({ host }: ListedContent, objects: ReadonlySet<object>): void {
  const isForeign = (collection: object) => !contentOf(collection as AssetContainer);
  for (const content of contentsOf(host)) {
    for (const collection of [...content.things].filter(isCollection).filter(isForeign)) {
      for (const name of [...LIST_NAMES, "rootNodes"]) {
        const list = (Reflect.get(collection, name) ?? []) as Ownable[];
        for (const item of list.filter((each) => objects.has(each))) {
          setContainerOf(item, null);
          content.own(item);
        }
        removeAll(list, objects);
      }
    }
  }
}
