import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../../common/abort.js";
import type { CallOrder } from "./call-order.js";
import { waitForAsync } from "./hook-rule.js";
import type { AnyOperation } from "./operation-state.js";
import { ScreenSession, type Screen } from "./screen-session.js";

/** A transition, as its queue sees it. */
export interface QueueEntry {
  readonly operation: AnyOperation;
  /** False once it is cancelled, and while it cleans up after a failure. */
  readonly canBeJoined: boolean;
  /** Whether it has a screen or is behind one, and is not finished with it. */
  readonly needsScreen: boolean;
  /** Tells it that a later transition has stopped waiting for it. */
  markOvertaken(): void;
}

/** Runs transitions one at a time, in call order, and gives those that overlap one loading screen. */
export class TransitionQueue {
  /** Called when a transition has finished, and its screen has gone unless another needs it. */
  onFinished?: () => void;
  /** From their calls, which come before they enter the queue. */
  readonly #called = new Set<AnyOperation>();
  readonly #unfinished = new Set<QueueEntry>();
  /** The screens that are up or on their way out. */
  readonly #sessions = new Set<ScreenSession>();
  #session?: ScreenSession;

  constructor(
    readonly callOrder: CallOrder,
    private readonly report: (error: unknown) => void,
    private readonly hostOnShow: () => Scene | null,
  ) {}

  /** The screen that is up, if any is. */
  get screen(): ScreenSession | undefined {
    return this.#session;
  }

  get isCovered(): boolean {
    return this.#sessions.size > 0;
  }

  get isTransitioning(): boolean {
    return this.#called.size > 0;
  }

  /** The newest transition that may still succeed. A repeat of it joins it. */
  get latest(): QueueEntry | undefined {
    return [...this.#unfinished].findLast((each) => each.canBeJoined);
  }

  /** Counts an operation as a transition until this work ends. */
  async trackAsync<Result>(operation: AnyOperation, work: () => Promise<Result>): Promise<Result> {
    this.#called.add(operation);
    try {
      return await work();
    } finally {
      this.markFinished(operation);
    }
  }

  markFinished(operation: AnyOperation): void {
    if (this.#called.delete(operation)) this.onFinished?.();
  }

  /** Adds a transition, and resolves when it is that one's turn. `leaveAsync` must follow, even after a rejection. */
  async enterAsync(transition: QueueEntry): Promise<void> {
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
    this.#session = new ScreenSession(createScreen(), this.report, this.hostOnShow);
    this.#sessions.add(this.#session);
  }

  /** Resolves when the screen, if there is one, covers the game. */
  async waitForScreenAsync(operation: AnyOperation): Promise<void> {
    if (this.#session) await abortable(this.#session.waitUntilUpAsync(operation), operation.signal);
  }

  /** Removes a transition. The last one that needs the screen takes it away. */
  async leaveAsync(transition: QueueEntry, hasSucceeded: boolean): Promise<void> {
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
    this.#called.clear();
    this.#session = undefined;
  }
}
