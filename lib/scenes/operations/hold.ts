import { abortable } from "../../common/abort.js";
import { Deferred } from "../../common/deferred.js";
import { BACKGROUND_PRIORITY } from "../../common/live-priority.js";
import type { Holdable, OperationState } from "./operation-state.js";

/** The `allowSceneActivation` of a load or of a switcher's transition, and the priority that follows from it. */
export class Hold implements Holdable {
  /** Called when `isAllowed` and the operation's priority have changed. */
  onChange?: () => void;
  #isAllowed: boolean;
  #hasEnded = false;
  #woken = new Deferred();

  /** @param priority The `priority` option of the call. */
  constructor(
    readonly operation: OperationState,
    isAllowed = true,
    private readonly priority?: number,
  ) {
    this.#isAllowed = isAllowed;
    operation.priority = priority ?? (isAllowed ? 0 : BACKGROUND_PRIORITY);
    operation.holdWith(this);
  }

  get isAllowed(): boolean {
    return this.#isAllowed;
  }

  get isReady(): boolean {
    return !this.#hasEnded && this.operation.progress.fraction === 1;
  }

  setAllowed(isAllowed: boolean): void {
    if (this.#hasEnded || isAllowed === this.#isAllowed) return;
    this.#isAllowed = isAllowed;
    // Once a held operation is allowed, the player is waiting for it.
    this.operation.priority = isAllowed ? Math.max(this.priority ?? 0, 0) : (this.priority ?? BACKGROUND_PRIORITY);
    this.onChange?.();
    this.wake();
  }

  /** Waits for a change or a call of `wake`. Rejects if the operation is cancelled, or with one of these failures. */
  async waitAsync(...failures: Promise<never>[]): Promise<void> {
    this.#woken = new Deferred();
    await abortable(Promise.race([this.#woken.promise, ...failures]), this.operation.signal);
  }

  readonly wake = (): void => this.#woken.resolve();

  /** From now on it is too late to hold the operation. */
  end(): void {
    this.#hasEnded = true;
  }
}
