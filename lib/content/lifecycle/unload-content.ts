import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import { setContainerOf } from "../babylon/containers.js";
import { freeWireframeBuffer } from "../babylon/effects.js";
import {
  addToHost,
  HOST_LISTS,
  type HostListName,
  LIST_NAMES,
  type ListName,
  listOf,
  NODE_LISTS,
  removeFromHost,
} from "../babylon/host-lists.js";
import { dropLight, forgetGeometry, removeFromRootNodes } from "../babylon/meshes.js";
import { purgeFreedTextures, stopObservingImageProcessing } from "../babylon/textures.js";
import { childrenFirst, detach, detachOthers, isBone, removeFromRenderLists } from "../kinds/hierarchy.js";
import { dropClaim, ownerOf, ownersOf } from "../ownership/claims.js";
import { contentsOf } from "./host-contents.js";
import { handOverInstanceSources } from "./instance-sources.js";
import type { SceneContent } from "./scene-content.js";

const nodesOf = (container: AssetContainer) => NODE_LISTS.flatMap((name) => listOf(container, name)) as Node[];

/** Stops a content and takes it out of the host, without harm to what stays. */
export function takeOutOfHost(content: SceneContent): void {
  const { host, container } = content;
  handOverInstanceSources(content, container.meshes);
  const isLeaving = (item: object) => !ownersOf(item).some((owner) => owner !== content && owner.isInHost);
  const nodes = new Set(nodesOf(container));
  for (const bone of container.skeletons.filter(isLeaving).flatMap(({ bones }) => bones)) nodes.add(bone);

  content.stopParts("loaded");
  for (const group of container.animationGroups.filter(isLeaving)) group.stop(true);
  for (const animatable of host.animatables.filter(({ target }) => nodes.has(target as Node))) {
    animatable.stop(undefined, undefined, undefined, true);
  }

  detachOthers(nodes);
  for (const node of nodesOf(container)) {
    if (node.parent && !nodes.has(node.parent) && !isBone(node.parent)) detach(node);
    removeFromRootNodes(node);
  }
  for (const name of [...HOST_LISTS].reverse()) {
    if (name === "lights") for (const light of container.lights) host.meshes.forEach((mesh) => dropLight(mesh, light));
    content.runStep("leaving", () => removeFromHost(host, name, listOf(container, name).filter(isLeaving)));
  }
  // The last frame's lists would keep the meshes from being collected, and frozen ones would go on drawing them.
  host.freeActiveMeshes();
  host.freeRenderingGroups();
}

/** A body goes on colliding until it is disposed, so it cannot wait for the slices in which its node is freed. */
export function endBodies(content: SceneContent): void {
  const { transformNodes, meshes } = content.container;
  for (const { physicsBody } of [...transformNodes, ...meshes]) {
    if (physicsBody) content.runStep("leaving", () => physicsBody.dispose());
  }
}

interface Disposable {
  dispose?(doNotRecurse?: boolean): void;
}

/** These use nodes and textures, so they are freed before those. */
const FREED_FIRST: readonly ListName[] = ["sounds", "spriteManagers", "lensFlareSystems", "effectLayers", "layers"];

/** Disposed while it is not in the host's list, such a thing takes the last one there out, which is another scene's. */
const MUST_BE_LISTED: readonly ListName[] = ["spriteManagers", "lensFlareSystems", "layers"];

/** Empties one of a content's lists, and gives those of its objects that no other owner needs. */
function takeUnshared(content: SceneContent, name: ListName): object[] {
  return listOf(content.container, name)
    .splice(0)
    .filter((item) => {
      const isLast = dropClaim(item, content);
      const heir = isLast ? undefined : [...contentsOf(content.host)].find((other) => other === ownerOf(item));
      setContainerOf(item, heir?.container ?? null);
      return isLast;
    });
}

/** Frees what a content lists, an object at a step. */
export function* freeSteps(content: SceneContent): Generator<void> {
  const { host, container } = content;
  const lists = new Map(LIST_NAMES.map((name) => [name, takeUnshared(content, name)]));
  const take = (name: ListName) => lists.get(name)?.splice(0) ?? [];
  const free = (item: Disposable, doNotRecurse?: boolean) =>
    content.runStep("leaving", () => item.dispose?.(doNotRecurse));
  container.rootNodes.length = 0;

  removeFromRenderLists(host, new Set(lists.get("meshes")));
  for (const name of FREED_FIRST) {
    for (const item of take(name)) {
      if (MUST_BE_LISTED.includes(name)) addToHost(host, name as HostListName, [item]);
      yield free(item);
    }
  }
  for (const system of take("particleSystems")) {
    // False keeps its textures, which are freed with the rest unless another scene shares them.
    free(system, false);
    yield freeWireframeBuffer(system, host.getEngine());
  }
  for (const node of childrenFirst(NODE_LISTS.flatMap(take) as Node[])) {
    if (!node.isDisposed()) yield free(node, true);
  }
  for (const geometry of take("geometries") as Geometry[]) {
    // A clone that the application made still draws with it, and frees it when it goes.
    if (geometry.meshes.length > 0) addToHost(host, "geometries", [geometry]);
    else {
      if (!geometry.isDisposed()) yield free(geometry);
      forgetGeometry(host, geometry);
    }
  }
  lists.get("textures")?.forEach(stopObservingImageProcessing);
  for (const item of LIST_NAMES.flatMap(take)) yield free(item);
  purgeFreedTextures(host);
}
