import { abortable, throwIfAborted } from "../../common/abort.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import { NewObjects } from "../../content/warm-up/new-objects.js";
import { warmUpAsync } from "../../content/warm-up/warm-up.js";
import { listAssets } from "../defined/asset-list.js";
import type { ManagerContext } from "../manager-context.js";
import { claimDefaultScene, withDefaultScene } from "../state/default-scene.js";
import type { SceneRecord } from "../state/scene-record.js";
import type { OperationState } from "./operation-state.js";
import { runSetupAsync } from "./run-setup.js";
import { resultOf, type SceneResult } from "./scene-result.js";
import { unloadEnteredAsync } from "./unload.js";

/** The share of the progress that comes before the last warm-up. */
const BEFORE_WARM_UP = 0.99;
/** What a scene of unknown size counts for, so that a small one which arrives first does not fill half of the bar. */
const ASSUMED_BYTES = 1e6;

export interface LoadGroupOptions {
  /** The scene that becomes active, or -1. */
  readonly indexToActivate: number;
  /** The scenes that will be out of the host when these are first seen. */
  readonly leaving?: () => SceneRecord[];
  /** The scenes that these replace, if those are in another host. */
  readonly replaced?: () => SceneRecord[];
}

const contentsFor = (records: readonly SceneRecord[]): SceneContent[] => records.map((record) => record.content!);

/** The scenes of one load or transition, which succeed or fail together. The methods are its steps, in order. */
export class LoadGroup {
  readonly #context: ManagerContext;
  readonly #operation: OperationState;
  readonly #active: SceneRecord | undefined;
  readonly #leaving: () => SceneRecord[];
  readonly #replaced: () => SceneRecord[];
  /** What each scene's handler gets. */
  #args: unknown[] = [];
  /** The version of the registry that the shaders were compiled for. */
  #warmedAt?: number;
  #isAbandoned = false;
  #areAssetsListed = false;
  #newObjects?: NewObjects;

  constructor(
    context: ManagerContext,
    operation: OperationState,
    readonly records: readonly SceneRecord[],
    { indexToActivate, leaving = () => [], replaced = leaving }: LoadGroupOptions,
  ) {
    this.#context = context;
    this.#operation = operation;
    this.#active = records[indexToActivate];
    this.#leaving = leaving;
    this.#replaced = replaced;
    for (const record of records) context.registry.expect(record, operation);
  }

  get result(): SceneResult {
    return resultOf(this.records);
  }

  get hasDefinedScene(): boolean {
    return this.records.some((record) => record.defined);
  }

  /** Whether code makes part of these scenes, after the warm-up. */
  get isPartlyCode(): boolean {
    return this.records.some(({ defined, content }) => defined ?? content?.isExtended);
  }

  get hasWarmedUp(): boolean {
    return this.#warmedAt !== undefined;
  }

  /** Whether no scene has come or gone since the warm-up began. */
  get isWarmUpCurrent(): boolean {
    return this.#warmedAt === this.#context.registry.version;
  }

  /** Downloads and builds the scenes, outside the host. One that a held load has begun is not begun again. */
  async downloadAsync(): Promise<void> {
    const { events } = this.#context;
    const { signal } = this.#operation;
    const { records } = this;
    for (const record of records) record.loader.progressListeners.add(this.#reportProgress);
    try {
      for (const record of records.filter(({ work }) => !work)) {
        throwIfAborted(signal);
        events.notify(events.loading, record.info);
        const activates = record === this.#active || record.isLoadingScene;
        record.loader.start({ activates, leaving: () => contentsFor(this.#leaving()) });
      }
      throwIfAborted(signal);
      this.#reportProgress();
      const files = records.map((record) => record.work!);
      [this.#args] = await abortable(Promise.all([this.#loadArgsAndAssetsAsync(), ...files]), signal);
    } finally {
      for (const record of records) record.loader.progressListeners.delete(this.#reportProgress);
    }
  }

  /** Compiles the shaders of the first frame, for the lights and settings that will hold then. */
  async warmUpAsync(): Promise<void> {
    const context = this.#context;
    const { records } = this;
    const { signal } = this.#operation;
    throwIfAborted(signal);
    if (this.#isAbandoned) return;
    this.#warmedAt = context.registry.version;
    const nextState = { leaving: contentsFor(this.#leaving()), active: this.#nextShown()?.content ?? null };
    const budgetMs = () => context.budgetFor(records[0]?.operation);
    const prefabs = records.flatMap((record) => record.listedAssets.prefabs);
    const warming = warmUpAsync(context.host, contentsFor(records), nextState, { signal, budgetMs, prefabs });
    for (const record of records) record.loader.noteWarmUp(warming);
    await warming;
    throwIfAborted(signal);
    this.#operation.setProgress(1);
  }

  /** The last step that can fail with nothing changed. */
  createHandlers(): void {
    const { manager, host } = this.#context;
    throwIfAborted(this.#operation.signal);
    this.records.forEach((record, index) => {
      const { scene } = record;
      scene.assertScriptsRegistered(scene.container.getNodes());
      withDefaultScene(host, () => record.code.prepare(manager, this.#args[index]));
    });
  }

  /**
   * Enters the host before it returns. Then it runs the setups, starts the scripts and announces Opened.
   * @param beforeOpening Awaited between the setups and the scripts.
   */
  async openAsync(beforeOpening?: () => Promise<void>): Promise<void> {
    const { registry, host } = this.#context;
    this.#throwIfStopped();
    const releaseDefaultScene = claimDefaultScene(host);
    try {
      this.#enter();
      for (const record of this.records) {
        this.#throwIfStopped();
        if (!record.isLoaded) continue;
        // Without a setup there is no wait, so that such a scene enters and opens in one step.
        if (record.code.hasSetup) await runSetupAsync(this.#context, this.#operation, record);
        else void record.code.setUpAsync();
      }
    } finally {
      releaseDefaultScene();
    }
    this.#throwIfStopped();
    this.#warnOfEndedResource();
    if (beforeOpening) await beforeOpening();
    withDefaultScene(host, () => registry.open(this.records));
  }

  /** Waits until a frame would show all that the setups and scripts have made. Cancelling only ends the wait. */
  async waitUntilDrawableAsync(): Promise<void> {
    const { registry, events } = this.#context;
    const operation = this.#operation;
    const { loadingScene } = registry;
    const stuck = await this.#newObjects?.waitUntilDrawableAsync({
      isWanted: () => !operation.signal.aborted && this.records.some((record) => record.isLoaded),
      budgetMs: () => this.#context.budgetFor(operation),
      leaving: loadingScene && !this.records.includes(loadingScene) ? [loadingScene.content!] : [],
      importing: contentsFor(this.records.filter((record) => record.defined)),
    });
    if (!stuck) return;
    // A second wait would take as long.
    this.#newObjects = undefined;
    const problem = `is shown although ${stuck} is not ready. Check that its files arrive and its shaders compile.`;
    events.warn(this.records[0]!.error("INVALID_SCENE", problem));
  }

  /** Undoes whatever was done, for the scenes that are still in this operation's hands. */
  async abandonAsync(): Promise<void> {
    const { registry } = this.#context;
    this.#isAbandoned = true;
    const own = this.records.filter((record) => record.operation === this.#operation);
    const discarding = own.filter(({ state }) => state === "pending").map((record) => registry.discardAsync(record));
    const entered = own.filter((record) => record.isLoaded).reverse();
    await Promise.all([...discarding, unloadEnteredAsync(registry, this.#operation, entered)]);
  }

  /** Throws if the operation is cancelled, or a part of a scene has failed to start under `strict`. */
  #throwIfStopped(): void {
    throwIfAborted(this.#operation.signal);
    for (const record of this.records) record.throwIfStartFailed();
  }

  #enter(): void {
    const { registry, host } = this.#context;
    // What an extension's parts make as they start is new too.
    const contents = contentsFor(this.records);
    const early = contents.some(({ isExtended }) => isExtended) ? new NewObjects(host, contents) : undefined;
    registry.enter(this.records, this.#active);
    this.#newObjects = early ?? new NewObjects(host, contents);
  }

  /** The scene whose camera and settings the first frame will have. */
  #nextShown(): SceneRecord | undefined {
    const { active, loaded } = this.#context.registry;
    const entering = this.#active ?? this.records.find((record) => record.isLoadingScene);
    if (entering) return entering;
    const leaving = this.#leaving();
    return active && leaving.includes(active) ? loaded.findLast((record) => !leaving.includes(record)) : active;
  }

  #warnOfEndedResource(): void {
    const record = this.records.find(({ defined, isLoaded }) => defined && isLoaded);
    const name = record && this.#newObjects?.findEndedResource();
    if (name === undefined) return;
    const problem = `uses "${name}", which ended with an earlier scene. Make it in each setup, or in one host pass it to dontDestroyOnLoad.`;
    this.#context.events.warn(record!.error("DISPOSED", problem));
  }

  /** Gives each scene's args. The list of a defined scene's assets can depend on them. */
  async #loadArgsAndAssetsAsync(): Promise<unknown[]> {
    const { source } = this.#context;
    const { signal } = this.#operation;
    const { records } = this;
    const args = await Promise.all(records.map(async ({ request }) => await source.readArgs(request.args, signal)));
    throwIfAborted(signal);
    const lists = records.map(({ defined }, at) => defined && listAssets(defined, args[at], source.catalog));
    const replaced = this.#replaced();
    const isRestart = replaced.some((old) => old.defined && records.some(({ defined }) => defined === old.defined));
    const used = isRestart ? replaced.map((old) => old.listedAssets) : [];
    const loads = records.flatMap((record, at) => (lists[at] ? record.listedAssets.loadAsync(lists[at], used) : []));
    this.#areAssetsListed = true;
    this.#reportProgress();
    await Promise.all(loads);
    return args;
  }

  readonly #reportProgress = (): void => {
    if (this.#isAbandoned || (this.hasDefinedScene && !this.#areAssetsListed)) return;
    const sum = { done: 0, weight: 0, loadedBytes: 0, totalBytes: 0 };
    for (const progress of this.records.flatMap((record) => record.progress)) {
      const weight = progress.weight ?? (progress.totalBytes || (progress.fraction < 1 ? ASSUMED_BYTES : 1));
      sum.done += weight * Math.min(progress.fraction || 0, 1);
      sum.weight += weight;
      sum.loadedBytes += progress.loadedBytes || 0;
      sum.totalBytes += progress.totalBytes || 0;
    }
    this.#operation.setProgress((sum.done / sum.weight) * BEFORE_WARM_UP, sum);
  };
}
