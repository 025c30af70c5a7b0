import { EventState, Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { isBeingRemoved } from "../../content/babylon/observers.js";

/**
 * What parsers leave for when the scene has loaded, as fur does with its shells. Left with the host, it would run
 * outside isolation, find another scene's meshes or none, and make objects that nobody owns.
 */
export class PostponedWork {
  private readonly onReady = new Observable<Scene>();

  /** Values for the host's properties, under which such work is collected here. */
  readonly setting = {
    executeWhenReady: (work: () => void) => void this.onReady.addOnce(work),
    onDataLoadedObservable: this.onReady,
  };

  /** Gives the work that was left since the last call. */
  take(host: Scene): (() => void)[] {
    const observers = this.onReady.observers.filter((observer) => !isBeingRemoved(observer));
    this.onReady.clear();
    return observers.map((observer) => () => observer.callback.call(observer.scope, host, new EventState(-1)));
  }
}
