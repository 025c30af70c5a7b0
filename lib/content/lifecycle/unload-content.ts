import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import { setContainerOf } from "../babylon/containers.js";
import {
  addToHost,
  HOST_LISTS,
  LIST_NAMES,
  type ListName,
  listOf,
  NODE_LISTS,
  removeFromHost,
} from "../babylon/host-lists.js";
import { freeActiveMeshes } from "../babylon/host.js";
import { dropLight, removeFromRootNodes } from "../babylon/meshes.js";
import { purgeFreedTextures } from "../babylon/textures.js";
import { kindInList } from "../kinds/all-kinds.js";
import { stopQuietly } from "../kinds/animations.js";
import { childrenFirst, detach, detachOthers, isBone, removeFromRenderLists } from "../kinds/hierarchy.js";
import type { Entry, Kind } from "../kinds/kind.js";
import { endThing } from "../ownership/borrowing.js";
import { dropClaim } from "../ownership/claims.js";
import { ownerOf, ownersOf } from "../ownership/owner.js";
import { handOverInstanceSources } from "./instance-sources.js";
import { ListedContent } from "./listed-content.js";

const nodesOf = (container: AssetContainer) => NODE_LISTS.flatMap((name) => listOf(container, name)) as Node[];

/** Stops a content and takes it out of the host, without harm to what stays. */
export function takeOutOfHost(content: ListedContent): void {
  const { host, container } = content;
  handOverInstanceSources(content, container.meshes);
  const isLeaving = (item: object) => !ownersOf(item).some((owner) => owner !== content && owner.isInHost);
  const nodes = new Set(nodesOf(container));
  for (const bone of container.skeletons.filter(isLeaving).flatMap(({ bones }) => bones)) nodes.add(bone);

  content.stopParts("loaded");
  for (const group of container.animationGroups.filter(isLeaving)) group.stop(true);
  for (const animatable of host.animatables.filter(({ target }) => nodes.has(target as Node))) stopQuietly(animatable);

  detachOthers(nodes);
  for (const node of nodesOf(container)) {
    if (node.parent && !nodes.has(node.parent) && !isBone(node.parent)) detach(node);
    removeFromRootNodes(node);
  }
  for (const name of [...HOST_LISTS].reverse()) {
    if (name === "lights") for (const light of container.lights) host.meshes.forEach((mesh) => dropLight(mesh, light));
    content.runStep("leaving", () => removeFromHost(host, name, listOf(container, name).filter(isLeaving)));
  }
  freeActiveMeshes(host);
}

/** A body goes on colliding until it is disposed, so it cannot wait for the slices in which its node is freed. */
export function endBodies(content: ListedContent): void {
  const { transformNodes, meshes } = content.container;
  for (const { physicsBody } of [...transformNodes, ...meshes]) {
    if (physicsBody) content.runStep("leaving", () => physicsBody.dispose());
  }
}

/** These use nodes and textures, so they are freed before those. */
const FREED_FIRST: readonly ListName[] = [
  "sounds",
  "spriteManagers",
  "lensFlareSystems",
  "effectLayers",
  "layers",
  "particleSystems",
];

/** Empties one of a content's lists, and gives those of its objects that no other owner needs. */
function takeUnshared(content: ListedContent, name: ListName): object[] {
  return listOf(content.container, name)
    .splice(0)
    .filter((item) => {
      const isLast = dropClaim(item, content);
      const heir = isLast ? undefined : ownerOf(item);
      setContainerOf(item, heir instanceof ListedContent ? heir.container : null);
      return isLast;
    });
}

/** Frees what a content lists, an object at a step. */
export function* freeSteps(content: ListedContent): Generator<void> {
  const { host, container } = content;
  const lists = new Map(LIST_NAMES.map((name) => [name, takeUnshared(content, name)]));
  const take = (name: ListName) =>
    lists
      .get(name)!
      .splice(0)
      .map((item): Entry => [item, kindInList(name)]);
  container.rootNodes.length = 0;

  removeFromRenderLists(host, new Set(lists.get("meshes")));
  for (const entry of FREED_FIRST.flatMap(take)) yield endThing(entry, content);
  const nodes = new Map(NODE_LISTS.flatMap(take) as [Node, Kind][]);
  for (const node of childrenFirst([...nodes.keys()]))
    if (!node.isDisposed()) yield endThing([node, nodes.get(node)!], content);
  for (const entry of take("geometries")) {
    // A clone that the application made still draws with it, and frees it when it goes.
    if ((entry[0] as Geometry).meshes.length > 0) addToHost(host, "geometries", [entry[0]]);
    else yield endThing(entry, content);
  }
  for (const entry of LIST_NAMES.flatMap(take)) yield endThing(entry, content);
  purgeFreedTextures(host);
}
