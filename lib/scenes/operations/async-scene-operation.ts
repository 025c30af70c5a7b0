import { Observable } from "@babylonjs/core/Misc/observable.js";
import { AddressablesError } from "../../common/errors.js";
import type { Job } from "./operation-state.js";
import type { SceneResult } from "./scene-result.js";

/** `"held"` is a load that rests at 0.9. The last three are final. */
export type OperationStatus = "running" | "held" | "succeeded" | "failed" | "cancelled";

/** A step of a Babylon coroutine: `yield*` gives the result, or throws the failure inside the coroutine. */
export type WaitTask<Result> = Generator<void, Result, void>;

/** A load, unload or transition that can be polled. */
export interface IAsyncSceneOperation<Result = SceneResult> {
  /** From 0 to 0.9 while loading, exactly 0.9 when only activation is left, and 1 after success. */
  readonly progress: number;
  /** Whether it has succeeded, failed or been cancelled. */
  readonly isDone: boolean;
  /** Whether `getResult` gives the scenes themselves, with no search by name. */
  readonly hasDirectReferenceToScene: boolean;
  /** The result. Throws the failure if there was one, and `NOT_LOADED` while the operation runs. */
  getResult(): Result;
}

/** What every load, unload and transition returns at once. Await it, poll it, observe it or cancel it. */
export class AsyncSceneOperation<Result = SceneResult> implements IAsyncSceneOperation<Result>, Promise<Result> {
  /** Gets `normalizedProgress` whenever it or the bytes change. */
  readonly onProgressObservable = new Observable<number>();
  readonly hasDirectReferenceToScene: boolean = true;
  readonly #job: Job<Result>;

  /** @internal */
  constructor(job: Job<Result>) {
    this.#job = job;
  }

  /** @internal */
  get job(): Job<Result> {
    return this.#job;
  }

  get [Symbol.toStringTag](): string {
    return "AsyncSceneOperation";
  }

  get progress(): number {
    return this.status === "succeeded" ? 1 : this.#job.fraction * 0.9;
  }

  /** `progress / 0.9`, from 0 to 1. At 1 the next frame can draw the whole scene. */
  get normalizedProgress(): number {
    return this.#job.fraction;
  }

  get loadedBytes(): number {
    return this.#job.loadedBytes;
  }

  /** An estimate until the size of every file is known. */
  get totalBytes(): number {
    return this.#job.totalBytes;
  }

  get status(): OperationStatus {
    return this.#job.status;
  }

  get isDone(): boolean {
    return !!this.#job.outcome;
  }

  /** While false, a load rests at 0.9, outside the host. Unloads and transitions take no notice of it. */
  get allowSceneActivation(): boolean {
    return this.#job.worker.isAllowed;
  }

  set allowSceneActivation(allow: boolean) {
    this.#job.worker.allow(allow);
  }

  getResult(): Result {
    const { outcome } = this.#job;
    if (!outcome) throw new AddressablesError("NOT_LOADED", "The operation is not done. Await it, or check isDone.");
    this.#job.isObserved = true;
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }

  /** Stops the work and rejects with an `AbortError`. It is too late once a transition's swap or an unload has begun. */
  cancel(): void {
    this.#job.cancel();
  }

  /** For `yield*` in a Babylon coroutine, which goes on in the first step after the operation is done. */
  toWaitTask(): WaitTask<Result> {
    this.#job.isObserved = true;
    return waitUntilDone(this);
  }

  then<Fulfilled = Result, Rejected = never>(
    onFulfilled?: ((result: Result) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.#job.isObserved = true;
    return this.#job.done.then(() => this.getResult()).then(onFulfilled, onRejected);
  }

  catch<Rejected = never>(
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Result | Rejected> {
    return this.then(undefined, onRejected);
  }

  finally(onFinally?: (() => void) | null): Promise<Result> {
    return this.then().finally(onFinally);
  }
}

function* waitUntilDone<Result>(operation: AsyncSceneOperation<Result>): WaitTask<Result> {
  while (!operation.isDone) yield;
  return operation.getResult();
}
