import type { Observer } from "@babylonjs/core/Misc/observable.js";

export const isBeingRemoved = (observer: Pick<Observer<unknown>, "_willBeUnregistered">): boolean =>
  observer._willBeUnregistered;

/**
 * Babylon keeps no reference to these observers of a host's disposal and its image processing. Only the private names
 * in their code, which minifiers keep, tell them.
 */
const OBSERVER_PURPOSES = {
  /** Serves a texture or shader that Babylon makes once for the host. The first form is the whole of the BRDF texture's. */
  host: /^[^{]*\{\s*\w+\.getEngine\(\)\.onContextRestoredObservable\.remove\(\w+\)[\s;]*\}$|\._(edgeRenderLineShader|meshUVSpaceRenderer|ltcTextures)/,
  /** Disposes an `AssetContainer`. */
  container: /_wasAddedToScene/,
  /** Keeps an image processing post-process up to date. */
  "image processing": /_updateParameters/,
};

export function observerServes(observer: { callback: unknown }, purpose: keyof typeof OBSERVER_PURPOSES): boolean {
  return OBSERVER_PURPOSES[purpose].test(String(observer.callback));
}
