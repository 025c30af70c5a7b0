import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { messageOf } from "../common/errors.js";
import { attempt, notifySafely } from "../common/notify.js";

const ANNOUNCEMENTS = /^on(New|\w+Removed|ActiveCamera|Environment)/;

const log = (error: unknown) => Logger.Error(`Adding or removing part of a scene failed: ${messageOf(error)}`);

/**
 * Gives a function that runs Babylon code to its end, although the application's listeners on the host throw in the
 * middle of it. What is thrown is logged.
 */
export function guardHostListeners(host: Scene): (work: () => unknown) => void {
  const observables = Object.entries(host).flatMap(([key, value]) =>
    ANNOUNCEMENTS.test(key) ? (value as Observable<unknown>) : [],
  );
  return (work) => {
    const heard = observables.filter((each) => each.hasObservers() && !Object.hasOwn(each, "notifyObservers"));
    for (const each of heard) each.notifyObservers = (value) => (notifySafely(each, value, log), true);
    attempt(work, log);
    for (const each of heard) Reflect.deleteProperty(each, "notifyObservers");
  };
}
