// Babylon's `dispose` takes along what an object uses: a sprite manager its texture, a mesh its material if it is told
// to. It has no switch for most of that. So what must be spared gets a `dispose` that does nothing for that time.
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import { intercept, type Method } from "../../common/intercept.js";

type Dispose = (this: object, ...options: unknown[]) => unknown;
type Guardable = { dispose?: Dispose; onDisposeObservable?: Observable<unknown> };

let spared: ReadonlySet<object> = new Set();
/** The thing that `sparing` is ending. Its caller has said what that has borrowed. */
let endingNow: object | undefined;
/** For each borrower, the function that tells what it has borrowed. */
const borrowingOf = new WeakMap<object, (thing: object) => readonly object[]>();
/** The `dispose` that a thing had in place of its class's. */
const ownDisposeOf = new WeakMap<object, Dispose>();
const guarded = new WeakSet<object>();

/** One function for all, because a host can have tens of thousands of guarded things. */
const guardedDispose: Dispose = function (...options) {
  if (spared.has(this)) return undefined;
  const original = ownDisposeOf.get(this) ?? (Object.getPrototypeOf(this) as Guardable).dispose!;
  const dispose = () => original.apply(this, options);
  return this === endingNow ? dispose() : sparing(borrowingOf.get(this)?.(this) ?? [], this, dispose);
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

function withState<Result>(things: ReadonlySet<object>, ending: object | undefined, work: () => Result): Result {
  const before = { spared, endingNow };
  [spared, endingNow] = [things, ending];
  try {
    return work();
  } finally {
    ({ spared, endingNow } = before);
  }
}

/** Runs the ending of one thing, and keeps that from disposing these others. */
export function sparing<Result>(others: readonly object[], ending: object, end: () => Result): Result {
  if (others.length === 0 && spared.size === 0) return withState(spared, ending, end);
  others.forEach(guard);
  const { onDisposeObservable: listeners } = ending as Guardable;
  // What a listener disposes, it means to.
  const notifyFreely = (notify: Method, ...values: unknown[]) =>
    withState(new Set(), undefined, () => notify(...values));
  const undo = listeners?.hasObservers?.() ? intercept(listeners, "notifyObservers", notifyFreely) : undefined;
  try {
    return withState(new Set([...spared, ...others]), ending, end);
  } finally {
    undo?.();
  }
}
