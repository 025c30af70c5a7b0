import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { notifySafely } from "../../common/notify.js";
import { announcementsOf } from "../babylon/host-lists.js";
import { problemListenerOf } from "./host-state.js";

/**
 * Runs Babylon code that adds to the host or takes from it. A listener on the host that throws would end that code
 * half way, so here it is reported and the code goes on.
 */
export function guardHostListeners(host: Scene, work: () => void): void {
  const report = (error: unknown) => problemListenerOf(host).report(error);
  const guarded = announcementsOf(host)
    .map((key) => Reflect.get(host, key) as Observable<unknown>)
    .filter((observable) => observable.observers.length > 0 && !Object.hasOwn(observable, "notifyObservers"));
  for (const observable of guarded) {
    observable.notifyObservers = (value) => {
      notifySafely(observable, value, report);
      return true;
    };
  }
  try {
    work();
  } finally {
    for (const observable of guarded) Reflect.deleteProperty(observable, "notifyObservers");
  }
}
