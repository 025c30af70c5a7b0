import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { containerOf, setContainerOf } from "./babylon-internals.js";
import { LIST_NAMES, listOf, removeAll, type ListName } from "./host-lists.js";
import type { SceneContent } from "./scene-content.js";

const contents = new WeakMap<AssetContainer, SceneContent>();

/** Resources that a moved node has made part of several scenes. The last of them frees the resource. */
const sharers = new WeakMap<object, Set<SceneContent>>();

/** Makes a content the owner of all that its container lists. */
export function claim(content: SceneContent): void {
  const { container } = content;
  contents.set(container, content);
  for (const name of LIST_NAMES) for (const item of listOf(container, name)) setContainerOf(item, container);
}

export const disclaim = (content: SceneContent): void => void contents.delete(content.container);

export function ownerOf(item: object): SceneContent | null {
  const container = containerOf(item);
  return (container && contents.get(container)) ?? null;
}

/** Moves objects from whoever has them to another owner, with their cues. */
export function transfer(name: ListName, items: readonly object[], to: SceneContent): void {
  const moved = new Set(items.filter((item) => ownerOf(item) !== to));
  for (const from of new Set([...moved].map(ownerOf))) {
    if (!from) continue;
    removeAll(listOf(from.container, name), moved);
    removeAll(from.container.rootNodes, moved);
    const following = from.cues.filter((cue) => cue.subject && moved.has(cue.subject));
    removeAll(from.cues, new Set(following));
    to.cues = to.cues.concat(following);
    if (from.camera && moved.has(from.camera)) from.camera = null;
  }
  for (const item of moved) {
    listOf(to.container, name).push(item);
    setContainerOf(item, to.container);
  }
}

/** Lets one more content keep a resource alive. The application's own resources stay the application's. */
export function share(name: ListName, item: object, to: SceneContent): void {
  const owner = ownerOf(item);
  if (!owner) return;
  const holders = sharers.get(item) ?? new Set([owner]);
  if (holders.has(to)) return;
  sharers.set(item, holders.add(to));
  listOf(to.container, name).push(item);
}

export const isShownByAnother = (item: object, content: SceneContent): boolean =>
  [...(sharers.get(item) ?? [])].some((holder) => holder !== content && (holder.isEntered || holder.isCopied));

/** Ends a content's hold on an object. Returns whether that was the last. */
export function letGo(item: object, content: SceneContent): boolean {
  const holders = sharers.get(item);
  holders?.delete(content);
  const [heir] = holders ?? [];
  setContainerOf(item, heir?.container ?? null);
  return !heir;
}
