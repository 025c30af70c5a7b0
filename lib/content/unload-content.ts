import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { dropLight, forgetGeometry, purgeFreedTextures, removeFromRootNodes } from "./babylon-internals.js";
import { addToHost, LIST_NAMES, listOf, NODE_LISTS, removeAll, removeFromHost, type ListName } from "./host-lists.js";
import { detach, detachOthers, isBone, moveNodes } from "./move-node.js";
import { disclaim, isShownByAnother, letGo, ownerOf } from "./ownership.js";
import type { SceneContent } from "./scene-content.js";
import { guardHostListeners } from "./guard-host-listeners.js";

const nodesOf = (container: AssetContainer) => NODE_LISTS.flatMap((name) => listOf(container, name)) as Node[];

/** Silences a content and takes it out of the host, without harm to what stays. */
export function takeOutOfHost(content: SceneContent): void {
  const { host, container } = content;
  const guarded = guardHostListeners(host);
  handOverInstanceSources(content);
  const leaving = (name: ListName) => listOf(container, name).filter((item) => !isShownByAnother(item, content));
  const nodes = new Set(nodesOf(container));
  const skeletons = container.skeletons.filter((skeleton) => !isShownByAnother(skeleton, content));
  for (const bone of skeletons.flatMap((skeleton) => skeleton.bones)) nodes.add(bone);

  for (const cue of content.cues) guarded(() => cue.stop?.());
  for (const group of container.animationGroups) if (!isShownByAnother(group, content)) group.stop(true);
  for (const animatable of host.animatables.filter(({ target }) => nodes.has(target as Node))) {
    animatable.stop(undefined, undefined, undefined, true);
  }
  for (const sound of container.sounds ?? []) if (sound.isPlaying) guarded(() => sound.stop());

  detachOthers(nodes);
  for (const node of nodesOf(container)) {
    if (node.parent && !nodes.has(node.parent) && !isBone(node.parent)) detach(node);
    removeFromRootNodes(node);
  }
  for (const name of LIST_NAMES.toReversed()) {
    if (name === "lights") for (const light of container.lights) host.meshes.forEach((mesh) => dropLight(mesh, light));
    guarded(() => removeFromHost(host, name, leaving(name)));
  }
  // The last frame's lists would keep the meshes from being collected, and frozen ones would go on drawing them.
  host.freeActiveMeshes();
  host.freeRenderingGroups();
}

/** An instance draws through its source mesh, so a source goes, unseen, to a scene that has one of its instances. */
function handOverInstanceSources(content: SceneContent): void {
  for (const mesh of [...content.container.meshes]) {
    const heir = (mesh.hasInstances ? (mesh as Mesh).instances : [])
      .map(ownerOf)
      .find((owner) => owner !== content && owner?.isEntered);
    if (!heir) continue;
    mesh.isVisible = mesh.checkCollisions = false;
    moveNodes([mesh], heir);
  }
}

interface Disposable {
  dispose?(doNotRecurse?: boolean): void;
}

const USERS_FIRST: readonly ListName[] = ["sounds", "spriteManagers", "lensFlareSystems", "effectLayers", "layers"];

/** Frees what a content holds, an object at a step. */
export function* freeSteps(content: SceneContent): Generator<void> {
  const { host, container } = content;
  const taken = (name: ListName) =>
    listOf(container, name)
      .splice(0)
      .filter((item) => letGo(item, content));
  const lists = new Map(LIST_NAMES.map((name) => [name, taken(name)]));
  const freeing = (name: ListName) => lists.get(name)?.splice(0) ?? [];
  const guarded = guardHostListeners(host);
  const free = (item: Disposable, doNotRecurse?: boolean) => guarded(() => item.dispose?.(doNotRecurse));

  // A mirror or probe that stays would go on drawing these meshes, and keep them from being collected.
  const meshes = new Set(lists.get("meshes"));
  for (const { renderList } of host.textures as RenderTargetTexture[]) if (renderList) removeAll(renderList, meshes);
  for (const item of USERS_FIRST.flatMap(freeing)) yield free(item);
  // False keeps their textures, which are freed with the rest unless another scene shares them.
  for (const system of freeing("particleSystems")) yield free(system, false);
  for (const node of childrenFirst(NODE_LISTS.flatMap(freeing) as Node[])) {
    if (!node.isDisposed()) yield free(node, true);
  }
  for (const geometry of freeing("geometries") as Geometry[]) {
    // A clone that the application made still draws with it, and frees it when it goes.
    if (geometry.meshes.length > 0) addToHost(host, "geometries", [geometry]);
    else {
      if (!geometry.isDisposed()) yield free(geometry);
      forgetGeometry(host, geometry);
    }
  }
  for (const item of LIST_NAMES.flatMap(freeing)) yield free(item);

  purgeFreedTextures(host);
  container.rootNodes.length = content.cues.length = content.activeCues.length = 0;
  content.camera = content.environment = null;
  disclaim(content);
  AssetContainer.prototype.dispose.call(container);
  content.onDisposeObservable.notifyObservers();
  content.onDisposeObservable.clear();
}

/** A child that outlived its parent would become a root node of the host. */
function childrenFirst(nodes: readonly Node[]): Node[] {
  const depthOf = (node: Node): number => (node.parent ? depthOf(node.parent) + 1 : 0);
  const depths = new Map(nodes.map((node) => [node, depthOf(node)]));
  return nodes.toSorted((first, second) => depths.get(second)! - depths.get(first)!);
}
