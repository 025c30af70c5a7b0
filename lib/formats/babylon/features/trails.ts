import type { TrailMesh } from "@babylonjs/core/Meshes/trailMesh.js";
import type { ScenePart } from "../../../content/ownership/scene-part.js";
import type { Feature } from "./feature.js";

/** Babylon would start each trail as it is made, and never stops one. */
export const trails: Feature = ({ document, content }) => {
  const startsByItself = new Map<object, boolean>();
  for (const parsed of document.meshes.filter(({ type }) => type === "TrailMesh")) {
    startsByItself.set(parsed, !!(parsed._autoStart ?? true));
    parsed._autoStart = false;
  }
  if (startsByItself.size === 0) return undefined;
  return {
    afterNodes(built) {
      for (const { parsed, object } of built) {
        const starts = startsByItself.get(parsed);
        if (starts !== undefined) content.addPart(trailPart(object as TrailMesh, starts));
      }
    },
  };
};

function trailPart(trail: TrailMesh, startsByItself: boolean): ScenePart {
  trail.onDisposeObservable.addOnce(() => trail.stop());
  return {
    subject: trail,
    start() {
      if (startsByItself) trail.start();
    },
    stop: () => trail.stop(),
    copyFor(copy) {
      // It was made before its node was placed.
      (copy as TrailMesh).reset();
      return trailPart(copy as TrailMesh, startsByItself);
    },
  };
}
