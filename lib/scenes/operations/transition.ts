import { abortable, isAbortError, throwIfAborted } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import type { ManagerContext } from "../manager-context.js";
import { toInfo, type ILoadSceneInfo } from "../references/load-scene-info.js";
import { toParameters, type SceneParameters } from "../references/scene-parameters.js";
import type { TransitionOptions } from "../scene-manager.js";
import { namesAny, requireRecords } from "../state/find-records.js";
import type { SceneRecord } from "../state/scene-record.js";
import { borrowHeldScenes, type HeldLoad } from "./held-load.js";
import { waitForAsync } from "./hook-rule.js";
import { isSame } from "./is-same.js";
import { LoadGroup } from "./load-group.js";
import { LoadingScene } from "./loading-scene.js";
import type { OperationState } from "./operation-state.js";
import { resultOf, type SceneResult } from "./scene-result.js";
import { asPageScreen, type Screen } from "./screen-session.js";
import type { QueuedTransition } from "./transition-queue.js";
import { closeAsync, unloadEnteredAsync, waitUntilSettledAsync } from "./unload.js";

/** One transition, from its call until its screen has gone. docs/architecture.md follows it step by step. */
export class Transition implements QueuedTransition {
  readonly #context: ManagerContext;
  readonly #options: TransitionOptions;
  /** Absent for a reload, whose target is the scene that is active when its turn comes. */
  readonly #parameters?: SceneParameters;
  readonly #from: "active" | "all" | readonly ILoadSceneInfo[];
  /** Why the catalog did not arrive for the first attempt. */
  #catalogFailure?: Error;
  #createScreen?: () => Screen;
  /** The scenes of the present attempt. */
  #targets?: readonly SceneRecord[];
  #group?: LoadGroup;
  #lenders: readonly HeldLoad[] = [];
  #chosenSources?: SceneRecord[];
  #needsScreen: boolean;
  #isOvertaken = false;
  #hasFailed = false;

  constructor(
    context: ManagerContext,
    readonly operation: OperationState,
    parameters: SceneParameters | undefined,
    options: TransitionOptions,
  ) {
    const { from = "active" } = options;
    this.#context = context;
    this.#parameters = parameters;
    this.#options = { ...options };
    this.#from = from === "active" || from === "all" ? from : toParameters(from).getLoadSceneInfos();
    this.#needsScreen = options.loadingScreen != null;
  }

  get hasFailed(): boolean {
    return this.#hasFailed;
  }

  get needsScreen(): boolean {
    return this.#needsScreen;
  }

  markOvertaken(): void {
    this.#isOvertaken = true;
  }

  runAsync(): Promise<SceneResult> {
    const context = this.#context;
    return context.callOrder.runAsync({
      signal: this.operation.signal,
      needs: context.prepareAsync(this.operation).catch((error: Error) => (this.#catalogFailure = error)),
      concerns: (record) => this.#concerns(record),
      start: () => this.#startAsync(),
    });
  }

  /** With `from: "all"` the sources are chosen only at the swap, so an unload before that makes no difference. */
  #concerns(record: SceneRecord): boolean {
    if (namesAny(this.#parameters?.getLoadSceneInfos() ?? [], record)) return true;
    if (typeof this.#from === "object") return namesAny(this.#from, record);
    return this.#from === "active" && record === this.#context.registry.active;
  }

  async #startAsync(): Promise<SceneResult> {
    const { registry, transitions, callOrder } = this.#context;
    // References are looked up first, so that a mistake shows before anything else happens.
    this.#resolveScreen();
    if (!this.#catalogFailure) this.#resolveTargets();
    const { latest } = transitions;
    if (latest && this.#repeats(latest)) return this.#joinAsync(latest);

    let hasSucceeded = false;
    for (const record of this.#targets ?? []) registry.expect(record, this.operation);
    try {
      await transitions.enterAsync(this);
      const result = await this.#runWithRetriesAsync();
      // A transition that was called a moment ago, from an observer perhaps, may want the same screen.
      await callOrder.whenAllStartedAsync();
      hasSucceeded = true;
      return result;
    } finally {
      this.#needsScreen = false;
      this.#hasFailed = !hasSucceeded;
      if (!hasSucceeded) await this.#undoAttemptAsync();
      await transitions.leaveAsync(this, hasSucceeded);
    }
  }

  #resolveScreen(): void {
    const context = this.#context;
    const given = this.#options.loadingScreen;
    const screen = asPageScreen(given);
    const failure = this.#catalogFailure;
    if (failure) {
      // A catalog that did not arrive is worth a Retry as much as a scene's download is.
      const canRetry = screen && "screen" in screen && !!screen.screen.showError;
      if (!canRetry || (failure as AddressablesError).code !== "DOWNLOAD_FAILED") throw failure;
    }
    if (screen) this.#createScreen = () => screen;
    else if (given != null) {
      const record = context.createRecord(toInfo(given), { role: "loading screen" });
      this.#createScreen = () => ({ scene: new LoadingScene(context, record) });
    }
  }

  #resolveTargets(): void {
    const request = { args: this.#options.args, isPersistent: this.#options.persistent };
    this.#targets = this.#parameters?.getLoadSceneInfos().map((info) => this.#context.createRecord(info, request));
  }

  /** Whether this is a second click on what the other one is doing. */
  #repeats(other: Transition): boolean {
    const mine = this.#targets;
    const theirs = other.#targets;
    const isLeaving = (record: SceneRecord) =>
      record.isChosenForUnload || !(record.isLoaded || record.state === "pending");
    if (theirs?.some(isLeaving) || !isSame(this.#summary, other.#summary)) return false;
    if (!mine || !theirs) return isSame(this.#parameters?.getLoadSceneInfos(), other.#parameters?.getLoadSceneInfos());
    const isSameTarget = (record: SceneRecord, at: number) =>
      theirs[at]!.isSameSceneAs(record) && theirs[at]!.request.handlerClass === record.request.handlerClass;
    return mine.length === theirs.length && mine.every(isSameTarget);
  }

  /** What a repeat must have in common with this transition, besides its targets. */
  get #summary(): unknown[] {
    return [this.#parameters?.getIndexToActivate(), this.#from, this.#options.args];
  }

  async #joinAsync(other: Transition): Promise<SceneResult> {
    if (this.#options.persistent) {
      other.#options.persistent = true;
      for (const record of other.#targets ?? []) record.changeRequest({ isPersistent: true });
    }
    this.operation.follow(other.operation);
    await waitForAsync(this.operation, other.operation);
    const { handle } = other.operation;
    return handle.isDone ? handle.getResult() : resultOf(other.#group?.records ?? []);
  }

  async #runWithRetriesAsync(): Promise<SceneResult> {
    const { operation } = this;
    const { transitions } = this.#context;
    if (!this.#catalogFailure) this.#chooseSources();
    if (this.#createScreen) transitions.show(this.#createScreen);
    this.#needsScreen = !!transitions.screen;
    operation.onAttemptProgress = () => this.#needsScreen && transitions.screen?.showProgressOf(operation);
    operation.onAttemptProgress();
    for (let isRetry = false; ; isRetry = true) {
      try {
        if (isRetry) await this.#prepareRetryAsync();
        else if (this.#catalogFailure) throw this.#catalogFailure;
        return await this.#attemptAsync();
      } catch (error) {
        await this.#undoAttemptAsync();
        if (isAbortError(error) || this.#isOvertaken) throw error;
        if (!(await transitions.screen?.offerRetryAsync(error, operation))) throw error;
      }
    }
  }

  async #prepareRetryAsync(): Promise<void> {
    this.operation.beginNewAttempt();
    await this.#context.prepareAsync(this.operation);
    this.#resolveTargets();
    this.#chooseSources();
  }

  /** Fixes what leaves, and for a reload what comes. A retry keeps the first choice. */
  #chooseSources(): void {
    const { active, loaded } = this.#context.registry;
    const from = this.#from;
    if (!this.#parameters) this.#chooseReload(this.#chosenSources?.[0] ?? active);
    else if (typeof from === "object") this.#chosenSources ??= requireRecords(loaded, from);
    else if (from === "active" && active) this.#chosenSources ??= active.isProtected ? [] : [active];
  }

  #chooseReload(source: SceneRecord | undefined): void {
    if (!source) throw new AddressablesError("NOT_LOADED", "No scene is active, so there is none to reload.");
    if (!source.work) throw source.error("INVALID_ARGUMENT", "has no file, so it cannot be reloaded.");
    const request = { ...source.request, args: this.#options.args ?? source.request.args };
    this.#chosenSources = [source];
    this.#targets = [this.#context.createRecord(source.data.loadSceneInfo, request)];
  }

  /** The scenes that would leave if the swap were now. */
  #sources(): SceneRecord[] {
    if (this.#chosenSources) return this.#chosenSources.filter((record) => record.isLoaded);
    const { loaded, active } = this.#context.registry;
    return loaded.filter((record) => !record.isProtected && (this.#from === "all" || record === active)).reverse();
  }

  async #attemptAsync(): Promise<SceneResult> {
    const { operation } = this;
    const { unloadFirst } = this.#options;
    const group = this.#createGroup();
    if (unloadFirst) {
      await this.#waitUntilSourcesMayLeaveAsync();
      throwIfAborted(operation.signal);
      await unloadEnteredAsync(this.#context.registry, operation, this.#sources());
    }
    const loading = group.downloadAsync().then(() => group.warmUpAsync());
    await Promise.all([loading, unloadFirst || this.#waitUntilSourcesMayLeaveAsync()]);
    if (!group.isWarmUpCurrent) await group.warmUpAsync();
    group.createHandlers();
    await this.#swapAsync(group, unloadFirst ? [] : this.#sources());
    return group.result;
  }

  /** Groups the targets, with the scenes of held loads in place of those that they can stand for. */
  #createGroup(): LoadGroup {
    const { registry, heldLoads } = this.#context;
    const { records, lenders } = borrowHeldScenes(heldLoads, this.#targets!);
    for (const target of this.#targets!) if (!records.includes(target)) registry.forget(target);
    this.#targets = records;
    this.#lenders = lenders;
    this.#group = new LoadGroup(this.#context, this.operation, records, {
      indexToActivate: this.#parameters?.getIndexToActivate() ?? 0,
      leaving: () => [...this.#sources(), ...registry.loaded.filter((record) => record.isLoadingScene)],
    });
    return this.#group;
  }

  /** Waits for the screen to cover the game, and for sources that are still being set up. */
  async #waitUntilSourcesMayLeaveAsync(): Promise<void> {
    const { operation } = this;
    const { screen } = this.#context.transitions;
    if (screen) await abortable(screen.waitUntilUpAsync(operation), operation.signal);
    for (const record of this.#sources()) await waitUntilSettledAsync(operation, record);
  }

  /** From the sources' leaving to the targets' entering there is no wait, so no frame shows a gap. */
  async #swapAsync(group: LoadGroup, sources: readonly SceneRecord[]): Promise<void> {
    const { registry } = this.#context;
    let freed;
    this.operation.commit();
    try {
      const closed = await closeAsync(this.operation, sources);
      freed = registry.removeAsync(closed);
      for (const record of closed) registry.forget(record);
      await group.openAsync();
    } finally {
      await freed;
      this.operation.endCommit();
    }
  }

  async #undoAttemptAsync(): Promise<void> {
    const { registry } = this.#context;
    const group = this.#group;
    if (!group) for (const record of this.#targets ?? []) registry.forget(record);
    for (const lender of this.#lenders) lender.takeBack();
    this.#group = this.#targets = undefined;
    this.#lenders = [];
    await group?.abandonAsync();
    registry.announceActive();
  }
}
