import { LoadingProgress } from "./loading-progress.js";

/** Where a transition with a {@link LoadingBehavior} waits for your code. */
export interface LoadingBehaviorOptions {
  /** Whether the old scene stays until you call `progress.startTransition()`, say after a fade. Default `false`. */
  waitForScriptedStart?: boolean;
  /** Whether the screen stays until you call `progress.endTransition()`, say on a key press. Default `false`. */
  waitForScriptedEnd?: boolean;
}

/**
 * Connects a loading screen of your own to a transition: it reports progress, and can make the transition wait for
 * your code at its start and at its end. Give one to the handler of a 3D loading scene as its `loadingBehavior`, or
 * pass it to a transition as the `loadingScreen`.
 */
export class LoadingBehavior {
  /** Reports the transition's progress, and has the two methods that let a waiting transition go on. */
  readonly progress = new LoadingProgress();
  /** Whether the old scene stays until you call `progress.startTransition()`. It is read as each transition starts. */
  waitForScriptedStart: boolean;
  /** Whether the screen stays until you call `progress.endTransition()`. It is read once the new scene is set up. */
  waitForScriptedEnd: boolean;

  /** Without options, a transition waits for your code at neither end. */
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
