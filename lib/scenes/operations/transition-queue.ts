import { abortable } from "../../common/abort.js";
import { waitForAsync } from "./hook-rule.js";
import type { AnyOperation } from "./operation-state.js";
import { ScreenSession, type Screen } from "./screen-session.js";

/** A transition, as its queue sees it. */
export interface QueuedTransition {
  readonly operation: AnyOperation;
  /** Whether it has failed for good. It stays in the queue until it has cleaned up. */
  readonly hasFailed: boolean;
  /** Whether it has a screen or is behind one, and is not finished with it. */
  readonly needsScreen: boolean;
  /** Tells it that a later transition has stopped waiting for it. */
  markOvertaken(): void;
}

/** Runs transitions one at a time, in call order, and gives those that overlap one loading screen. */
export class TransitionQueue<Transition extends QueuedTransition> {
  readonly #unfinished = new Set<Transition>();
  /** The screens that are up or on their way out. */
  readonly #sessions = new Set<ScreenSession>();
  #session?: ScreenSession;

  constructor(private readonly report: (error: unknown) => void) {}

  /** The screen that is up, if any is. */
  get screen(): ScreenSession | undefined {
    return this.#session;
  }

  get isCovered(): boolean {
    return this.#sessions.size > 0;
  }

  /** The newest transition that may still succeed. A repeat of it joins it. */
  get latest(): Transition | undefined {
    return [...this.#unfinished].findLast((each) => !each.hasFailed && !each.operation.signal.aborted);
  }

  /** Adds a transition, and resolves when it is that one's turn. `leaveAsync` must follow, even after a rejection. */
  async enterAsync(transition: Transition): Promise<void> {
    const { operation } = transition;
    const earlier = [...this.#unfinished];
    this.#unfinished.add(transition);
    for (const other of earlier) {
      await abortable(waitForAsync(operation, other.operation, { insist: true }), operation.signal);
      other.markOvertaken();
    }
  }

  /** Shows a screen, unless one is up already. */
  show(createScreen: () => Screen): void {
    if (this.#session) return;
    this.#session = new ScreenSession(createScreen(), this.report);
    this.#sessions.add(this.#session);
  }

  /** Removes a transition. The last one that needs the screen takes it away. */
  async leaveAsync(transition: Transition, hasSucceeded: boolean): Promise<void> {
    const session = this.#session;
    const isStillNeeded = !session?.isBroken && [...this.#unfinished].some((other) => other.needsScreen);
    if (session && !isStillNeeded) {
      this.#session = undefined;
      await session.closeAsync(transition.operation, hasSucceeded);
      this.#sessions.delete(session);
    }
    this.#unfinished.delete(transition);
  }

  dispose(): void {
    for (const session of this.#sessions) session.dispose();
    this.#sessions.clear();
    this.#unfinished.clear();
    this.#session = undefined;
  }
}
