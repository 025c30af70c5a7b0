import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";

interface Contained {
  _parentContainer?: unknown;
}

/** The container from whose lists an object takes itself when it is disposed. */
export const containerOf = (object: object): AssetContainer | null =>
  ((object as Contained)._parentContainer as AssetContainer | undefined) ?? null;

export function setContainerOf(object: object, container: AssetContainer | null): void {
  (object as Contained)._parentContainer = container;
}

export const contextObserverOf = (container: AssetContainer): Observer<unknown> | null =>
  (container as unknown as { _onContextRestoredObserver: Observer<unknown> | null })._onContextRestoredObserver;

/** A container restores its own buffers after a lost context. While the host does that too, it would leak a set. */
export function restoreContextOnlyWhen(container: AssetContainer, condition: () => boolean): void {
  const observer = contextObserverOf(container);
  if (!observer) return;
  const restore = observer.callback;
  observer.callback = (...event) => void (condition() && restore(...event));
}

/** The observer by which a container is disposed with its host. Older versions keep none: see container-observers.ts. */
export const keptDisposeObserverOf = (container: AssetContainer): Observer<Scene> | null | undefined =>
  (container as unknown as { _onSceneDisposedObserver?: Observer<Scene> | null })._onSceneDisposedObserver;

export const keepsDisposeObservers = (containerClass: typeof AssetContainer): boolean =>
  String(containerClass).includes("_onSceneDisposedObserver");
