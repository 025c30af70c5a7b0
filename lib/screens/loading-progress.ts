import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { Deferred } from "../common/deferred.js";
import { notifySafely } from "../common/notify.js";
import type { ByteProgress } from "./transition-screen.js";

const logListenerError = (error: unknown) => Logger.Error(["A listener of LoadingProgress threw.", error]);

/**
 * What a transition and its screen tell each other. The transition reports progress and completion here. The screen
 * says when it covers the game, with `startTransition`, and when it may go, with `endTransition`.
 */
export class LoadingProgress {
  /** Fires with the progress, from 0 to 1, at each report. What a listener throws is logged, and stops no other. */
  readonly onProgressObservable = new Observable<number>();
  /** Fires when the new scene is in the host and set up. It does not fire after a failure or a cancellation. */
  readonly onLoadingCompletedObservable = new Observable<void>();

  private current = 0;
  private currentBytes: ByteProgress = { loadedBytes: 0, totalBytes: 0 };
  private start = new Deferred();
  private end = new Deferred();

  /** The progress last reported, from 0 to 1. It is 0 before the first report. */
  get value(): number {
    return this.current;
  }

  /** The bytes downloaded and the bytes in all, as last reported. Both are 0 before the first report. */
  get bytes(): ByteProgress {
    return this.currentBytes;
  }

  /**
   * Says that the screen covers the game, so the old scene may go. Call it if you set `waitForScriptedStart`. A second
   * call in one transition does nothing.
   */
  startTransition(): void {
    this.start.resolve();
  }

  /**
   * Says that the screen may go once the new scene is set up. Call it if you set `waitForScriptedEnd`. A second call
   * in one transition does nothing.
   */
  endTransition(): void {
    this.end.resolve();
  }

  /**
   * Sets the progress and fires `onProgressObservable`. A transition calls this, and so can work of your own.
   * @param value - From 0 to 1. A value outside that range counts as the nearer end, and `NaN` as 0.
   * @param bytes - The default is the bytes last reported.
   */
  report(value: number, bytes: ByteProgress = this.currentBytes): void {
    this.current = value > 0 ? Math.min(value, 1) : 0;
    this.currentBytes = bytes;
    notifySafely(this.onProgressObservable, this.current, logListenerError);
  }

  /** @internal */
  whenStarted(): Promise<void> {
    return this.start.promise;
  }

  /** @internal Resolves when the screen may go. */
  complete(): Promise<void> {
    notifySafely(this.onLoadingCompletedObservable, undefined, logListenerError);
    return this.end.promise;
  }

  /** @internal Makes the next transition wait for `startTransition` and `endTransition` anew. */
  reset(): void {
    this.start = new Deferred();
    this.end = new Deferred();
  }
}
