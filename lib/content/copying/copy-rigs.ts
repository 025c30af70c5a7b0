import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import type { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import { override } from "../../common/override.js";
import type { Copies } from "./copies.js";
import { copyAnimations } from "./copy-animations.js";
import { copyMetadata, copyPlainValues } from "./copy-values.js";

/** Its bones still follow the original's nodes, until `linkBones`. */
export function copySkeleton(source: Skeleton, copies: Copies): Skeleton {
  // Babylon would copy the animations key by key.
  const showAnimations = source.bones.map((bone) => override(bone, { animations: [] }));
  let copy: Skeleton;
  try {
    copy = copies.add(source, source.clone(source.name, source.id));
  } finally {
    for (const show of showAnimations) show();
  }
  copyPlainValues(source, copy);
  copyMetadata(source, copy);
  copy.dimensionsAtRest = source.dimensionsAtRest?.clone();
  source.bones.forEach((original, at) => {
    const bone = copies.note(original, copy.bones[at]!);
    Object.assign(bone, { id: original.id, length: original.length, animations: copyAnimations(original, copies) });
    copyMetadata(original, bone);
  });
  return copy;
}

export function linkBones(copy: Skeleton, copies: Copies): void {
  for (const bone of copy.bones) {
    const node = bone.getTransformNode();
    if (node) bone.linkTransformNode(copies.of(node));
  }
}

/** Meshes that share a manager share its copy. */
export function copyMorphTargets(source: MorphTargetManager, copies: Copies): MorphTargetManager {
  if (copies.has(source)) return copies.of(source);
  const copy = copies.add(source, source.clone());
  copyPlainValues(source, copy);
  copyMetadata(source, copy);
  for (let at = 0; at < copy.numTargets; at++) {
    const original = source.getTarget(at);
    Object.assign(copies.note(original, copy.getTarget(at)), {
      animations: copyAnimations(original, copies),
      morphTargetManager: copy,
    });
  }
  return copy;
}
