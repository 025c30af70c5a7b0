import { abortError, isAbortError, onAbort } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import { notifySafely } from "../../common/notify.js";
import { nextTask } from "../../common/time-slicer.js";
import { AsyncSceneOperation, type OperationStatus } from "./async-scene-operation.js";
import type { OperationOptions } from "../scene-manager.js";
import type { SceneResult } from "./scene-result.js";

/** Orders calls and the starts of hooks. */
let clock = 0;

/** A promise with its resolver. */
export class Latch {
  open!: () => void;
  readonly opened = new Promise<void>((resolve) => (this.open = resolve));
}

/** A job of any result, as other jobs see it. */
export type AnyJob = Job<unknown>;

/**
 * The working side of an {@link AsyncSceneOperation}, and the one rule that keeps jobs from deadlocking.
 *
 * A handler's hook may await a call to the manager, while that call waits for the job that runs the hook. Browsers
 * cannot say where a call came from. But a hook can only await calls made after it began, so it is enough that no call
 * waits for a hook older than itself. Jobs wait for each other only through `waitFor`, which applies that rule.
 */
export class Job<Result = SceneResult> {
  readonly operation: AsyncSceneOperation<Result> = new AsyncSceneOperation(this);
  outcome?: { value: Result } | { error: unknown };
  isObserved = false;
  /** The normalized progress. */
  fraction = 0;
  loadedBytes = 0;
  totalBytes = 0;
  priority = 0;
  /** True for a load, until its scenes enter the host. */
  canHold = false;
  isAllowed = true;
  isHeld = false;
  /** Set while cancelling would leave the game half way between two scenes. */
  isCommitted = false;
  /** Told when `isAllowed` changes, or anything else that a held load waits for. */
  wake?: () => void;
  /** Told when one of its scenes has made progress. */
  onSceneProgress?: () => void;

  readonly #controller = new AbortController();
  readonly #done = new Latch();
  readonly signal = this.#controller.signal;
  /** Resolves on any outcome. */
  readonly done = this.#done.opened;
  /** When the newest call that depends on this job was made. */
  #latestCall = ++clock;
  #hook?: { readonly startedAt: number; readonly abandon?: () => void };
  /** Applies the rule again to the wait under way. */
  #recheck?: () => void;
  #leader?: AnyJob;

  constructor(readonly report: (error: unknown) => void) {}

  /** The job that does this one's work. */
  get worker(): AnyJob {
    return this.#leader?.worker ?? this;
  }

  get status(): OperationStatus {
    const { outcome } = this;
    if (!outcome) return this.worker.isHeld && !this.worker.isAllowed ? "held" : "running";
    return "value" in outcome ? "succeeded" : isAbortError(outcome.error) ? "cancelled" : "failed";
  }

  /** Starts the work at once. Whatever it throws becomes the outcome. */
  start(options: OperationOptions | undefined, work: () => Promise<Result>): AsyncSceneOperation<Result> {
    const run = async () => {
      const { signal, onProgress } = options ?? {};
      if ((options && typeof options !== "object") || (signal && !signal.addEventListener)) {
        throw new AddressablesError("INVALID_ARGUMENT", "The options must be an object, and `signal` an AbortSignal.");
      }
      if (onProgress) this.operation.onProgressObservable.add((progress) => onProgress(progress));
      void this.done.then(onAbort(signal, () => this.cancel(signal?.reason)));
      return work();
    };
    run().then(
      (value) => this.#settle({ value }),
      (error: unknown) => this.#settle({ error }),
    );
    return this.operation;
  }

  cancel(reason?: unknown): void {
    if (this.outcome) return;
    if (this.#leader) this.#leader.cancel(reason);
    else if (!this.isCommitted) this.#controller.abort(abortError(reason));
  }

  /** Rejects now, whatever the work is waiting for. */
  terminate(reason: string): void {
    const error = abortError(reason);
    this.#controller.abort(error);
    this.#settle({ error });
  }

  allow(isAllowed: boolean): void {
    if (!this.canHold || this.outcome) return;
    this.isAllowed = isAllowed;
    this.wake?.();
  }

  setProgress(fraction: number, loadedBytes = this.loadedBytes, totalBytes = this.totalBytes): void {
    const risen = fraction > this.fraction ? Math.min(fraction, 1) : this.fraction;
    const isSame = risen === this.fraction && loadedBytes === this.loadedBytes && totalBytes === this.totalBytes;
    if (isSame || this.outcome) return;
    Object.assign(this, { fraction: risen, loadedBytes, totalBytes });
    notifySafely(this.operation.onProgressObservable, risen, this.report);
  }

  /** Makes this job a view of another: it shows that one's progress and passes cancellation on. */
  follow(leader: AnyJob): void {
    this.#leader = leader;
    const mirror = () => this.setProgress(leader.fraction, leader.loadedBytes, leader.totalBytes);
    leader.operation.onProgressObservable.add(mirror);
    mirror();
  }

  /** Awaits a handler's hook. The wait for one that `canAbandon` ends when an insisting job cannot go on without it. */
  async runHook(hook: () => unknown, canAbandon = false): Promise<void> {
    const abandoned = new Latch();
    this.#hook = { startedAt: ++clock, abandon: canAbandon ? abandoned.open : undefined };
    try {
      await Promise.race([hook(), abandoned.opened]);
    } finally {
      this.#hook = undefined;
    }
  }

  /**
   * Waits for another job, or for `until`, but not for a hook that could itself be waiting for this job. Such a hook is
   * passed by, or with `insist` abandoned where that is possible, so that the other job gets on.
   */
  async waitFor(other: AnyJob, insist = false, until = other.done): Promise<void> {
    const passed = new Latch();
    const recheck = (this.#recheck = () => {
      const { worker } = other;
      const hook = worker.#hook;
      worker.#latestCall = Math.max(worker.#latestCall, this.#latestCall);
      if (hook && hook.startedAt < this.#latestCall) ((insist && hook.abandon) || passed.open)();
      else worker.#recheck?.();
    });
    recheck();
    await Promise.race([until, other.done, passed.opened]);
    if (this.#recheck === recheck) this.#recheck = undefined;
  }

  #settle(outcome: NonNullable<typeof this.outcome>): void {
    if (this.outcome) return;
    if ("value" in outcome) this.setProgress(1);
    this.outcome ??= outcome;
    this.operation.onProgressObservable.clear();
    // A finished operation that the application keeps must not keep the work's scenes and jobs.
    this.wake = this.onSceneProgress = this.#recheck = this.#leader = undefined;
    this.#done.open();
    if ("error" in outcome && !isAbortError(outcome.error)) {
      // The caller gets until the next task to await it.
      void nextTask().then(() => this.isObserved || this.report(outcome.error));
    }
  }
}
