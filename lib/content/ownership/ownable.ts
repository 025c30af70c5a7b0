import { Observer } from "@babylonjs/core/Misc/observable.js";
import { AssetContainer, InstantiatedEntries } from "@babylonjs/core/assetContainer.js";
import { Node } from "@babylonjs/core/node.js";
import { isAnimatable, stopQuietly } from "../kinds/animations.js";
import { removeObserver } from "../kinds/observers.js";

/** What a scene can own: a Babylon object, an Addressables handle, an observer, or a function to call. */
export type Ownable = { dispose(): unknown } | { release(): unknown } | { remove(): unknown } | (() => unknown);

/** The call that ends a thing, or nothing if it is not ownable. */
export function endingOf(thing: unknown): (() => unknown) | undefined {
  if (typeof thing === "function") return thing as () => unknown;
  if (thing instanceof Observer) return () => removeObserver(thing as Observer<unknown>);
  if (isAnimatable(thing)) return () => stopQuietly(thing);
  const { dispose, release, remove } = Object(thing) as Record<string, unknown>;
  const method = [dispose, release, remove].find((each): each is () => unknown => typeof each === "function");
  return method && (() => method.call(thing));
}

/** Whether this is one of Babylon's collections, whose `dispose` ends all that they list. */
export function isCollection(thing: unknown): thing is AssetContainer | InstantiatedEntries {
  return thing instanceof AssetContainer || thing instanceof InstantiatedEntries;
}

/** The nodes that Babylon disposes, each with its descendants, when this thing ends. */
export function nodesEndedBy(thing: unknown): Node[] {
  if (thing instanceof AssetContainer) return thing.getNodes();
  if (thing instanceof InstantiatedEntries) return thing.rootNodes;
  return thing instanceof Node ? [thing] : [];
}
