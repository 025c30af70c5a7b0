// The one rule that keeps operations from deadlocking.
//
// A handler's hook may await a call to the manager, while that call waits for the operation that runs the hook. Browsers
// cannot say where a call came from. But a hook can only await calls that were made after it began, so it is enough
// that no call waits for a hook older than itself. Operations wait for each other only through `waitForAsync`.
import { Deferred } from "../../common/deferred.js";

/** As much of an operation as the rule needs. */
export interface Waiter {
  readonly calledAt: number;
  /** The operation that does this one's work. */
  readonly worker: Waiter;
  readonly whenDone: Promise<void>;
}

interface WaitState {
  /** When the newest call that depends on this operation was made. */
  latestCall: number;
  hook?: { readonly startedAt: number; readonly abandon?: () => void };
  /** Each applies the rule again to one of this operation's waits. */
  readonly waits: Set<() => void>;
  /** The same for the waits of others for this operation. */
  readonly waiters: Set<() => void>;
}

let clock = 0;

/** A number that orders calls and the starts of hooks. */
export const nextMoment = (): number => ++clock;

const states = new WeakMap<Waiter, WaitState>();

function stateOf(operation: Waiter): WaitState {
  const state = states.get(operation) ?? { latestCall: operation.calledAt, waits: new Set(), waiters: new Set() };
  states.set(operation, state);
  return state;
}

/** Counts an operation as called now. A hook that allows a held transition may go on to await it. */
export function renewCall(operation: Waiter): void {
  stateOf(operation).latestCall = nextMoment();
}

/** Awaits a handler's hook. With `canAbandon`, a later call that cannot go on without this operation ends the wait. */
export async function runHookAsync(operation: Waiter, hook: () => unknown, { canAbandon = false } = {}): Promise<void> {
  const state = stateOf(operation);
  const abandoned = new Deferred();
  state.hook = { startedAt: nextMoment(), abandon: canAbandon ? abandoned.resolve : undefined };
  try {
    await Promise.race([hook(), abandoned.promise]);
  } finally {
    state.hook = undefined;
  }
}

export const isInHook = (operation: Waiter): boolean => !!stateOf(operation).hook;

/** Counts an operation as being in another's hook, if that is in one, because it now depends on the same work. */
export async function joinHookAsync(operation: Waiter, other: Waiter, until: Promise<unknown>): Promise<void> {
  const state = stateOf(operation);
  const { hook } = stateOf(other);
  if (!hook) return;
  state.hook = hook;
  recheckAll(state.waiters);
  await Promise.allSettled([until]);
  if (state.hook === hook) state.hook = undefined;
}

function recheckAll(rechecks: ReadonlySet<() => void>): void {
  for (const recheck of [...rechecks]) recheck();
}

interface WaitOptions {
  /** Ends the wait before the other operation is done. */
  readonly until?: Promise<void>;
  /** Where the other is in a hook that can be abandoned: has it abandon the hook and get on, and goes on waiting. */
  readonly insist?: boolean;
}

/** Waits for another operation, but stops waiting if that is in a hook which could itself be waiting for this one. */
export async function waitForAsync(
  operation: Waiter,
  other: Waiter,
  { until, insist }: WaitOptions = {},
): Promise<void> {
  const mine = stateOf(operation);
  const passed = new Deferred();
  const recheck = () => {
    const theirs = stateOf(other.worker);
    const { hook } = theirs;
    theirs.latestCall = Math.max(theirs.latestCall, mine.latestCall);
    if (!hook || hook.startedAt > mine.latestCall) recheckAll(theirs.waits);
    else if (insist && hook.abandon) hook.abandon();
    else passed.resolve();
  };
  const lists = [mine.waits, stateOf(other.worker).waiters];
  for (const list of lists) list.add(recheck);
  recheck();
  await Promise.race([until ?? other.whenDone, other.whenDone, operation.whenDone, passed.promise]);
  for (const list of lists) list.delete(recheck);
}
