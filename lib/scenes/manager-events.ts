import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { isAbortError } from "../common/abort.js";
import { messageOf, type AddressablesError } from "../common/errors.js";
import { notifySafely } from "../common/notify.js";
import type { ILoadSceneInfo } from "./references/load-scene-info.js";
import type { ActiveSceneChange } from "./scene-manager.js";
import { withDefaultScene } from "./state/default-scene.js";
import type { LoadedScene } from "./state/loaded-scene.js";

/** The observables of one manager. A listener that throws is reported, and stops nothing. */
export class ManagerEvents {
  readonly loading = new Observable<ILoadSceneInfo>();
  readonly loaded = new Observable<LoadedScene>();
  readonly opened = new Observable<LoadedScene>();
  readonly shown = new Observable<LoadedScene>();
  readonly unloading = new Observable<LoadedScene>();
  readonly unloaded = new Observable<LoadedScene>();
  readonly activeChanged = new Observable<ActiveSceneChange>();
  readonly warning = new Observable<AddressablesError>();
  readonly error = new Observable<Error>();

  /** @param host Absent for the events of a `SceneSwitcher`, which has many. */
  constructor(private readonly host?: Scene) {}

  /** For a failure that no caller can be told of. */
  readonly report = (thrown: unknown): void => reportTo(this.error, thrown);

  readonly warn = (warning: AddressablesError): void => {
    Logger.Warn(warning.message);
    this.notify(this.warning, warning);
  };

  /** Passes on an error that another manager has reported. */
  notifyOfLoggedError(error: Error): void {
    notifySafely(this.error, error, log);
  }

  notify<Value>(observable: Observable<Value>, value: Value): void {
    withDefaultScene(this.host, () => notifySafely(observable, value, this.report));
  }

  clear(): void {
    const { loading, loaded, opened, shown, unloading, unloaded, activeChanged, warning, error } = this;
    for (const observable of [loading, loaded, opened, shown, unloading, unloaded, activeChanged, warning, error]) {
      observable.clear();
    }
  }
}

/** Gives a failure to the log and to a manager's `onErrorObservable`. Cancellation is no failure. */
export function reportTo(onErrorObservable: Observable<Error>, thrown: unknown): void {
  if (isAbortError(thrown)) return;
  const error = "message" in Object(thrown) ? thrown : new Error(messageOf(thrown), { cause: thrown });
  log(error);
  notifySafely(onErrorObservable, error as Error, log);
}

function log(error: unknown): void {
  Logger.Error([messageOf(error), error]);
}
