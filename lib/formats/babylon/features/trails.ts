import type { TrailMesh } from "@babylonjs/core/Meshes/trailMesh.js";
import { whenCopied } from "../../copy-hooks.js";
import type { Cue } from "../../../content/scene-content.js";
import type { BabylonDocument, Parsed } from "../document.js";

/** Babylon would start each trail as it is made, and never stops one. */
export function holdTrailsBack({ meshes }: BabylonDocument): void {
  for (const mesh of meshes) {
    if (mesh.type === "TrailMesh") Object.assign(mesh, { startsOnEntry: mesh._autoStart ?? true, _autoStart: false });
  }
}

export function trailCue(trail: TrailMesh, { startsOnEntry }: Parsed): Cue {
  const stopAtEnd = (each: TrailMesh) => each.onDisposeObservable.addOnce(() => each.stop());
  stopAtEnd(trail);
  whenCopied(trail, stopAtEnd);
  return { subject: trail, start: () => startsOnEntry && trail.start(), stop: () => trail.stop() };
}
