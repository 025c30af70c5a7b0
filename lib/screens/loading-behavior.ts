import { LoadingProgress } from "./loading-progress.js";

/** Which gates of a {@link LoadingBehavior} your own code opens. */
export interface LoadingBehaviorOptions {
  /** The source scene stays until you call `progress.startTransition()`, say after a fade. */
  waitForScriptedStart?: boolean;
  /** The screen stays until you call `progress.endTransition()`, say on a key press. */
  waitForScriptedEnd?: boolean;
}

/**
 * Holds a {@link LoadingProgress} and opens each of its gates, unless told that a script does. Give one to the handler
 * of a 3D loading scene as its `loadingBehavior`, or pass it to a transition as the `loadingScreen`.
 */
export class LoadingBehavior {
  readonly progress = new LoadingProgress();
  waitForScriptedStart: boolean;
  waitForScriptedEnd: boolean;

  constructor({ waitForScriptedStart = false, waitForScriptedEnd = false }: LoadingBehaviorOptions = {}) {
    this.waitForScriptedStart = waitForScriptedStart;
    this.waitForScriptedEnd = waitForScriptedEnd;
  }

  /** @internal Resolves when the source scene may go. */
  begin(): Promise<void> {
    if (!this.waitForScriptedStart) this.progress.startTransition();
    return this.progress.whenStarted();
  }

  /** @internal Announces completion, and resolves when the screen may go. */
  finish(): Promise<void> {
    if (!this.waitForScriptedEnd) this.progress.endTransition();
    return this.progress.complete();
  }
}
