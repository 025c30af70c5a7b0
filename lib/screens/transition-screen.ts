/** How much of a load has been downloaded. */
export interface ByteProgress {
  /** The bytes that have arrived so far, counted after decompression. */
  readonly loadedBytes: number;
  /** The bytes of all the load's files. It is an estimate until every file's size is known. */
  readonly totalBytes: number;
}

/**
 * A loading screen of any kind. What its methods throw goes to the manager's `onErrorObservable` and to the log, and
 * does not fail the transition.
 */
export interface ITransitionScreen {
  /** Called to cover the game. If it returns a promise, the old scene stays until that resolves. */
  show(): void | PromiseLike<unknown>;
  /** Called with the progress, from 0 to 1, and the bytes behind it. After Retry it starts again from 0. */
  setProgress(value: number, bytes?: ByteProgress): void;
  /**
   * Called to uncover the game. The transition waits for a returned promise. After a failure or a cancellation, this
   * can be called while `show` is still under way.
   */
  hide(): void | PromiseLike<unknown>;
  /**
   * Called when loading fails. `"retry"` loads again behind the same screen; `"back"`, like having no such method,
   * fails the transition. The signal is aborted if the transition is cancelled meanwhile.
   */
  showError?(error: Error, signal: AbortSignal): PromiseLike<"retry" | "back">;
}
