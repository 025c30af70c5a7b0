import type { LoadProgress } from "../../addressables/requests.js";
import { abortError, isAbortError, onAbort } from "../../common/abort.js";
import { Deferred } from "../../common/deferred.js";
import { AddressablesError } from "../../common/errors.js";
import { notifySafely } from "../../common/notify.js";
import { nextTask } from "../../common/time-slicer.js";
import type { ByteProgress } from "../../screens/transition-screen.js";
import type { OperationSource, OperationStatus, Outcome } from "../contracts/operation-source.js";
import type { OperationOptions } from "../contracts/options.js";
import { AsyncSceneOperation } from "./async-scene-operation.js";
import { nextMoment } from "./hook-rule.js";
import type { SceneResult } from "./scene-result.js";

/** An operation of any result, as other operations see it. */
export type AnyOperation = OperationState<unknown>;

const NO_PROGRESS: LoadProgress = { fraction: 0, loadedBytes: 0, totalBytes: 0 };

/** What an operation asks of its `Hold`. */
export interface Holdable {
  readonly isAllowed: boolean;
  /** Whether the scenes are built and warmed up, so that only activation is left. */
  readonly isReady: boolean;
  setAllowed(isAllowed: boolean): void;
}

/** The working side of an {@link AsyncSceneOperation}: its progress, its cancellation and its outcome. */
export class OperationState<Result = SceneResult> implements OperationSource<Result> {
  /** What the application gets. */
  readonly handle: AsyncSceneOperation<Result> = new AsyncSceneOperation(this);
  readonly calledAt = nextMoment();
  /** The priority of its downloads. */
  priority = 0;
  /** Called whenever `screenProgress` changes. */
  onAttemptProgress?: () => void;

  readonly #controller = new AbortController();
  readonly #done = new Deferred();
  #outcome?: Outcome<Result>;
  #progress = NO_PROGRESS;
  #attemptProgress = NO_PROGRESS;
  #setup = { share: 0, fraction: 0 };
  #isObserved = false;
  #hold?: Holdable;
  #leader?: AnyOperation;
  #isCommitted = false;
  #postponedCancel?: Error;

  /** @param report Gets a failure that nobody awaits, and whatever a progress listener throws. */
  constructor(readonly report: (error: unknown) => void) {}

  /** Only this class makes handles. */
  static of<Result>(handle: AsyncSceneOperation<Result>): OperationState<Result> {
    return handle.state as OperationState<Result>;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Resolves on any outcome. */
  get whenDone(): Promise<void> {
    return this.#done.promise;
  }

  get outcome(): Outcome<Result> | undefined {
    return this.#outcome;
  }

  /** What the application sees. Its `fraction` is the normalized progress, and never falls. */
  get progress(): LoadProgress {
    return this.#progress;
  }

  /** What a loading screen shows. It starts again from 0 when the player chooses Retry. */
  get screenProgress(): LoadProgress {
    const { share, fraction } = this.#setup;
    const loaded = this.#attemptProgress.fraction;
    return { ...this.#attemptProgress, fraction: fraction === 1 ? loaded : loaded * (1 - share) + fraction * share };
  }

  /** The operation that does this one's work: itself, unless it follows another. */
  get worker(): AnyOperation {
    return this.#leader?.worker ?? this;
  }

  /** False only for a load that is to stop before activation. */
  get isAllowed(): boolean {
    return this.worker.#hold?.isAllowed ?? true;
  }

  get status(): OperationStatus {
    const outcome = this.#outcome;
    if (!outcome) return !this.isAllowed && this.worker.#hold?.isReady ? "held" : "running";
    if ("value" in outcome) return "succeeded";
    return isAbortError(outcome.error) ? "cancelled" : "failed";
  }

  /** Starts the work at once. Whatever it throws becomes the outcome. */
  start(options: OperationOptions | undefined, work: () => Promise<Result>): AsyncSceneOperation<Result> {
    const run = async () => {
      const { signal, onProgress } = options ?? {};
      if ((options && typeof options !== "object") || (signal && !signal.addEventListener)) {
        throw new AddressablesError("INVALID_ARGUMENT", "The options must be an object, and `signal` an AbortSignal.");
      }
      if (onProgress) this.handle.onProgressObservable.add((progress) => onProgress(progress));
      const stopListening = onAbort(signal, () => this.cancel(signal?.reason));
      void this.whenDone.then(stopListening);
      return work();
    };
    run().then(
      (value) => this.#settle({ value }),
      (error: unknown) => this.#settle({ error }),
    );
    return this.handle;
  }

  /** Says that a caller will hear of a failure, which therefore need not be reported. */
  markObserved(): void {
    this.#isObserved = true;
  }

  holdWith(hold: Holdable): void {
    this.#hold = hold;
  }

  setAllowed(isAllowed: boolean): void {
    if (!this.#outcome) this.worker.#hold?.setAllowed(isAllowed);
  }

  cancel(reason?: unknown): void {
    if (this.#outcome) return;
    if (this.#leader) this.#leader.cancel(reason);
    else if (this.#isCommitted) this.#postponedCancel ??= abortError(reason);
    else this.#controller.abort(abortError(reason));
  }

  /** Begins a stretch in which cancelling would leave the game half way between two scenes. */
  commit(): void {
    this.#isCommitted = true;
  }

  /** Ends that stretch. A cancellation that came meanwhile now stops whatever is still waited for. */
  endCommit(): void {
    this.#isCommitted = false;
    if (this.#postponedCancel) this.#controller.abort(this.#postponedCancel);
  }

  /** Rejects now, whatever the work is waiting for. */
  terminate(reason: string): void {
    const error = abortError(reason);
    this.#controller.abort(error);
    this.#settle({ error });
  }

  /** Raises the progress of the present attempt. A lower fraction is ignored. */
  setProgress(fraction: number, bytes: ByteProgress = this.#attemptProgress): void {
    const shown = this.#attemptProgress.fraction;
    const { loadedBytes, totalBytes } = bytes;
    this.#setAttemptProgress({ fraction: fraction > shown ? Math.min(fraction, 1) : shown, loadedBytes, totalBytes });
  }

  /** Keeps the end of a screen's bar for setups, which come after the operation's own progress has reached 0.9. */
  setSetupProgress(share: number, fraction: number): void {
    if (share === this.#setup.share && fraction === this.#setup.fraction) return;
    this.#setup = { share, fraction };
    this.onAttemptProgress?.();
  }

  beginNewAttempt(): void {
    this.#setup = { share: this.#setup.share, fraction: 0 };
    this.#setAttemptProgress(NO_PROGRESS);
  }

  /** Makes this operation a view of another: it shows that one's progress, and passes cancellation on. */
  follow(leader: AnyOperation): void {
    this.#leader = leader;
    this.showProgressOf(leader);
  }

  showProgressOf(other: AnyOperation): void {
    const mirror = () => this.setProgress(other.progress.fraction, other.progress);
    other.handle.onProgressObservable.add(mirror);
    mirror();
  }

  #setAttemptProgress(attempt: LoadProgress): void {
    if (this.#outcome || isSameProgress(attempt, this.#attemptProgress)) return;
    this.#attemptProgress = attempt;
    const progress = { ...attempt, fraction: Math.max(attempt.fraction, this.#progress.fraction) };
    if (!isSameProgress(progress, this.#progress)) {
      this.#progress = progress;
      notifySafely(this.handle.onProgressObservable, progress.fraction, this.report);
    }
    this.onAttemptProgress?.();
  }

  #settle(outcome: Outcome<Result>): void {
    if (this.#outcome) return;
    if ("value" in outcome) this.setProgress(1);
    // A progress listener may have disposed the manager just now.
    this.#outcome ??= outcome;
    this.handle.onProgressObservable.clear();
    // A finished operation that the application keeps must not keep the work's scenes and operations.
    this.#hold &&= { isAllowed: this.#hold.isAllowed, isReady: false, setAllowed: ignore };
    this.#leader = this.onAttemptProgress = undefined;
    this.#done.resolve();
    if ("error" in outcome && !isAbortError(outcome.error)) {
      // The caller gets until the next task to await it.
      void nextTask().then(() => this.#isObserved || this.report(outcome.error));
    }
  }
}

function ignore(): void {}

function isSameProgress(first: LoadProgress, second: LoadProgress): boolean {
  return (
    first.fraction === second.fraction &&
    first.loadedBytes === second.loadedBytes &&
    first.totalBytes === second.totalBytes
  );
}
