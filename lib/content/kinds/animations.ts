import type { AbstractActionManager } from "@babylonjs/core/Actions/abstractActionManager.js";
import type { Animatable } from "@babylonjs/core/Animations/animatable.js";
import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import { Observer } from "@babylonjs/core/Misc/observable.js";
import { FIELDS } from "../babylon/host.js";
import { addedToHost, defineKind, pushedToHost, watchPushes } from "./kind.js";
import { isTextureOrMaterial } from "./materials.js";

export const isAnimatable = (thing: unknown): thing is Animatable =>
  "getRuntimeAnimationByTargetProperty" in Object(thing);

/** Its end callbacks would start the next animation, in a scene that is going. */
export const stopQuietly = (animatable: Animatable): void => animatable.stop(undefined, undefined, undefined, true);

export const ANIMATABLES = defineKind<Animatable>({
  is: isAnimatable,
  list: (host) => host.animatables,
  watch: (host, note) => watchPushes(host, FIELDS.animatables, note),
  uses: () => [],
  holds: () => [],
  end: stopQuietly,
});

export const ANIMATION_GROUPS = addedToHost<AnimationGroup>("animationGroups", {
  is: (thing) => "targetedAnimations" in thing,
  uses: () => [],
  holds: (group) =>
    [...group.animatables, ...Object.values(group).filter((value) => value instanceof Observer)] as unknown[],
});

export const ACTION_MANAGERS = pushedToHost<AbstractActionManager>("actionManagers", {
  is: (thing) => "processTrigger" in thing,
  // Such as the material that an action assigns.
  uses: ({ actions }) => actions.map((action): unknown => Reflect.get(action, "value")).filter(isTextureOrMaterial),
});
