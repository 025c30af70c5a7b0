import { abortable, throwIfAborted } from "../../common/abort.js";
import type { SceneRecord } from "../state/scene-record.js";

export interface Call<Value> {
  readonly signal: AbortSignal;
  /** What the call needs before it can start, such as the catalog. */
  readonly needs?: Promise<unknown>;
  /** Whether the call, once started, may load another copy of a loaded scene or unload it. */
  concerns(record: SceneRecord): boolean;
  /** For a call that acts only on these loaded scenes. It then passes the earlier calls that do not concern them. */
  readonly actsOnlyOn?: readonly SceneRecord[];
  start(): Promise<Value>;
}

interface WaitingCall {
  concerns(record: SceneRecord): boolean;
  /** Resolves when the call has started, or never will. */
  readonly whenStarted: Promise<unknown>;
}

/** Starts calls in the order in which they were made, however long the catalog takes. */
export class CallOrder {
  readonly #waiting = new Set<WaitingCall>();

  /** Resolves when every call that has been made so far has started. */
  async whenAllStartedAsync(): Promise<void> {
    await Promise.all([...this.#waiting].map(({ whenStarted }) => whenStarted));
  }

  /** Starts a call once it has what it needs and the earlier calls have started, and gives its result. */
  async runAsync<Value>(call: Call<Value>): Promise<Value> {
    const { signal, actsOnlyOn } = call;
    const earlier = [...this.#waiting].filter((other) => actsOnlyOn?.some((record) => other.concerns(record)) ?? true);
    const prepared = abortable(Promise.resolve(call.needs), signal);
    let running: Promise<Value> | undefined;
    const turn = Promise.allSettled([prepared, ...earlier.map(({ whenStarted }) => whenStarted)]).then(async () => {
      await prepared;
      throwIfAborted(signal);
      running = call.start();
    });
    const leave = () => this.#waiting.delete(waiting);
    const waiting: WaitingCall = { concerns: (record) => call.concerns(record), whenStarted: turn.then(leave, leave) };
    this.#waiting.add(waiting);
    try {
      await abortable(turn, signal);
    } catch (error) {
      // A call that has started cleans up after a cancellation itself, and the caller must wait for that.
      if (!running) throw error;
    }
    return running!;
  }
}
