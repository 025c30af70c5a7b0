// Babylon's `dispose` takes along what an object uses: a sprite manager its texture, a mesh its material if it is told
// to. It has no switch for most of that. So what must be spared gets a `dispose` that does nothing for that time.
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import { intercept } from "../../common/intercept.js";

type Dispose = (this: object, ...options: unknown[]) => unknown;
type Guardable = { dispose?: Dispose; onDisposeObservable?: Observable<unknown> };

let spared: ReadonlySet<object> = new Set();
/** For each borrower, the function that tells what it has borrowed. */
const borrowingOf = new WeakMap<object, (thing: object) => readonly object[]>();
/** The `dispose` that a thing had in place of its class's. */
const ownDisposeOf = new WeakMap<object, Dispose>();
const guarded = new WeakSet<object>();

/** One function for all, because a host can have tens of thousands of guarded things. */
const guardedDispose: Dispose = function (...options) {
  if (spared.has(this)) return undefined;
  const original = ownDisposeOf.get(this) ?? (Object.getPrototypeOf(this) as Guardable).dispose!;
  return sparing(borrowingOf.get(this)?.(this) ?? [], this, () => original.apply(this, options));
};

function guard(thing: Guardable): void {
  if (guarded.has(thing) || !thing.dispose) return;
  guarded.add(thing);
  if (Object.hasOwn(thing, "dispose")) ownDisposeOf.set(thing, thing.dispose);
  thing.dispose = guardedDispose;
}

/** From now on, whoever disposes this thing, it takes nothing along that `borrowedBy` names. */
export function guardBorrower(thing: object, borrowedBy: (thing: object) => readonly object[]): void {
  borrowingOf.set(thing, borrowedBy);
  guard(thing);
}

function withSpared<Result>(things: ReadonlySet<object>, work: () => Result): Result {
  const before = spared;
  spared = things;
  try {
    return work();
  } finally {
    spared = before;
  }
}

/** Runs the ending of one thing, and keeps that from disposing these others. */
export function sparing<Result>(others: readonly object[], ending: object, end: () => Result): Result {
  if (others.length === 0) return end();
  others.forEach(guard);
  // What a listener disposes, it means to.
  const { onDisposeObservable } = ending as Guardable;
  const listeners = onDisposeObservable?.hasObservers?.() ? onDisposeObservable : undefined;
  const undo =
    listeners &&
    intercept(listeners, "notifyObservers", (notify, ...values) => withSpared(new Set(), () => notify(...values)));
  try {
    return withSpared(new Set([...spared, ...others]), end);
  } finally {
    undo?.();
  }
}
