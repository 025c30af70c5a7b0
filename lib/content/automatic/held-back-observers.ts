import { EventState, type Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { attempt } from "../../common/notify.js";
import { isBeingRemoved } from "../babylon/observers.js";
import { HostState } from "../host/host-state.js";
import { IDLE_MS_BEFORE_OBSERVERS } from "../host/setup-time-limits.js";
import { isExempt } from "../kinds/exempt.js";
import { FRAME_OBSERVERS } from "../kinds/observers.js";

/** A longer gap is a hidden tab, or a host that was not drawn. */
const LONGEST_FRAME_MS = 100;

/**
 * Keeps the per-frame observers that a setup adds from running until that setup is over. They are written for a whole
 * level, and one that throws stops Babylon's render loop for good.
 */
export class HeldBackObservers {
  readonly #added: Observer<unknown>[] = [];
  readonly #masks = new Map<Observer<unknown>, number>();
  #idleMs = 0;
  #lastFrameAt = performance.now();

  constructor(private readonly host: Scene) {}

  add(observer: Observer<unknown>): void {
    this.#added.push(observer);
  }

  /** Call it as each frame begins. */
  beforeFrame(): void {
    const { host } = this;
    for (const observer of this.#added.splice(0)) {
      // A setup can await an `addOnce` or a coroutine. This library's own observers run too.
      const isOfNobody = isExempt(observer) && !HostState.of(host).kept.has(observer);
      if (observer.unregisterOnNextCall || isOfNobody) continue;
      this.#masks.set(observer, observer.mask);
      observer.mask = 0;
    }
    const frameMs = Math.min(performance.now() - this.#lastFrameAt, LONGEST_FRAME_MS);
    this.#lastFrameAt = performance.now();
    this.#idleMs = host.getWaitingItemsCount() > 0 ? 0 : this.#idleMs + frameMs;
    if (this.#idleMs >= IDLE_MS_BEFORE_OBSERVERS) this.#callIgnoringErrors();
  }

  release(): void {
    for (const [observer, mask] of this.#masks) observer.mask = mask;
    this.#masks.clear();
    this.#added.length = 0;
  }

  #callIgnoringErrors(): void {
    const listed = new Set(FRAME_OBSERVERS.list(this.host));
    for (const observer of this.#masks.keys()) {
      if (!listed.has(observer) || isBeingRemoved(observer)) continue;
      attempt(
        () => observer.callback.call(observer.scope, this.host, new EventState(-1)),
        () => {},
      );
    }
  }
}
