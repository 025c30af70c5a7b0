import { Observable } from "@babylonjs/core/Misc/observable.js";
import { AddressablesError } from "../../common/errors.js";
import type { OperationSource, OperationStatus } from "../contracts/operation-source.js";
import type { SceneResult } from "./scene-result.js";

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

/**
 * What every load, unload and transition returns at once. Await it, poll it, observe it or cancel it. A failure that
 * nobody awaits goes to the manager's `onErrorObservable`, and never becomes an unhandled rejection.
 *
 * @example
 * ```ts
 * const loading = scenes.loadAsync("levels/cave");
 * loading.onProgressObservable.add((value) => console.log(value));
 * const cave = (await loading).getScene();
 * ```
 */
export class AsyncSceneOperation<Result = SceneResult> implements IAsyncSceneOperation<Result>, Promise<Result> {
  /** Gets `normalizedProgress` whenever it or the bytes change. */
  readonly onProgressObservable = new Observable<number>();
  /** Always true: `getResult` gives the scenes themselves, with no search by name. */
  readonly hasDirectReferenceToScene: boolean = true;
  readonly #state: OperationSource<Result>;

  /** @internal */
  constructor(state: OperationSource<Result>) {
    this.#state = state;
  }

  /** @internal */
  get state(): OperationSource<Result> {
    return this.#state;
  }

  /** Makes this a `Promise` to the type checker. */
  get [Symbol.toStringTag](): string {
    return "AsyncSceneOperation";
  }

  /** From 0 to 0.9 while loading, exactly 0.9 when only activation is left, and 1 after success. It never falls. */
  get progress(): number {
    return this.status === "succeeded" ? 1 : this.#state.progress.fraction * 0.9;
  }

  /** `progress / 0.9`, from 0 to 1. At 1 the next frame can draw the whole scene. */
  get normalizedProgress(): number {
    return this.#state.progress.fraction;
  }

  /** The bytes that have arrived so far. */
  get loadedBytes(): number {
    return this.#state.progress.loadedBytes;
  }

  /** An estimate until the size of every file is known. */
  get totalBytes(): number {
    return this.#state.progress.totalBytes;
  }

  /** Where the operation stands. */
  get status(): OperationStatus {
    return this.#state.status;
  }

  /** Whether it has succeeded, failed or been cancelled. */
  get isDone(): boolean {
    return !!this.#state.outcome;
  }

  /** While this is false, a load waits at 0.9, built but outside the host. Unloads and transitions ignore it. */
  get allowSceneActivation(): boolean {
    return this.#state.isAllowed;
  }

  set allowSceneActivation(allow: boolean) {
    this.#state.setAllowed(allow);
  }

  /** The result. Throws the failure if there was one, and `NOT_LOADED` while the operation runs. */
  getResult(): Result {
    const { outcome } = this.#state;
    if (!outcome) throw new AddressablesError("NOT_LOADED", "The operation is not done. Await it, or check isDone.");
    this.#state.markObserved();
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }

  /** Stops the work and rejects with an `AbortError`. It is too late once a transition's swap or an unload has begun. */
  cancel(): void {
    this.#state.cancel();
  }

  /** For `yield*` in a Babylon coroutine, which goes on in the first step after the operation is done. */
  toWaitTask(): WaitTask<Result> {
    this.#state.markObserved();
    return waitUntilDone(this);
  }

  /** As on a promise. Calling it, as `await` does, makes a failure yours to handle. */
  then<Fulfilled = Result, Rejected = never>(
    onFulfilled?: ((result: Result) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.#state.markObserved();
    return this.#state.whenDone.then(() => this.getResult()).then(onFulfilled, onRejected);
  }

  /** As on a promise. */
  catch<Rejected = never>(
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Result | Rejected> {
    return this.then(undefined, onRejected);
  }

  /** As on a promise. */
  finally(onFinally?: (() => void) | null): Promise<Result> {
    return this.then().finally(onFinally);
  }
}

function* waitUntilDone<Result>(operation: AsyncSceneOperation<Result>): WaitTask<Result> {
  while (!operation.isDone) yield;
  return operation.getResult();
}
