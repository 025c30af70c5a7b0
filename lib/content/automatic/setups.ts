import type { Scene } from "@babylonjs/core/scene.js";
import { intercept, type Undo, undoAll } from "../../common/intercept.js";
import { Patience } from "../../common/patience.js";
import { afterPendingMicrotasks } from "../../common/time-slicer.js";
import { removeAll } from "../babylon/host-lists.js";
import { LATE_SETUP_MS } from "../host/setup-time-limits.js";
import type { Entry } from "../kinds/kind.js";
import type { MadeObjects } from "../ownership/made-objects.js";
import type { Owner } from "../ownership/owner.js";
import type { Maker } from "./current-maker.js";
import { HeldBackObservers } from "./held-back-observers.js";

/** A setup that has not returned. */
export class WaitingSetup {
  readonly observers: HeldBackObservers;
  /** What unknown code has made since the setup's scene ended. */
  readonly #suspects: Entry[] = [];
  #patience?: Patience;

  constructor(
    readonly scene: Owner,
    readonly maker: MadeObjects | "application",
  ) {
    this.observers = new HeldBackObservers(scene.host);
  }

  /** Whether it has outlived its scene. */
  get isLate(): boolean {
    return !!this.#patience;
  }

  markLate(): void {
    this.#patience = new Patience(LATE_SETUP_MS);
    this.observers.release();
  }

  /** Call it in each frame too, because that is how its time is counted. */
  suspect(entries: readonly Entry[]): void {
    if (this.#patience?.hasRunOut() === false) this.#suspects.push(...entries);
    else this.#suspects.length = 0;
  }

  takeSuspects(): Entry[] {
    this.suspect([]);
    return this.#suspects.splice(0);
  }
}

/** A host's waiting setups, and which of them is taken to run when no code of ours has called anything. */
export class Setups {
  readonly #waiting: WaitingSetup[] = [];
  /** One that has just used its `LoadedScene`, and so is known to be running. */
  #resumed?: WaitingSetup;
  /** Set during a frame or an input event, whose code is the game's as it stands, and no waiting setup's. */
  #isInFrameOrEvent = false;
  /** What has appeared in this task from unknown code. A setup that shows itself in the same task takes it. */
  #guesses?: Entry[];
  #stopObserving?: Undo;

  /** @param beforeChange Called before `presumed` changes, and at the end of a task that made guesses. */
  constructor(
    private readonly host: Scene,
    private readonly beforeChange: () => void,
  ) {}

  /** Between frames: the setup that has just shown itself, or else the newest whose scene is there. */
  get presumed(): WaitingSetup | undefined {
    if (this.#waiting.length === 0 || this.#isInFrameOrEvent) return undefined;
    return this.#resumed ?? this.#waiting.findLast(({ scene }) => !scene.hasEnded);
  }

  /** Whether code that we have not called may be that of any setup. */
  get isGuessing(): boolean {
    return this.#waiting.length > 0 && !this.#isInFrameOrEvent && !this.#resumed;
  }

  /** This maker's setup, if that can be running now. */
  of(maker: Maker | undefined): WaitingSetup | undefined {
    return this.#isInFrameOrEvent ? undefined : this.#waiting.find((setup) => setup.maker === maker);
  }

  /** The setup of this scene, if that owns what it makes and can be running now. */
  waitingFor(scene: Owner): WaitingSetup | undefined {
    const setup = this.#waiting.find((each) => each.scene === scene && each.maker !== "application");
    return this.#isInFrameOrEvent ? undefined : setup;
  }

  begin(scene: Owner, maker: MadeObjects | "application"): WaitingSetup {
    this.beforeChange();
    this.takeGuesses();
    const setup = new WaitingSetup(scene, maker);
    this.#waiting.push(setup);
    return setup;
  }

  end(setup: WaitingSetup): void {
    setup.observers.release();
    if (this.#resumed === setup) this.#resumed = undefined;
    removeAll(this.#waiting, new Set([setup]));
    if (this.#waiting.length === 0) this.stopObserving();
  }

  markLate(maker: MadeObjects): void {
    for (const setup of this.#waiting) if (setup.maker === maker) setup.markLate();
  }

  /** Takes this setup to be running until its next `await`, and then calls back. */
  resume(setup: WaitingSetup, afterwards: () => void): void {
    this.beforeChange();
    this.takeGuesses();
    this.#resumed = setup;
    queueMicrotask(() => {
      this.beforeChange();
      if (this.#resumed === setup) this.#resumed = undefined;
      afterwards();
    });
  }

  /** Notes that unknown code has made these, or with none that it has changed a setting. */
  noteGuess(entries: readonly Entry[]): void {
    const ofAnyScene = entries.filter(([, kind]) => !kind.onlyInSetup);
    if (!this.presumed) for (const setup of this.#waiting) setup.suspect(ofAnyScene);
    if (this.#guesses) return void this.#guesses.push(...entries);
    const guesses = (this.#guesses = [...entries]);
    void afterPendingMicrotasks().then(() => {
      if (this.#guesses !== guesses) return;
      this.beforeChange();
      this.takeGuesses();
    });
  }

  takeGuesses(): Entry[] {
    const guesses = this.#guesses ?? [];
    this.#guesses = undefined;
    return guesses;
  }

  /** Tells frames and input events from the time between them, for as long as a setup waits. */
  observeHost(): void {
    const { host } = this;
    if (this.#stopObserving || this.#waiting.length === 0) return;
    const around = (observable: object, before?: () => void, after?: () => void) =>
      intercept(observable, "notifyObservers", (notify, ...values) => {
        before?.();
        const result = notify(...values);
        after?.();
        return result;
      });
    this.#stopObserving = undoAll([
      around(host.onBeforeAnimationsObservable, this.#beginFrame),
      around(host.onAfterRenderObservable, undefined, this.#endFrameOrEvent),
      around(host.onPrePointerObservable, this.#beginFrameOrEvent),
      around(host.onPreKeyboardObservable, this.#beginFrameOrEvent),
    ]);
  }

  stopObserving(): void {
    this.#stopObserving?.();
    this.#stopObserving = undefined;
  }

  readonly #beginFrame = (): void => {
    this.#beginFrameOrEvent();
    for (const setup of this.#waiting) {
      if (setup.isLate) setup.suspect([]);
      else setup.observers.beforeFrame();
    }
  };

  readonly #beginFrameOrEvent = (): void => {
    if (this.#isInFrameOrEvent) return;
    this.beforeChange();
    this.#isInFrameOrEvent = true;
    queueMicrotask(this.#endFrameOrEvent);
  };

  readonly #endFrameOrEvent = (): void => {
    if (this.#isInFrameOrEvent) this.beforeChange();
    this.#isInFrameOrEvent = false;
  };
}
