import type { Observable } from "@babylonjs/core/Misc/observable.js";
import { intercept, type Undo, undoAll } from "../../common/intercept.js";
import { exempt } from "./exempt.js";
import { defineKind } from "./kind.js";
import { watchObservablesOf } from "./observers.js";

/** One call of `runCoroutineAsync`. */
interface RunningCoroutine {
  isOver: boolean;
  stop(): void;
}

/** Babylon can cancel only all of an observable's coroutines at once. So each runs inside one that can be stopped. */
function watchCoroutinesOn(observable: Observable<unknown>, note: (coroutine: RunningCoroutine) => void): Undo {
  /** All that the observable's scheduler runs. Absent if that is older than this watch, and may run others. */
  let scheduled: Set<RunningCoroutine> | undefined;

  const undo = intercept(observable, "runCoroutineAsync", (run, coroutine: Iterator<unknown>) => {
    const running: RunningCoroutine = {
      isOver: false,
      stop() {
        running.isOver = true;
        // The scheduler goes with its last coroutine, and Babylon makes another for the next.
        if (scheduled?.delete(running) && scheduled.size === 0) observable.cancelAllCoroutines();
      },
    };
    const observerCount = observable.observers.length;
    const result = run({ next: () => (running.isOver ? { done: true } : coroutine.next()) }) as Promise<unknown>;
    if (observable.observers.length > observerCount) {
      exempt(observable.observers.at(-1)!);
      scheduled = new Set();
    }
    scheduled?.add(running);
    note(running);
    // The promise of one that was stopped never settles, as after `cancelAllCoroutines`.
    const never = new Promise(() => {});
    return result.finally(() => (running.isOver ? never : running.stop()));
  });
  return undoAll([undo, () => (scheduled = undefined)]);
}

export const COROUTINES = defineKind<RunningCoroutine>({
  list: () => [],
  isAlive: ({ isOver }) => !isOver,
  watch: (host, note) => watchObservablesOf(host, (observable) => watchCoroutinesOn(observable, note)),
  end: (coroutine) => coroutine.stop(),
});
