/** The rejection of a cancelled operation. Its name is `AbortError` whatever reason the signal was given. */
export function abortError(reason?: unknown): Error {
  if (isAbortError(reason)) return reason;
  const error = new Error(typeof reason === "string" ? reason : "The operation was cancelled.", { cause: reason });
  error.name = "AbortError";
  return error;
}

export function isAbortError(error: unknown): error is Error {
  return (error as { name?: unknown } | null | undefined)?.name === "AbortError";
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal.reason);
}

/** Node warns of a leak when a signal has more than ten listeners, so all of our callbacks on a signal share one. */
const callbacksBySignal = new WeakMap<AbortSignal, Set<() => void>>();

function callAll(this: AbortSignal): void {
  const callbacks = callbacksBySignal.get(this) ?? new Set();
  for (const callback of callbacks) {
    callbacks.delete(callback);
    try {
      callback();
    } catch (error) {
      // As for a listener of its own: it is uncaught, and the others still run.
      queueMicrotask(() => {
        throw error;
      });
    }
  }
}

/** Calls back on abort, at once if that has happened. Returns the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, callback: () => void): () => void {
  if (signal?.aborted) callback();
  if (!signal || signal.aborted) return () => {};
  const callbacks = callbacksBySignal.get(signal) ?? new Set();
  callbacksBySignal.set(signal, callbacks.add(callback));
  signal.addEventListener("abort", callAll, { once: true });
  return () => {
    callbacks.delete(callback);
    if (callbacks.size === 0) signal.removeEventListener("abort", callAll);
  };
}

/** Stops waiting on abort. The work behind the promise goes on, and a later failure of it is ignored. */
export function abortable<T>(promise: PromiseLike<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(abortError(signal?.reason)));
    void Promise.resolve(promise).then(resolve, reject).finally(stopListening);
  });
}

export function delay(milliseconds: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const elapsed = new Promise<void>((resolve) => (timer = setTimeout(resolve, milliseconds)));
  return abortable(elapsed, signal).finally(() => clearTimeout(timer));
}
