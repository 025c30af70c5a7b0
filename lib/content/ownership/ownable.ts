import type { Animatable } from "@babylonjs/core/Animations/animatable.js";
import { Observer } from "@babylonjs/core/Misc/observable.js";
import { AssetContainer, InstantiatedEntries } from "@babylonjs/core/assetContainer.js";
import { Node } from "@babylonjs/core/node.js";

/** What a scene can own: a Babylon object, an Addressables handle, an observer, or a function to call. */
export type Ownable = { dispose(): unknown } | { release(): unknown } | { remove(): unknown } | (() => unknown);

const isAnimatable = (thing: unknown): thing is Animatable => "getRuntimeAnimationByTargetProperty" in Object(thing);

/** The call that ends a thing, or nothing if it is not ownable. */
export function endingOf(thing: unknown): (() => unknown) | undefined {
  if (typeof thing === "function") return thing as () => unknown;
  // Removed at once in the middle of a notification, an observer would make Babylon skip the next one.
  if (thing instanceof Observer) return () => thing.remove(true);
  // Its end callbacks would start the next animation, in a scene that is going.
  if (isAnimatable(thing)) return () => thing.stop(undefined, undefined, undefined, true);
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
