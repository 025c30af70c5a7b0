import { pausePhysics } from "../../content/host/pause-physics.js";
import type { TransitionOptions } from "../contracts/transition-options.js";
import type { ManagerContext } from "../manager-context.js";
import { borrowHeldScenes, type HeldLoad } from "../operations/held-load.js";
import { isInHook } from "../operations/hook-rule.js";
import { isSame } from "../operations/is-same.js";
import { LoadGroup } from "../operations/load-group.js";
import { LoadingScene } from "../operations/loading-scene.js";
import type { OperationState } from "../operations/operation-state.js";
import { resultOf, type SceneResult } from "../operations/scene-result.js";
import type { SceneAsScreen } from "../operations/screen-session.js";
import { setupShareOf, withSetupProgressAsync } from "../operations/setup-progress.js";
import { closeAsync, unloadEnteredAsync, waitUntilSettledAsync } from "../operations/unload.js";
import { type ILoadSceneInfo, toInfo } from "../references/load-scene-info.js";
import { type SceneParameters, toParameters } from "../references/scene-parameters.js";
import { withDefaultScene } from "../state/default-scene.js";
import { namesAny, requireRecords } from "../state/find-records.js";
import type { SceneRecord } from "../state/scene-record.js";
import { assertReloadable, type Stage } from "./stage.js";

/** A manager's stage: the targets are built outside its host, and enter that as the sources leave. */
export class SameHostStage implements Stage {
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
    private readonly operation: OperationState,
    parameters: SceneParameters | undefined,
    options: TransitionOptions,
  ) {
    const { from = "active" } = options;
    this.#context = context;
    this.#parameters = parameters;
    this.#options = { ...options };
    this.#from = from === "active" || from === "all" ? from : toParameters(from).getLoadSceneInfos();
  }

  get result(): SceneResult {
    return resultOf(this.#targets ?? []);
  }

  /** With `from: "all"` the sources are chosen only at the swap, so an unload before that makes no difference. */
  concerns(record: SceneRecord): boolean {
    if (namesAny(this.#parameters?.getLoadSceneInfos() ?? [], record)) return true;
    if (typeof this.#from === "object") return namesAny(this.#from, record);
    return this.#from === "active" && record === this.#context.registry.active;
  }

  waitForCatalogAsync(): Promise<void> {
    return this.#context.prepareAsync(this.operation);
  }

  resolveLoadingScene(reference: unknown): () => SceneAsScreen {
    const record = this.#context.createRecord(toInfo(reference), { role: "loading screen" });
    return () => new LoadingScene(this.#context, record);
  }

  resolveTargets(): void {
    const request = { args: this.#options.args, isPersistent: this.#options.persistent };
    this.#targets = this.#parameters?.getLoadSceneInfos().map((info) => this.#context.createRecord(info, request));
  }

  repeats(other: SameHostStage): boolean {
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

  join(other: SameHostStage): void {
    if (!this.#options.persistent) return;
    other.#options.persistent = true;
    for (const record of other.#targets ?? []) record.changeRequest({ isPersistent: true });
  }

  onQueued(): void {
    for (const record of this.#targets ?? []) this.#context.registry.expect(record, this.operation);
  }

  beginAttempt(): void {
    const { active, loaded } = this.#context.registry;
    const from = this.#from;
    if (!this.#parameters) this.#chooseReload(this.#chosenSources?.[0] ?? active);
    else if (typeof from === "object") this.#chosenSources ??= requireRecords(loaded, from);
    else if (from === "active" && active) this.#chosenSources ??= active.isProtected ? [] : [active];
    this.#createGroup();
    this.#showSetup(0);
  }

  async waitForSourcesAsync(): Promise<void> {
    for (const record of this.#sources()) await waitUntilSettledAsync(this.operation, record);
  }

  async unloadSourcesAsync(): Promise<void> {
    this.#pausePhysics();
    for (const source of this.#sources()) {
      const restarts = this.#targets!.some(({ defined }) => defined === source.defined);
      if (restarts) source.listedAssets.keepAtHandUntil(this.operation.whenDone);
    }
    await unloadEnteredAsync(this.#context.registry, this.operation, this.#sources());
  }

  async prepareAsync(): Promise<void> {
    const group = this.#group!;
    await group.downloadAsync();
    await group.warmUpAsync();
  }

  async commitAsync(): Promise<void> {
    const group = this.#group!;
    if (!group.isWarmUpCurrent) await group.warmUpAsync();
    group.createHandlers();
    const finishAsync = async () => {
      await this.#swapAsync(group, this.#options.unloadFirst ? [] : this.#sources());
      if (this.#context.transitions.screen || group.isPartlyCode) await group.waitUntilDrawableAsync();
    };
    await (group.hasDefinedScene ? withSetupProgressAsync(this.#showSetup, finishAsync) : finishAsync());
    this.#showSetup(1);
    this.#context.expectShown(group.records);
  }

  async abandonAsync(): Promise<void> {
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

  /** What a repeat must have in common with this transition, besides its targets. */
  get #summary(): unknown[] {
    return [this.#parameters?.getIndexToActivate(), this.#from, this.#options.args];
  }

  #chooseReload(source: SceneRecord | undefined): void {
    assertReloadable(source);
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

  /** Only a defined scene's setup has a part of the bar. */
  readonly #showSetup = (fraction: number): void => {
    const group = this.#group!;
    if (group.hasDefinedScene) this.operation.setSetupProgress(setupShareOf(group.records), fraction);
  };

  /** Groups the targets, with the scenes of held loads in place of those that they can stand for. */
  #createGroup(): void {
    const { registry } = this.#context;
    const { records, lenders } = borrowHeldScenes(registry, this.#targets!);
    for (const target of this.#targets!) if (!records.includes(target)) registry.forget(target);
    this.#targets = records;
    this.#lenders = lenders;
    this.#group = new LoadGroup(this.#context, this.operation, records, {
      indexToActivate: this.#parameters?.getIndexToActivate() ?? 0,
      leaving: () => [...this.#sources(), ...registry.loaded.filter((record) => record.isLoadingScene)],
    });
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
}
