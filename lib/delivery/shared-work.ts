import { abortError } from "../common/abort.js";
import { LivePriority } from "../common/live-priority.js";

/** One caller's part in shared work. */
export interface Share<T> {
  /** Rejects with an `AbortError` if the share is released first. */
  readonly result: Promise<T>;
  /** Twice does nothing. */
  readonly release: () => void;
}

export interface WorkContext<Progress> {
  /** Aborted when the last share is released, before or after the work has ended. */
  readonly signal: AbortSignal;
  /** The highest among those who wait. */
  readonly priority: LivePriority;
  readonly report: (progress: Progress) => void;
}

interface Waiter<Progress> {
  readonly priority: LivePriority;
  readonly onProgress?: (progress: Progress) => void;
}

interface Work<T, Progress> {
  readonly controller: AbortController;
  readonly priority: LivePriority;
  readonly waiters: Set<Waiter<Progress>>;
  result?: Promise<T>;
  /** The last report, while the work is under way. */
  progress?: Progress;
  shares: number;
}

interface Wait<T> {
  readonly result: Promise<T>;
  cancel?: () => void;
}

/** A reason that is only text keeps no stack, and so none of the objects on it. */
const RELEASED = "Nobody needs this any more.";

function waitFor<T, Progress>(work: Work<T, Progress>, waiter: Waiter<Progress>): Wait<T> {
  const { waiters, priority } = work;
  const findHighest = () => {
    let highest = -Infinity;
    for (const other of waiters) highest = Math.max(highest, other.priority.value);
    if (waiters.size > 0) priority.value = highest;
  };
  waiters.add(waiter);
  priority.value = Math.max(priority.value, waiter.priority.value);
  const stopListening = waiter.priority.onChange(findHighest);
  const stopWaiting = () => {
    wait.cancel = undefined;
    stopListening();
    waiters.delete(waiter);
  };
  let fail: (reason: Error) => void;
  const wait: Wait<T> = {
    result: new Promise<T>((resolve, reject) => {
      fail = reject;
      void work.result!.then(resolve, reject).then(stopWaiting);
    }),
    cancel: () => {
      stopWaiting();
      findHighest();
      fail(abortError());
    },
  };
  // A file can be requested ahead of a need that never comes.
  wait.result.catch(() => {});
  if (work.progress) waiter.onProgress?.(work.progress);
  return wait;
}

/** Work that is done once for each id, and whose result lasts while anyone has a share. A failure is not kept. */
export class SharedWork<T, Progress = never> {
  readonly byId = new Map<string, Work<T, Progress>>();

  /** `start` is called only if the work is neither under way nor held. It must not throw synchronously. */
  join(id: string, waiter: Waiter<Progress>, start: (context: WorkContext<Progress>) => Promise<T>): Share<T> {
    const work = this.byId.get(id) ?? this.create(id, waiter.priority.value, start);
    work.shares++;
    return this.share(id, work, waitFor(work, waiter));
  }

  /** A share can last long, so it refers to its waiter only until the result is there. */
  private share(id: string, work: Work<T, Progress>, wait: Wait<T>): Share<T> {
    let isReleased = false;
    const release = () => {
      if (isReleased) return;
      isReleased = true;
      wait.cancel?.();
      if (--work.shares > 0) return;
      this.remove(id, work);
      work.controller.abort(RELEASED);
    };
    return { result: wait.result, release };
  }

  private create(id: string, priority: number, start: (context: WorkContext<Progress>) => Promise<T>) {
    const work: Work<T, Progress> = {
      controller: new AbortController(),
      priority: new LivePriority(priority),
      waiters: new Set(),
      shares: 0,
    };
    const report = (progress: Progress) => {
      work.progress = progress;
      for (const waiter of work.waiters) waiter.onProgress?.(progress);
    };
    this.byId.set(id, work);
    work.result = start({ signal: work.controller.signal, priority: work.priority, report });
    work.result.then(
      () => (work.progress = undefined),
      () => this.remove(id, work),
    );
    return work;
  }

  private remove(id: string, work: Work<T, Progress>): void {
    if (this.byId.get(id) === work) this.byId.delete(id);
  }
}
