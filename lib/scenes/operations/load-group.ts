import { abortable, isAbortError, throwIfAborted } from "../../common/abort.js";
import { nextTask } from "../../common/time-slicer.js";
import { warmUpAsync } from "../../content/warm-up/warm-up.js";
import type { Job } from "./operation-state.js";
import type { Slot } from "../state/scene-record.js";
import type { Roster } from "../state/scene-registry.js";
import { unloadSlotsAsync } from "./unload.js";

/** The share of the progress that comes before the last warm-up. */
const BEFORE_WARM_UP = 0.99;
/** What a scene of unknown size counts for, so that a small one which arrives first does not fill half of the bar. */
const ASSUMED_BYTES = 1e6;

/** Turns the `args` of a call into what the handler gets. */
export type ArgsReader = (args: unknown, signal: AbortSignal) => unknown;

/** The scenes of one load or transition, which succeed or fail together. The methods are its steps, in order. */
export class Batch {
  /** The version of the roster that the shaders were compiled for. */
  warmedAt?: number;
  readonly #roster: Roster;
  readonly #job: Job;
  readonly #active: Slot | undefined;
  readonly #leaving: () => Slot[];
  #args: unknown[] = [];
  #isAbandoned = false;

  /** @param leaving The scenes that will be out of the host when these are seen. */
  constructor(
    roster: Roster,
    job: Job,
    readonly slots: readonly Slot[],
    indexToActivate: number,
    leaving: () => Slot[] = () => [],
  ) {
    this.#roster = roster;
    this.#job = job;
    this.#active = slots[indexToActivate];
    this.#leaving = leaving;
    for (const slot of slots) roster.expect(slot, job);
  }

  /** @param args Replaces the arguments of a scene that was borrowed from a held load. */
  async downloadAsync(readArgs: ArgsReader, args?: unknown): Promise<void> {
    const roster = this.#roster;
    const job = this.#job;
    const { slots } = this;
    job.onSceneProgress = () => this.#reportProgress();
    for (const slot of slots) {
      throwIfAborted(job.signal);
      if (slot.ready) continue;
      roster.notify(roster.manager.onSceneLoadingObservable, slot.data.loadSceneInfo);
      const leaving = () => this.#leavingContent();
      slot.ready = slot.loadAsync({
        activates: slot === this.#active || slot.isLoadingScene,
        get leaving() {
          return leaving();
        },
      });
      slot.ready.catch(() => {});
    }
    this.#reportProgress();
    const reading = slots.map(async (slot) => await readArgs(args === undefined ? slot.args : args, job.signal));
    const all = Promise.all([Promise.all(reading), ...slots.map((slot) => slot.ready!)]);
    [this.#args] = await abortable(all, job.signal);
  }

  async warmUpAsync(): Promise<void> {
    const roster = this.#roster;
    const job = this.#job;
    const leaving = this.#leaving();
    throwIfAborted(job.signal);
    if (this.#isAbandoned) return;
    const heir = leaving.includes(roster.active!)
      ? roster.loaded.findLast((slot) => !leaving.includes(slot))
      : roster.active;
    const active = this.#active ?? this.slots.find((slot) => slot.isLoadingScene) ?? heir;
    this.warmedAt = roster.version;
    const warming = warmUpAsync(
      roster.host,
      this.slots.map((slot) => slot.content!),
      { leaving: this.#leavingContent(), active: active?.content ?? null },
      { signal: job.signal, budgetMs: () => roster.budgetFor(this.slots[0]?.owner) },
    );
    for (const slot of this.slots) slot.ready = warming.catch(() => {});
    await warming;
    throwIfAborted(job.signal);
    job.setProgress(1);
  }

  /** The last step that can fail with nothing changed. */
  createHandlers(): void {
    const { manager, updater, isStrict } = this.#roster;
    throwIfAborted(this.#job.signal);
    this.slots.forEach((slot, index) => {
      if (isStrict) updater.assertRegistered(slot.content!.container.getNodes());
      slot.handler = manager.handlers.create(slot);
      if (slot.handler) Object.assign(slot.handler, { loadedScene: slot.scene, manager, args: this.#args[index] });
    });
  }

  /** Enters the host before it returns; then runs the setups, starts the scripts and says Opened. */
  async openAsync(): Promise<void> {
    const roster = this.#roster;
    const job = this.#job;
    throwIfAborted(job.signal);
    roster.enter(this.slots, this.#active);
    for (const slot of this.slots) {
      throwIfAborted(job.signal);
      if (!slot.isLoaded || !slot.handler) continue;
      slot.needsTeardown = true;
      if (slot.handler.setupScene) await this.#setUpAsync(slot);
    }
    throwIfAborted(job.signal);
    roster.open(this.slots);
  }

  /** Undoes whatever was done. Borrowed scenes that have not entered go back to their held load. */
  async abandonAsync(): Promise<void> {
    const roster = this.#roster;
    const job = this.#job;
    this.#isAbandoned = true;
    job.onSceneProgress = undefined;
    const discarding = [];
    for (const slot of this.slots) {
      if (slot.holder?.job === job) slot.holder = undefined;
      if (slot.state !== "pending" || slot.owner !== job) continue;
      if (!slot.holder) discarding.push(roster.discardAsync(slot));
      else {
        slot.setOwner(slot.holder.job);
        queueMicrotask(() => slot.holder?.job.wake?.());
      }
    }
    const entered = this.slots.filter((slot) => slot.isLoaded && slot.owner === job);
    await Promise.all([...discarding, entered.length && unloadSlotsAsync(roster, job, entered.reverse())]);
  }

  async #setUpAsync(slot: Slot): Promise<void> {
    const job = this.#job;
    let isAwaited = true;
    const setUp = async () => {
      try {
        await slot.handler!.setupScene!(slot.handler!.args);
      } catch (error) {
        if (isAbortError(error) && !slot.isLoaded) return;
        const failure = slot.handlerFailure("setupScene", error);
        if (isAwaited) throw failure;
        this.#roster.report(failure);
      }
    };
    // A setup may never end once its scene is gone. One that redirected ends just after the job that it awaits.
    const outlived = slot.gone.opened.then(() => (slot.owner === job ? undefined : slot.owner?.done.then(nextTask)));
    try {
      await job.runHook(() => abortable(Promise.race([setUp(), outlived]), job.signal));
    } finally {
      isAwaited = false;
    }
  }

  #leavingContent() {
    return this.#leaving().map((slot) => slot.content!);
  }

  #reportProgress(): void {
    let [done, weights, loaded, total] = [0, 0, 0, 0];
    for (const { progress } of this.slots) {
      const weight = progress.totalBytes || (progress.fraction < 1 ? ASSUMED_BYTES : 1);
      done += weight * Math.min(progress.fraction || 0, 1);
      weights += weight;
      loaded += progress.loadedBytes || 0;
      total += progress.totalBytes || 0;
    }
    this.#job.setProgress((done / weights) * BEFORE_WARM_UP, loaded, total);
  }
}
