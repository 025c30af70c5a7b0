import { abortable, isAbortError, throwIfAborted } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import type { LoadingBehavior } from "../../screens/loading-behavior.js";
import type { ITransitionScreen } from "../../screens/transition-screen.js";
import { Batch } from "./load-group.js";
import { borrowHeldScenes } from "./held-load.js";
import { isSame } from "./is-same.js";
import type { Job } from "./operation-state.js";
import { toInfo, type ILoadSceneInfo } from "../references/load-scene-info.js";
import type { Resolver } from "./call-order.js";
import type { TransitionOptions } from "../scene-manager.js";
import { toParameters, type SceneParameters } from "../references/scene-parameters.js";
import { resultOf, type SceneResult } from "./scene-result.js";
import type { Slot } from "../state/scene-record.js";
import type { Roster } from "../state/scene-registry.js";
import { TransitionCover, type Screen } from "./screen-session.js";
import { closeSlotsAsync, unloadSlotsAsync, waitForLandingAsync } from "./unload.js";

/** What the transitions of one manager share. */
export interface Lane {
  readonly roster: Roster;
  readonly resolver: Resolver;
  /** The unfinished ones, in call order. */
  readonly transitions: Set<Transition>;
  cover?: TransitionCover;
}

/** One transition, from its call to the going of its screen. */
export class Transition {
  readonly #lane: Lane;
  readonly #job: Job;
  readonly #options: TransitionOptions;
  /** Absent for a reload, whose target is the scene that is active when its turn comes. */
  readonly #parameters?: SceneParameters;
  readonly #from: "active" | "all" | readonly ILoadSceneInfo[];
  #targets?: Slot[];
  #screen?: Screen;
  #batch?: Batch;
  #chosenSources?: Slot[];
  #needsCover: boolean;
  /** Whether a later transition has gone past its setup. */
  #isOvertaken = false;
  #hasFailed = false;

  constructor(lane: Lane, job: Job, parameters: SceneParameters | undefined, options: TransitionOptions) {
    const { from = "active" } = options;
    this.#lane = lane;
    this.#job = job;
    this.#parameters = parameters;
    this.#options = options;
    this.#from = from === "active" || from === "all" ? from : toParameters(from).getLoadSceneInfos();
    this.#needsCover = options.loadingScreen != null;
  }

  /** @param failure Why the catalog did not arrive. That is worth a Retry as much as a scene's download is. */
  async runAsync(failure?: Error): Promise<SceneResult> {
    const { transitions } = this.#lane;
    const job = this.#job;
    const screen = this.#options.loadingScreen as ITransitionScreen | undefined;
    if (!failure) this.#resolve();
    else if (screen?.showError && (failure as AddressablesError).code === "DOWNLOAD_FAILED") this.#screen = screen;
    else throw failure;

    const earlier = [...transitions];
    const last = earlier.findLast((other) => !other.#hasFailed && !other.#job.signal.aborted);
    if (last && this.#repeats(last)) return this.#joinAsync(last);

    let hasSucceeded = false;
    transitions.add(this);
    for (const slot of this.#targets ?? []) this.#lane.roster.expect(slot, job);
    try {
      for (const other of earlier.splice(0)) {
        await abortable(job.waitFor(other.#job, true), job.signal);
        other.#isOvertaken = true;
      }
      const result = await this.#runWithRetriesAsync(failure);
      // A transition that was called a moment ago, from an observer perhaps, may want the same screen.
      await this.#lane.resolver.lastTurn;
      hasSucceeded = true;
      return result;
    } finally {
      this.#needsCover = false;
      if (!hasSucceeded) await this.#abandonAsync(true);
      await this.#uncoverAsync(hasSucceeded);
      transitions.delete(this);
    }
  }

  /** Looks up the screen and the targets, so that a mistake shows before anything else happens. */
  #resolve(): void {
    const { resolver } = this.#lane;
    const { loadingScreen, args, persistent } = this.#options;
    this.#screen ??= loadingScreen == null ? undefined : toScreen(loadingScreen, resolver);
    this.#targets = this.#parameters?.getLoadSceneInfos().map((info) => resolver.create(info, args, persistent));
  }

  /** Whether this is a second click on what the other one is doing. */
  #repeats(other: Transition): boolean {
    const [mine, theirs] = [this.#targets, other.#batch?.slots ?? other.#targets];
    const request = (transition: Transition) => [
      transition.#parameters?.getIndexToActivate(),
      transition.#from,
      transition.#options.args,
    ];
    const hasSameTargets =
      mine && theirs
        ? mine.length === theirs.length &&
          mine.every((slot, at) => theirs[at]!.isSameSceneAs(slot) && theirs[at]!.handlerClass === slot.handlerClass)
        : isSame(this.#parameters?.getLoadSceneInfos(), other.#parameters?.getLoadSceneInfos());
    const isSpent = theirs?.some((slot) => slot.claims || !(slot.isLoaded || slot.state === "pending"));
    return hasSameTargets && !isSpent && isSame(request(this), request(other));
  }

  async #joinAsync(other: Transition): Promise<SceneResult> {
    this.#job.follow(other.#job);
    await this.#job.waitFor(other.#job);
    const { operation } = other.#job;
    return operation.isDone ? operation.getResult() : resultOf(other.#batch?.slots ?? []);
  }

  async #runWithRetriesAsync(failure: Error | undefined): Promise<SceneResult> {
    const lane = this.#lane;
    const job = this.#job;
    if (!failure) this.#chooseSources();
    if (this.#screen) lane.cover ??= new TransitionCover(lane.roster, this.#screen);
    this.#needsCover = !!lane.cover;
    const showProgress = () => this.#needsCover && lane.cover?.setProgress(job);
    job.operation.onProgressObservable.add(showProgress);
    for (let isRetry = false; ; isRetry = true) {
      try {
        showProgress();
        if (isRetry) {
          await lane.resolver.prepareAsync(job);
          this.#resolve();
          this.#chooseSources();
        } else if (failure) throw failure;
        return await this.#attemptAsync();
      } catch (error) {
        await this.#abandonAsync(false);
        if (isAbortError(error) || this.#isOvertaken || !(await lane.cover?.offerRetryAsync(error, job))) throw error;
      }
    }
  }

  /** Fixes what leaves, and for a reload what comes. A retry keeps the first choice. */
  #chooseSources(): void {
    const { roster, resolver } = this.#lane;
    if (this.#parameters) {
      const from = this.#from;
      this.#chosenSources ??= typeof from === "object" ? resolver.find(roster.loaded, from) : undefined;
      if (from === "active" && roster.active) this.#chosenSources ??= roster.active.isProtected ? [] : [roster.active];
      return;
    }
    const active = this.#chosenSources?.[0] ?? roster.active;
    if (!active) throw new AddressablesError("NOT_LOADED", "No scene is active, so there is none to reload.");
    if (!active.ready) throw active.error("INVALID_ARGUMENT", "has no file, so it cannot be reloaded.");
    const copy = resolver.create(active.data.loadSceneInfo, this.#options.args ?? active.args, active.isPersistent);
    copy.handlerClass = active.handlerClass;
    [this.#chosenSources, this.#targets] = [[active], [copy]];
  }

  #sources(): Slot[] {
    const { loaded, active } = this.#lane.roster;
    const unchosen = loaded.filter((slot) => !slot.isProtected && (this.#from === "all" || slot === active));
    return (this.#chosenSources ?? unchosen.reverse()).filter((slot) => slot.isLoaded);
  }

  async #attemptAsync(): Promise<SceneResult> {
    const { roster, resolver, cover } = this.#lane;
    const job = this.#job;
    const { args, unloadFirst } = this.#options;
    const waitForSourcesAsync = async () => {
      await abortable(Promise.resolve(cover?.whenUpAsync(job)), job.signal);
      for (const slot of this.#sources()) await waitForLandingAsync(job, slot);
    };
    const leaving = () => [...this.#sources(), ...roster.loaded.filter((slot) => slot.isLoadingScene)];
    const slots = borrowHeldScenes(roster, this.#targets!);
    const batch = (this.#batch = new Batch(roster, job, slots, this.#parameters?.getIndexToActivate() ?? 0, leaving));
    if (unloadFirst) {
      await waitForSourcesAsync();
      throwIfAborted(job.signal);
      await unloadSlotsAsync(roster, job, this.#sources());
    }
    const loading = batch.downloadAsync(resolver.source.readArgs, args).then(() => batch.warmUpAsync());
    await Promise.all([loading, unloadFirst || waitForSourcesAsync()]);
    if (batch.warmedAt !== roster.version) await batch.warmUpAsync();
    batch.createHandlers();

    // The swap. From the sources' leaving to the targets' entering there is no wait, so no frame shows a gap.
    job.isCommitted = true;
    let freed;
    try {
      const closed = await closeSlotsAsync(roster, job, unloadFirst ? [] : this.#sources());
      freed = roster.remove(closed);
      for (const slot of closed) roster.forget(slot);
      if (args !== undefined) for (const slot of slots) slot.args = args;
      await batch.openAsync();
    } finally {
      await freed;
      job.isCommitted = false;
    }
    return resultOf(slots);
  }

  async #abandonAsync(isFinal: boolean): Promise<void> {
    const { roster } = this.#lane;
    const batch = this.#batch;
    this.#hasFailed = isFinal;
    if (!batch) for (const slot of this.#targets ?? []) roster.forget(slot);
    this.#batch = this.#targets = undefined;
    await batch?.abandonAsync();
    roster.announce();
  }

  /** The last transition that needs the screen takes it away. */
  async #uncoverAsync(hasSucceeded: boolean): Promise<void> {
    const { cover, transitions } = this.#lane;
    if (!cover || (!cover.isBroken && [...transitions].some((other) => other.#needsCover))) return;
    this.#lane.cover = undefined;
    await cover.closeAsync(this.#job, hasSucceeded);
  }
}

function toScreen(given: NonNullable<TransitionOptions["loadingScreen"]>, resolver: Resolver): Screen {
  const { show, hide, setProgress, waitForScriptedStart } = given as Partial<ITransitionScreen & LoadingBehavior>;
  if ((show && hide && setProgress) || waitForScriptedStart !== undefined) return given as Screen;
  if (!(show ?? hide ?? setProgress)) return resolver.create(toInfo(given));
  throw new AddressablesError("INVALID_ARGUMENT", "A loading screen needs the methods show, setProgress and hide.");
}
