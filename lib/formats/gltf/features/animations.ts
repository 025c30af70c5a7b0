import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import type { ScenePart } from "../../../content/ownership/scene-part.js";
import { usesExtension } from "../gltf-file.js";
import type { GltfFeature } from "./feature.js";

/** The first animation plays by itself, unless the file has a graph to play its animations. */
export const animations: GltfFeature = ({ json }) => ({
  afterAdoption(content) {
    const [first] = content.container.animationGroups;
    if (first?.targetedAnimations.length && !usesExtension(json, "KHR_interactivity")) content.addPart(loopPart(first));
  },
});

function loopPart(group: AnimationGroup): ScenePart {
  return {
    subject: group,
    start: () => void group.start(true),
    copyFor: (copy) => loopPart(copy as AnimationGroup),
  };
}
