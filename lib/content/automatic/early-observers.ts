import { EventState, type Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { attempt } from "../../common/notify.js";
import { isBeingRemoved, observerServes } from "../babylon/observers.js";
import { frameObservablesOf } from "./kinds.js";

/** After this long with no download under way, a setup may be waiting for one of its own observers. */
const PATIENCE_MS = 3000;
/** A longer gap is a hidden tab, or a host that was not drawn. */
const LONGEST_FRAME_MS = 100;

/**
 * Keeps the per-frame observers that a setup adds from running until that setup is over. They are written for a whole
 * level, and one that throws stops Babylon's render loop for good.
 */
export class EarlyObservers {
  readonly #masks = new Map<Observer<Scene>, number>();
  #idleMs = 0;
  #lastFrameAt = performance.now();

  constructor(private readonly host: Scene) {}

  /** A setup can await an `addOnce` or a coroutine, so those run. */
  holdBack(things: readonly object[]): void {
    const added = new Set(things);
    for (const observer of frameObservablesOf(this.host).flatMap((observable) => observable?.observers ?? [])) {
      if (!added.has(observer) || observer.unregisterOnNextCall || observerServes(observer, "coroutines")) continue;
      this.#masks.set(observer, observer.mask);
      observer.mask = 0;
    }
  }

  /** Call it in each frame. Past the patience it runs the observers after all, and ignores what they throw. */
  onFrame(): void {
    const { host } = this;
    const frameMs = Math.min(performance.now() - this.#lastFrameAt, LONGEST_FRAME_MS);
    this.#lastFrameAt = performance.now();
    this.#idleMs = host.getWaitingItemsCount() > 0 ? 0 : this.#idleMs + frameMs;
    if (this.#idleMs < PATIENCE_MS) return;
    const listed = new Set(frameObservablesOf(host).flatMap((observable) => observable?.observers ?? []));
    for (const observer of this.#masks.keys()) {
      if (!listed.has(observer) || isBeingRemoved(observer)) continue;
      attempt(
        () => observer.callback.call(observer.scope, host, new EventState(-1)),
        () => {},
      );
    }
  }

  release(): void {
    for (const [observer, mask] of this.#masks) observer.mask = mask;
    this.#masks.clear();
  }
}
