// A container observes its host's disposal. Older versions of Babylon forget that observer, and so never remove it.
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { intercept } from "../../common/intercept.js";
import { contextObserverOf, keepsDisposeObservers, keptDisposeObserverOf } from "./containers.js";
import { observerServes } from "./observers.js";

const watched = new WeakSet<object>();
const byContextObserver = new WeakMap<object, Observer<Scene>>();

/** For the containers that are made for a host from now on, does what newer versions do by themselves. */
export function noteContainerObservers(host: Scene): void {
  if (watched.has(host)) return;
  watched.add(host);
  if (keepsDisposeObservers(AssetContainer)) return;
  removeInPairs(host.getEngine());
  intercept(host.onDisposeObservable, "add", (add, ...values) => {
    const observer = add(...values) as Observer<Scene> | null;
    if (observer && observerServes(observer, "container")) pairWithNextContextObserver(observer, host);
    return observer;
  });
}

/** The container's constructor adds this one next, and does keep it. */
function pairWithNextContextObserver(disposeObserver: Observer<Scene>, host: Scene): void {
  const undo = intercept(host.getEngine().onContextRestoredObservable, "add", (add, ...values) => {
    undo();
    const contextObserver = add(...values) as object;
    byContextObserver.set(contextObserver, disposeObserver);
    return contextObserver;
  });
}

function removeInPairs(engine: AbstractEngine): void {
  if (watched.has(engine)) return;
  watched.add(engine);
  intercept(engine.onContextRestoredObservable, "remove", (remove, contextObserver: object) => {
    byContextObserver.get(contextObserver)?.remove(true);
    return remove(contextObserver);
  });
}

/** The observer by which a container is disposed with its host. */
export function disposeObserverOf(container: AssetContainer): Observer<Scene> | undefined {
  return keptDisposeObserverOf(container) ?? byContextObserver.get(contextObserverOf(container)!);
}
