/** As much of Babylon's Observable as notifying needs. */
interface Notifiable<T, Observer> {
  readonly observers: Observer[];
  notifyObserver(observer: NoInfer<Observer>, value: T): void;
  remove(observer: NoInfer<Observer>): unknown;
}

interface Listener<T> {
  callback(value: T, state: { skipNextObservers: boolean }): unknown;
  scope: unknown;
  unregisterOnNextCall: boolean;
}

/** Runs the application's code. What it throws, or rejects with later, goes to `report`. */
export function attempt(action: () => unknown, report: (error: unknown) => void): void {
  try {
    const result = action();
    if (result) Promise.resolve(result).catch(report);
  } catch (error) {
    report(error);
  }
}

/** Like `notifyObservers`, but a listener that throws stops no other, and the observable does not retain the value. */
export function notifySafely<T, Observer extends Listener<T>>(
  observable: Notifiable<T, Observer>,
  value: T,
  report: (error: unknown) => void,
): void {
  let skipRest = false;
  for (const observer of [...observable.observers]) {
    if (skipRest || !observable.observers.includes(observer)) continue;
    // Only Babylon knows whether an observer is about to be removed, so a stand-in goes through its own check.
    const standIn = Object.create(observer) as Observer;
    standIn.unregisterOnNextCall = false;
    standIn.callback = (_, state) => {
      if (observer.unregisterOnNextCall) observable.remove(observer);
      attempt(() => observer.callback.call(observer.scope, value, state), report);
      skipRest = state.skipNextObservers;
    };
    observable.notifyObserver(standIn, value);
  }
}
