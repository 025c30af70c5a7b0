/** The bytes behind a progress value. `totalBytes` is an estimate until every file's size is known. */
export interface ByteProgress {
  readonly loadedBytes: number;
  readonly totalBytes: number;
}

/** Anything that can cover a transition. */
export interface ITransitionScreen {
  /** Covers the game. The source scene stays until a returned promise resolves. */
  show(): void | PromiseLike<unknown>;
  /** Gets the normalized progress, from 0 to 1. */
  setProgress(value: number, bytes?: ByteProgress): void;
  /** Uncovers the game. After a failure or a cancellation it can be called while `show` is still under way. */
  hide(): void | PromiseLike<unknown>;
  /**
   * Called when loading fails. `"retry"` loads again behind the same screen; `"back"`, like having no such method,
   * fails the transition. The signal is aborted if the transition is cancelled meanwhile.
   */
  showError?(error: Error, signal: AbortSignal): PromiseLike<"retry" | "back">;
}
