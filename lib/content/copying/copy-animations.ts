import type { Animation } from "@babylonjs/core/Animations/animation.js";
import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import { removeAll } from "../babylon/host-lists.js";
import type { Copies } from "./copies.js";
import { copyMetadata } from "./copy-values.js";

/** Blending and events are set on an animation, so each instance has its own. They share the keys. */
function copyAnimation(source: Animation, copies: Copies): Animation {
  if (copies.has(source)) return copies.of(source);
  const copy = source.clone();
  copy.setKeys(source.getKeys(), true);
  copy.setEasingFunction(source.getEasingFunction());
  return copies.note(source, copy);
}

export const copyAnimations = ({ animations }: { animations: readonly Animation[] }, copies: Copies): Animation[] =>
  animations.map((animation) => copyAnimation(animation, copies));

export function copyGroup(source: AnimationGroup, copies: Copies): AnimationGroup {
  const copy = source.clone(source.name, (target: unknown) => copies.of(target));
  const ofOmitted = copy.targetedAnimations.filter((_, at) =>
    copies.omitted.has(source.targetedAnimations[at]!.target),
  );
  removeAll(copy.targetedAnimations, new Set(ofOmitted));
  for (const targeted of copy.targetedAnimations) targeted.animation = copyAnimation(targeted.animation, copies);
  copyMetadata(source, copy);
  return copies.add(source, copy);
}
