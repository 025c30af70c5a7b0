import { throwIfAborted } from "./abort.js";

/** Lets the page draw and take input. Unlike a timer or an animation frame, it is not slowed in a hidden tab. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Cuts long work into tasks that each fit a budget. The budget is read anew each time, so it can change. */
export class TimeSlicer {
  private sliceStart = performance.now();

  constructor(
    private readonly budgetMs: () => number,
    private readonly signal?: AbortSignal,
  ) {}

  get isSpent(): boolean {
    return performance.now() - this.sliceStart >= this.budgetMs();
  }

  /** Ends the task if its budget is spent. Rejects once the signal is aborted. */
  async pauseIfSpent(): Promise<void> {
    if (this.isSpent) {
      await nextTask();
      this.sliceStart = performance.now();
    }
    throwIfAborted(this.signal);
  }
}

/** Lets the promises that have settled hand their results on, through even a long chain of awaits, within this task. */
export async function afterPendingMicrotasks(): Promise<void> {
  for (let turn = 0; turn < 50; turn++) await Promise.resolve();
}
