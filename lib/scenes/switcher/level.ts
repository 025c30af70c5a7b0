import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../../common/abort.js";
import { Deferred } from "../../common/deferred.js";
import { attempt } from "../../common/notify.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import { IDLE_MS_BEFORE_BLIND_FRAMES } from "../../content/host/setup-time-limits.js";
import { markSeen, markUnseen } from "../../content/host/unseen-hosts.js";
import { AdvancedSceneManager, type AdvancedSceneManagerOptions } from "../advanced-scene-manager.js";
import { joinHookAsync, runHookAsync } from "../operations/hook-rule.js";
import { LoadGroup } from "../operations/load-group.js";
import { OperationState } from "../operations/operation-state.js";
import { resultOf, type SceneResult } from "../operations/scene-result.js";
import { SETUP_STEP_MS, setupShareOf, withSetupProgressAsync } from "../operations/setup-progress.js";
import { closeAsync } from "../operations/unload.js";
import type { SceneParameters } from "../references/scene-parameters.js";
import { claimDefaultScene, withDefaultScene } from "../state/default-scene.js";
import type { SceneRecord } from "../state/scene-record.js";
import { pauseSoundsUntilSeen, runBlindFrame, skipTimeUntilNextFrame, suspendInput } from "./unseen-host.js";

const STEPS_BEFORE_FRAMES = IDLE_MS_BEFORE_BLIND_FRAMES / SETUP_STEP_MS;

/** The transition that a level is built for. A held transition can hand its level to a later one. */
export interface LevelClient {
  readonly operation: OperationState;
  /** Awaited between the downloads and the setups. */
  beforeSetupAsync?(): Promise<void>;
}

/** One host of a `SceneSwitcher` with its manager, from the start of its download until it is disposed. */
export class Level {
  readonly manager: AdvancedSceneManager;
  /** Resolves when the scenes are set up and can be drawn. Rejects if they fail, or the level is disposed. */
  readonly whenBuilt: Promise<void>;
  /** Rejects if the scenes fail, or the level is disposed before it has opened. */
  readonly whenFailed: Promise<never>;
  readonly #load: OperationState;
  readonly #built = new Deferred();
  readonly #mayOpen = new Deferred();
  #client: LevelClient;
  #records: readonly SceneRecord[] = [];
  #setupFraction = 0;
  #idleSteps = 0;
  #resumeInput?: () => void;
  #releaseDefaultScene?: () => void;

  /** Starts building the scenes in a new host, unseen. */
  constructor(
    readonly host: Scene,
    managerOptions: AdvancedSceneManagerOptions,
    private readonly parameters: SceneParameters,
    readonly args: unknown,
    private readonly scenesOnShow: () => SceneRecord[],
    client: LevelClient,
  ) {
    this.#client = client;
    this.#resumeInput = suspendInput(host);
    markUnseen(host);
    this.manager = new AdvancedSceneManager(host, managerOptions);
    const load = this.manager.startOperation({}, (operation) => this.#buildAsync(operation));
    this.#load = OperationState.of(load);
    this.#load.onAttemptProgress = () => this.#reportProgress();
    this.whenFailed = load.then(() => new Promise<never>(() => {}));
    this.whenBuilt = Promise.race([this.#built.promise, this.whenFailed]);
    // Whoever waits for it hears of a failure.
    this.whenBuilt.catch(() => {});
    this.serve(client);
  }

  get records(): readonly SceneRecord[] {
    return this.#records;
  }

  get result(): SceneResult {
    return resultOf(this.#records);
  }

  get isDisposed(): boolean {
    return this.manager.isDisposed;
  }

  /** Throws whatever would keep the level from opening. The game can dispose a host at any time. */
  assertCanOpen(): void {
    if (this.#load.handle.isDone) this.#load.handle.getResult();
    for (const record of this.#records) record.throwIfStartFailed();
  }

  /** Reports to this transition from now on, and downloads with its priority. */
  serve(client: LevelClient): void {
    this.#client = client;
    this.#load.priority = client.operation.priority;
    for (const record of this.#records) if (record.state === "pending") record.assignTo(this.#load);
    this.#showSetup(this.#setupFraction);
  }

  /** Goes on for another transition, which then depends on a setup that is under way as the first one did. */
  handTo(heir: LevelClient): void {
    const { operation } = this.#client;
    this.serve(heir);
    void joinHookAsync(heir.operation, operation, this.whenBuilt);
  }

  /** Starts the scripts and announces Opened. Resolves when what those have made can be drawn too. */
  async openAsync(): Promise<void> {
    this.#mayOpen.resolve();
    await this.#load.handle;
  }

  /** Gives the host the input, or takes that away. The first time, its files' sounds start too. */
  setSeen(isSeen: boolean): void {
    if (!isSeen) return void (this.#resumeInput ??= suspendInput(this.host));
    if (!this.#resumeInput) return;
    this.#releaseDefaultScene?.();
    skipTimeUntilNextFrame(this.host);
    this.#resumeInput();
    this.#resumeInput = undefined;
    AutomaticOwnership.of(this.host).preferForShared();
    markSeen(this.host);
  }

  /** Announces Unloading, and awaits each `onSceneUnload`. */
  async closeAsync(operation: OperationState): Promise<void> {
    await closeAsync(operation, this.manager.context.registry.loaded.reverse());
  }

  dispose(): void {
    this.#releaseDefaultScene?.();
    if (this.host.isDisposed) return;
    // First, so that handlers and scripts stop while the host is whole.
    this.manager.dispose();
    this.host.dispose();
  }

  async #buildAsync(load: OperationState): Promise<SceneResult> {
    const { context } = this.manager;
    const { parameters, args } = this;
    await context.prepareAsync(load);
    this.#records = parameters.getLoadSceneInfos().map((info) => context.createRecord(info, { args }));
    const group = new LoadGroup(context, load, this.#records, {
      indexToActivate: parameters.getIndexToActivate(),
      replaced: this.scenesOnShow,
    });
    await group.downloadAsync();
    await group.warmUpAsync();
    await abortable(Promise.resolve(this.#client.beforeSetupAsync?.()), load.signal);

    const drawable = new Deferred();
    group.createHandlers();
    let opening: Promise<void>;
    const setUpAsync = () => {
      opening = group.openAsync(async () => {
        await group.waitUntilDrawableAsync();
        drawable.resolve();
        await abortable(this.#mayOpen.promise, load.signal);
      });
      return Promise.race([drawable.promise, opening]);
    };
    // A setup may await another transition of the switcher.
    await withSetupProgressAsync(this.#onSetupStep, () => runHookAsync(this.#client.operation, setUpAsync));
    this.#showSetup(1);
    this.#built.resolve();
    await abortable(this.#mayOpen.promise, load.signal);
    // Until it is shown, since the hooks that start now may wait.
    this.#releaseDefaultScene = claimDefaultScene(this.host);
    // The old level has closed, so it is too late to fail.
    await opening!.then(() => group.waitUntilDrawableAsync()).catch(context.events.report);
    context.expectShown(this.#records);
    return group.result;
  }

  readonly #onSetupStep = (fraction: number): void => {
    const { host } = this;
    if (host.isDisposed) return;
    const isIdle = host.getWaitingItemsCount() === 0 && this.#records.some((record) => record.code.isSettingUp);
    this.#idleSteps = isIdle ? this.#idleSteps + 1 : 0;
    if (this.#idleSteps === STEPS_BEFORE_FRAMES) skipTimeUntilNextFrame(host);
    if (this.#idleSteps > STEPS_BEFORE_FRAMES) {
      attempt(() => withDefaultScene(host, () => runBlindFrame(host)), this.#load.report);
    }
    this.#showSetup(fraction);
  };

  #showSetup(fraction: number): void {
    if (!this.#client.operation.isAllowed) pauseSoundsUntilSeen(this.host);
    this.#setupFraction = fraction;
    this.#reportProgress();
  }

  #reportProgress(): void {
    const { progress } = this.#load;
    const share = setupShareOf(this.#records);
    const fraction = this.#setupFraction === 1 ? 1 : progress.fraction * (1 - share) + this.#setupFraction * share;
    this.#client.operation.setProgress(fraction, progress);
  }
}
