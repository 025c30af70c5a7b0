import { abortable, throwIfAborted } from "../../common/abort.js";
import { Deferred } from "../../common/deferred.js";
import { AddressablesError } from "../../common/errors.js";
import { BACKGROUND_PRIORITY } from "../../common/live-priority.js";
import type { SwitchOptions } from "../contracts/transition-options.js";
import { joinHookAsync, nextMoment, renewCall, runHookAsync } from "../operations/hook-rule.js";
import { isSame } from "../operations/is-same.js";
import type { Holdable, OperationState } from "../operations/operation-state.js";
import { QueuedTransition } from "../operations/queued-transition.js";
import { SceneResult } from "../operations/scene-result.js";
import type { SceneAsScreen } from "../operations/screen-session.js";
import { lookUp } from "../references/look-up.js";
import { toParameters, type SceneParameters } from "../references/scene-parameters.js";
import type { Level, LevelClient } from "./level.js";
import { LoadingLevel } from "./loading-level.js";
import type { SwitcherContext } from "./switcher-context.js";

/** A transition from one host to a new one. While it is held, it builds that host outside the queue. */
export class HostSwitch extends QueuedTransition implements Holdable, LevelClient {
  readonly #context: SwitcherContext;
  readonly #options: SwitchOptions;
  readonly #isReload: boolean;
  /** For a reload, this is known once its turn has come. */
  #parameters?: SceneParameters;
  #args: unknown;
  /** What the targets lead to, for comparing with another transition's. */
  #identity?: unknown[];
  #level?: Level;
  #isAllowed = true;
  #changed = new Deferred();
  /** The transition that has taken over the level which this one built while it was held. */
  #heir?: HostSwitch;
  #queuedAt = 0;
  /** Its place in the order of calls, which it takes at the moment that it is allowed. */
  #queued?: Promise<SceneResult | undefined>;
  #hasStarted = false;

  constructor(
    context: SwitcherContext,
    operation: OperationState,
    parameters: SceneParameters | undefined,
    options: SwitchOptions,
  ) {
    super(context.transitions, operation, options.loadingScreen);
    this.#context = context;
    this.#options = { ...options };
    this.#isReload = !parameters;
    this.#parameters = parameters;
    this.#args = options.args;
    operation.holdWith(this);
    this.setAllowed(options.allowSceneActivation ?? true);
  }

  get isAllowed(): boolean {
    return this.#isAllowed;
  }

  get isReady(): boolean {
    return this.operation.progress.fraction === 1;
  }

  setAllowed(isAllowed: boolean): void {
    const { operation } = this;
    if (isAllowed && !this.#isAllowed) renewCall(operation);
    this.#isAllowed = isAllowed;
    operation.priority = isAllowed ? 0 : BACKGROUND_PRIORITY;
    this.#level?.serve(this);
    if (this.#hasStarted) this.#queueIfAllowed();
    this.#changed.resolve();
  }

  readonly onProgress: LevelClient["onProgress"] = (progress) =>
    this.operation.setProgress(progress.fraction, progress);

  /** The setups of a loading scene and of its target must not overlap. */
  async beforeSetupAsync(): Promise<void> {
    if (this.#isAllowed && this.#context.transitions.screen?.isScene) await this.waitForScreenAsync();
  }

  async runAsync(): Promise<SceneResult> {
    this.#hasStarted = true;
    try {
      for (;;) {
        this.#queueIfAllowed();
        const resultOfHeir = this.#queued ? undefined : await this.#buildWhileHeldAsync();
        const result = resultOfHeir ?? (await this.#queued);
        if (result) return result;
        this.#queued = undefined;
      }
    } catch (error) {
      // It failed while held, just as it was allowed. The queue then hears of the failure too, and may offer Retry.
      const result = await this.#queued;
      if (!result) throw error;
      return result;
    } finally {
      await this.undoAttemptAsync();
    }
  }

  #queueIfAllowed(): void {
    if (!this.#isAllowed || this.#heir || this.#queued) return;
    this.#queued = this.#runInQueueAsync();
    // It is awaited a moment later.
    this.#queued.catch(() => {});
  }

  /** Gives nothing if the transition was held straight after its call. */
  #runInQueueAsync(): Promise<SceneResult | undefined> {
    const { operation } = this;
    const { transitions } = this.#context;
    let catalogFailure: Error | undefined;
    return transitions.trackAsync(operation, () =>
      transitions.callOrder.runAsync({
        signal: operation.signal,
        needs: this.prepareAsync().catch((error: Error) => (catalogFailure = error)),
        concerns: () => true,
        start: async () => (this.#isAllowed ? this.startAsync(catalogFailure) : undefined),
      }),
    );
  }

  /** Gives nothing once the transition is allowed, and the result if another one has taken its level. */
  async #buildWhileHeldAsync(): Promise<SceneResult | undefined> {
    const { operation } = this;
    const { held } = this.#context;
    await this.prepareAsync();
    if (this.#queued) return undefined;
    this.chooseSources();
    this.resolveTargets();
    const level = (this.#level ??= this.#context.createLevel(this.#parameters!, this.#args, this));
    held.add(this);
    try {
      while (!this.#queued && !this.#heir) await this.#waitForChangeAsync(level);
    } finally {
      held.delete(this);
    }
    if (!this.#heir) return undefined;
    // As with a held load, cancelling this one now leaves the other to finish.
    const { handle, progress } = this.#heir.operation;
    operation.setProgress(progress.fraction, progress);
    handle.onProgressObservable.add((fraction) => operation.setProgress(fraction, handle));
    await abortable(this.#heir.operation.whenDone, operation.signal);
    return handle.getResult();
  }

  async #waitForChangeAsync(level: Level): Promise<void> {
    this.#changed = new Deferred();
    await abortable(Promise.race([this.#changed.promise, level.whenFailed]), this.operation.signal);
  }

  protected override prepareAsync(): Promise<void> {
    return this.#context.addressables.initializeAsync({ signal: this.operation.signal });
  }

  protected override resolveTargets(): void {
    this.#identity = this.#parameters?.getLoadSceneInfos().map((info) => {
      const { defined, data, handlerClass } = lookUp(this.#context, info);
      return defined?.reference ?? [data.location?.url, data.location?.address, handlerClass];
    });
  }

  protected override resolveLoadingScene(reference: unknown): () => SceneAsScreen {
    const parameters = toParameters(reference, true);
    lookUp(this.#context, parameters.getLoadSceneInfo());
    return () => new LoadingLevel(this.#context, parameters);
  }

  protected override repeats(other: HostSwitch): boolean {
    if (!other.#isAllowed || this.#isReload !== other.#isReload || !isSame(this.#options.args, other.#options.args)) {
      return false;
    }
    return this.#isReload || this.#hasTargetsOf(other);
  }

  #hasTargetsOf(other: HostSwitch): boolean {
    const [mine, theirs] = [this.#parameters, other.#parameters];
    if (!this.#identity || !other.#identity) return isSame(mine?.getLoadSceneInfos(), theirs?.getLoadSceneInfos());
    return isSame(this.#identity, other.#identity) && mine!.getIndexToActivate() === theirs!.getIndexToActivate();
  }

  protected override takeOptionsOf(): void {}

  protected override onQueued(): void {
    this.#queuedAt = nextMoment();
  }

  protected override get resultSoFar(): SceneResult {
    return this.#level?.result ?? new SceneResult([]);
  }

  /** Only a reload has a choice to make: what comes is the scene that is active now. A retry keeps that. */
  protected override chooseSources(): void {
    if (this.#parameters) return;
    const active = this.#context.shown?.manager.context.registry.active;
    if (!active) throw new AddressablesError("NOT_LOADED", "No scene is on show, so there is none to reload.");
    if (!active.work) throw active.error("INVALID_ARGUMENT", "has no file, so it cannot be reloaded.");
    this.#parameters = toParameters(active.request.handlerClass ?? active.info, true);
    this.#args ??= active.request.args;
  }

  protected override async attemptAsync(): Promise<SceneResult> {
    const { operation } = this;
    const context = this.#context;
    if (this.#options.unloadFirst) {
      await this.waitForScreenAsync();
      this.#level?.assertCanOpen();
      for (const { name, listedAssets } of context.shown?.manager.context.registry.loaded ?? []) {
        if (this.#isReload || this.#identity?.includes(name)) listedAssets.keepAtHandUntil(operation.whenDone);
      }
      await context.shown?.closeAsync(operation);
      context.show(undefined);
      throwIfAborted(operation.signal);
    }
    const level = (this.#level ??= this.#takeHeldLevel() ?? context.createLevel(this.#parameters!, this.#args, this));
    await abortable(Promise.all([level.whenBuilt, this.waitForScreenAsync()]), operation.signal);
    // A repeat may have brought a screen meanwhile.
    await this.waitForScreenAsync();
    // It was held after it entered the queue. Transitions that are called now need not wait for it.
    while (!this.#isAllowed) await runHookAsync(operation, () => this.#waitForChangeAsync(level));
    await this.#swapAsync(level);
    return level.result;
  }

  /** The level of the newest held transition with these targets. Without args of its own, this one accepts any. */
  #takeHeldLevel(): Level | undefined {
    const fits = (other: HostSwitch) =>
      !other.#queued &&
      other.#level?.isDisposed === false &&
      this.#hasTargetsOf(other) &&
      (this.#args === undefined || isSame(this.#args, other.#args));
    const held = [...this.#context.held].findLast(fits);
    if (!held) return undefined;
    const level = held.#level!;
    held.#level = undefined;
    held.#heir = this;
    held.#changed.resolve();
    this.#args = held.#args;
    level.serve(this);
    void joinHookAsync(this.operation, held.operation, level.whenBuilt);
    return level;
  }

  async #swapAsync(level: Level): Promise<void> {
    const { operation } = this;
    const context = this.#context;
    // A transition that was called during this one's setup, as a redirect is, may have finished first.
    const isOutrun = () => context.shownAt > this.#queuedAt;
    throwIfAborted(operation.signal);
    level.assertCanOpen();
    const old = isOutrun() ? undefined : context.shown;
    operation.commit();
    try {
      await old?.closeAsync(operation);
      if (!isOutrun()) await level.openAsync();
      if (isOutrun()) return context.disposeLevel(level);
      context.shownAt = this.#queuedAt;
      context.show(level);
    } finally {
      // It has closed, so it cannot play on, even if a hook has disposed the new host since.
      context.disposeLevel(old);
      operation.endCommit();
    }
  }

  protected override undoAttemptAsync(): Promise<void> {
    const context = this.#context;
    if (this.#level !== context.shown) context.disposeLevel(this.#level);
    this.#level = undefined;
    return Promise.resolve();
  }
}
