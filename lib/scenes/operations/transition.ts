import { throwIfAborted } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import { pausePhysics } from "../../content/host/pause-physics.js";
import type { TransitionOptions } from "../contracts/transition-options.js";
import type { ManagerContext } from "../manager-context.js";
import { type ILoadSceneInfo, toInfo } from "../references/load-scene-info.js";
import { type SceneParameters, toParameters } from "../references/scene-parameters.js";
import { withDefaultScene } from "../state/default-scene.js";
import { namesAny, requireRecords } from "../state/find-records.js";
import type { SceneRecord } from "../state/scene-record.js";
import { borrowHeldScenes, type HeldLoad } from "./held-load.js";
import { isInHook } from "./hook-rule.js";
import { isSame } from "./is-same.js";
import { LoadGroup } from "./load-group.js";
import { LoadingScene } from "./loading-scene.js";
import type { OperationState } from "./operation-state.js";
import { QueuedTransition } from "./queued-transition.js";
import { resultOf, type SceneResult } from "./scene-result.js";
import type { SceneAsScreen } from "./screen-session.js";
import { setupShareOf, withSetupProgressAsync } from "./setup-progress.js";
import { closeAsync, unloadEnteredAsync, waitUntilSettledAsync } from "./unload.js";

/** A transition within one host. docs/architecture.md follows it step by step. */
export class Transition extends QueuedTransition {
  readonly #context: ManagerContext;
  readonly #options: TransitionOptions;
  /** Absent for a reload, whose target is the scene that is active when its turn comes. */
  readonly #parameters?: SceneParameters;
  readonly #from: "active" | "all" | readonly ILoadSceneInfo[];
  /** The scenes of the present attempt. */
  #targets?: readonly SceneRecord[];
  #group?: LoadGroup;
  #lenders: readonly HeldLoad[] = [];
  #chosenSources?: SceneRecord[];
  #resumePhysics?: () => void;

  constructor(
    context: ManagerContext,
    operation: OperationState,
    parameters: SceneParameters | undefined,
    options: TransitionOptions,
  ) {
    super(context.transitions, operation, options.loadingScreen);
    const { from = "active" } = options;
    this.#context = context;
    this.#parameters = parameters;
    this.#options = { ...options };
    this.#from = from === "active" || from === "all" ? from : toParameters(from).getLoadSceneInfos();
  }

  runAsync(): Promise<SceneResult> {
    const { operation } = this;
    const { callOrder, transitions } = this.#context;
    let catalogFailure: Error | undefined;
    return transitions.trackAsync(operation, () =>
      callOrder.runAsync({
        signal: operation.signal,
        needs: this.prepareAsync().catch((error: Error) => (catalogFailure = error)),
        concerns: (record) => this.#concerns(record),
        start: () => this.startAsync(catalogFailure),
      }),
    );
  }

  /** With `from: "all"` the sources are chosen only at the swap, so an unload before that makes no difference. */
  #concerns(record: SceneRecord): boolean {
    if (namesAny(this.#parameters?.getLoadSceneInfos() ?? [], record)) return true;
    if (typeof this.#from === "object") return namesAny(this.#from, record);
    return this.#from === "active" && record === this.#context.registry.active;
  }

  protected override prepareAsync(): Promise<void> {
    return this.#context.prepareAsync(this.operation);
  }

  protected override resolveLoadingScene(reference: unknown): () => SceneAsScreen {
    const record = this.#context.createRecord(toInfo(reference), { role: "loading screen" });
    return () => new LoadingScene(this.#context, record);
  }

  protected override onQueued(): void {
    for (const record of this.#targets ?? []) this.#context.registry.expect(record, this.operation);
  }

  protected override get resultSoFar(): SceneResult {
    return resultOf(this.#targets ?? []);
  }

  protected override resolveTargets(): void {
    const request = { args: this.#options.args, isPersistent: this.#options.persistent };
    this.#targets = this.#parameters?.getLoadSceneInfos().map((info) => this.#context.createRecord(info, request));
  }

  protected override repeats(other: Transition): boolean {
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

  protected override takeOptionsOf(repeat: Transition): void {
    if (!repeat.#options.persistent) return;
    this.#options.persistent = true;
    for (const record of this.#targets ?? []) record.changeRequest({ isPersistent: true });
  }

  /** Fixes what leaves, and for a reload what comes. A retry keeps the first choice. */
  protected override chooseSources(): void {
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
    this.#targets = [this.#context.createRecord(source.info, request)];
  }

  /** The scenes that would leave if the swap were now. */
  #sources(): SceneRecord[] {
    if (this.#chosenSources) return this.#chosenSources.filter((record) => record.isLoaded);
    const { loaded, active } = this.#context.registry;
    return loaded.filter((record) => !record.isProtected && (this.#from === "all" || record === active)).reverse();
  }

  protected override async attemptAsync(): Promise<SceneResult> {
    const { operation } = this;
    const { unloadFirst } = this.#options;
    const setupShare = this.#targets!.some(({ defined }) => defined) ? setupShareOf(this.#targets!) : 0;
    const showSetup = (fraction: number) => operation.setSetupProgress(setupShare, fraction);
    showSetup(0);
    const group = this.#createGroup();
    if (unloadFirst) {
      await this.#waitUntilSourcesMayLeaveAsync();
      throwIfAborted(operation.signal);
      this.#pausePhysics();
      for (const source of this.#sources()) {
        const restarts = group.records.some(({ defined }) => defined === source.defined);
        if (restarts) source.listedAssets.keepAtHandUntil(operation.whenDone);
      }
      await unloadEnteredAsync(this.#context.registry, operation, this.#sources());
    }
    const { transitions } = this.#context;
    const screenAtStart = transitions.screen;
    const loading = group.downloadAsync().then(() => group.warmUpAsync());
    await Promise.all([loading, unloadFirst || this.#waitUntilSourcesMayLeaveAsync()]);
    // A repeat may have brought a screen meanwhile.
    if (transitions.screen !== screenAtStart) await this.waitForScreenAsync();
    if (!group.isWarmUpCurrent) await group.warmUpAsync();
    group.createHandlers();
    const finishAsync = async () => {
      await this.#swapAsync(group, unloadFirst ? [] : this.#sources());
      if (transitions.screen || group.isPartlyCode) await group.waitUntilDrawableAsync();
    };
    await (setupShare > 0 ? withSetupProgressAsync(showSetup, finishAsync) : finishAsync());
    if (setupShare > 0) showSetup(1);
    this.#context.expectShown(group.records);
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
    await this.waitForScreenAsync();
    for (const record of this.#sources()) await waitUntilSettledAsync(this.operation, record);
  }

  /** From the sources' leaving to the targets' entering there is no wait, so no frame shows a gap. */
  async #swapAsync(group: LoadGroup, sources: readonly SceneRecord[]): Promise<void> {
    const { registry } = this.#context;
    let freed;
    this.operation.commit();
    try {
      const closed = await closeAsync(this.operation, sources);
      this.#pausePhysics();
      freed = withDefaultScene(registry.host, () => registry.removeAsync(closed));
      for (const record of closed) registry.forget(record);
      await group.openAsync();
    } finally {
      this.#endPhysicsPause();
      await freed;
      this.operation.endCommit();
    }
  }

  #pausePhysics(): void {
    const wish = this.#options.pausePhysics;
    // Only a handler of a plain file can have been written for 0.1.0, in which physics never paused.
    const mayAwaitPhysics = () => !wish && !this.#group?.isPartlyCode && isInHook(this.operation);
    if (wish !== false) this.#resumePhysics ??= pausePhysics(this.#context.host, mayAwaitPhysics);
  }

  #endPhysicsPause(): void {
    this.#resumePhysics?.();
    this.#resumePhysics = undefined;
  }

  protected override async undoAttemptAsync(): Promise<void> {
    this.#endPhysicsPause();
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
