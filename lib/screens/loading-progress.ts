import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { notifySafely } from "../common/notify.js";
import type { ByteProgress } from "./transition-screen.js";

const logListenerError = (error: unknown) => Logger.Error(["A listener of LoadingProgress threw.", error]);

/** Opens once, and can be waited for before or after that. */
class Gate {
  open!: () => void;
  readonly opened = new Promise<void>((resolve) => (this.open = resolve));
}

/**
 * The handshake between a transition and its screen. The transition reports progress and completion here. The screen
 * says when it covers the game, with `startTransition`, and when it may go, with `endTransition`.
 */
export class LoadingProgress {
  /** The normalized progress, from 0 to 1. */
  readonly onProgressObservable = new Observable<number>();
  /** The target scene is in the host and set up. Only `endTransition` is awaited now. */
  readonly onLoadingCompletedObservable = new Observable<void>();

  private current = 0;
  private currentBytes: ByteProgress = { loadedBytes: 0, totalBytes: 0 };
  private start = new Gate();
  private end = new Gate();

  /** The value last reported. */
  get value(): number {
    return this.current;
  }

  /** The bytes behind `value`. */
  get bytes(): ByteProgress {
    return this.currentBytes;
  }

  /** Says that the screen covers the game, so the source scene may go. */
  startTransition(): void {
    this.start.open();
  }

  /** Says that the screen may go. */
  endTransition(): void {
    this.end.open();
  }

  /** Sets the progress and tells the observers. A transition calls this; so can work of your own. */
  report(value: number, bytes: ByteProgress = this.currentBytes): void {
    this.current = value > 0 ? Math.min(value, 1) : 0;
    this.currentBytes = bytes;
    notifySafely(this.onProgressObservable, this.current, logListenerError);
  }

  /** @internal */
  whenStarted(): Promise<void> {
    return this.start.opened;
  }

  /** @internal Resolves when the screen may go. */
  complete(): Promise<void> {
    notifySafely(this.onLoadingCompletedObservable, undefined, logListenerError);
    return this.end.opened;
  }

  /** @internal Closes both gates for the next transition. */
  reset(): void {
    this.start = new Gate();
    this.end = new Gate();
  }
}
