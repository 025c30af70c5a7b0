import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";

export const isBeingRemoved = (observer: Observer<Scene>): boolean => observer._willBeUnregistered;

/** Babylon keeps no reference to these observers, so only the names in their code, which minifiers keep, tell them. */
const OBSERVER_PURPOSES = {
  /** Serves a texture, shader or octree that Babylon makes once for the host. */
  host: /onContextRestoredObservable\.remove|\.isRGBD|_edgeRenderLineShader|_meshUVSpaceRenderer|selectionOctree[^]*\.(dynamicContent\.indexOf|addMesh)\(|_ltcTextures/,
  /** Runs an observable's coroutines. */
  coroutines: /(\.shift\(\)[^]*){3}/,
  /** Disposes an `AssetContainer`. */
  container: /_wasAddedToScene/,
  /** Keeps an image processing post-process up to date. */
  "image processing": /_updateParameters/,
};

export function observerServes(observer: { callback: unknown }, purpose: keyof typeof OBSERVER_PURPOSES): boolean {
  return OBSERVER_PURPOSES[purpose].test(String(observer.callback));
}
