import { abortable } from "../../common/abort.js";
import { attempt } from "../../common/notify.js";
import type { LoadingBehavior } from "../../screens/loading-behavior.js";
import type { ITransitionScreen } from "../../screens/transition-screen.js";
import { Batch } from "./load-group.js";
import { Job } from "./operation-state.js";
import { runLoadAsync } from "./load.js";
import { isolateLoadingScene } from "./loading-scene-view.js";
import { Slot } from "../state/scene-record.js";
import type { Roster } from "../state/scene-registry.js";
import { unloadSlotsAsync } from "./unload.js";

/** A screen, a behavior that drives the application's own, or a 3D loading scene. */
export type Screen = ITransitionScreen | LoadingBehavior | Slot;

/** One showing of a loading screen of any kind. Transitions that overlap share it. */
export class TransitionCover {
  readonly #roster: Roster;
  readonly #screen?: ITransitionScreen;
  readonly #ownBehavior?: LoadingBehavior;
  readonly #slot?: Slot;
  readonly #sceneJob?: Job;
  readonly #shown?: Promise<unknown>;
  #isHidden = false;

  constructor(roster: Roster, screen: Screen) {
    this.#roster = roster;
    roster.covers.add(this);
    if (screen instanceof Slot) {
      this.#slot = screen;
      screen.isLoadingScene = true;
      const job = (this.#sceneJob = new Job(roster.report));
      isolateLoadingScene(roster, screen);
      // It takes no arguments, and loads ahead of the target that it is to hide.
      job.start({}, () => runLoadAsync(roster, job, new Batch(roster, job, [screen], -1), () => undefined, 1));
    } else if ("show" in screen) {
      this.#screen = screen;
      this.#shown = this.#guard(() => screen.show());
    } else this.#ownBehavior = screen;
  }

  /** A loading scene that failed to load, or was unloaded, covers nothing. */
  get isBroken(): boolean {
    return !!this.#slot && this.#slot.state !== "pending" && !this.#slot.isLoaded;
  }

  get #behavior(): LoadingBehavior | undefined {
    return this.#ownBehavior ?? this.#slot?.handler?.loadingBehavior;
  }

  setProgress({ fraction, loadedBytes, totalBytes }: Job): void {
    const bytes = { loadedBytes, totalBytes };
    attempt(() => this.#screen?.setProgress(fraction, bytes), this.#roster.report);
    attempt(() => this.#behavior?.progress.report(fraction, bytes), this.#roster.report);
  }

  /** Resolves when the game is covered. Rejects if a loading scene cannot be loaded. */
  async whenUpAsync(job: Job): Promise<void> {
    if (this.#sceneJob) {
      await job.waitFor(this.#sceneJob);
      if (this.#sceneJob.status === "failed") this.#sceneJob.operation.getResult();
      this.setProgress(job);
    }
    await (this.#shown ?? this.#gate(() => this.#behavior?.begin()));
  }

  /** Whether the player wants another try. */
  async offerRetryAsync(error: unknown, job: Job): Promise<boolean> {
    const screen = this.#screen;
    if (!screen?.showError) return false;
    await abortable(this.#shown!, job.signal);
    const asking = this.#guard(() => screen.showError!(error as Error, job.signal));
    return (await abortable(asking, job.signal)) === "retry";
  }

  /** Takes the screen away. Only a transition that succeeded announces completion and waits at the end gate. */
  async closeAsync(job: Job, hasSucceeded: boolean): Promise<void> {
    const roster = this.#roster;
    if (hasSucceeded) {
      const ended = this.#gate(() => this.#behavior?.finish());
      await abortable(ended, job.signal).catch(() => {});
    }
    await this.hideAsync();
    if (this.#sceneJob) {
      this.#sceneJob.cancel();
      await job.waitFor(this.#sceneJob, true);
      await unloadSlotsAsync(roster, job, [this.#slot!]);
    }
    roster.covers.delete(this);
  }

  /** Lets go of the screen, once. A loading scene is left for the roster to unload. */
  async hideAsync(): Promise<void> {
    if (this.#isHidden) return;
    this.#isHidden = true;
    if (this.#roster.isDisposed) this.#sceneJob?.terminate("The scene manager was disposed.");
    attempt(() => this.#behavior?.progress.reset(), this.#roster.report);
    await this.#guard(() => this.#screen?.hide());
  }

  /** A gate of a loading scene that is gone would never open. */
  #gate(gate: () => unknown): Promise<unknown> {
    const passed = this.#guard(() => this.isBroken || gate());
    return Promise.race([passed, this.#slot?.gone.opened ?? passed]);
  }

  async #guard(action: () => unknown): Promise<unknown> {
    try {
      return await action();
    } catch (error) {
      return this.#roster.report(error);
    }
  }
}
