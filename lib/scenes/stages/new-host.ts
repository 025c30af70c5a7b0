import { abortable, throwIfAborted } from "../../common/abort.js";
import type { Hold } from "../operations/hold.js";
import { nextMoment, runHookAsync } from "../operations/hook-rule.js";
import { isSame } from "../operations/is-same.js";
import type { OperationState } from "../operations/operation-state.js";
import { SceneResult } from "../operations/scene-result.js";
import type { SceneAsScreen } from "../operations/screen-session.js";
import { lookUp } from "../references/look-up.js";
import { toParameters, type SceneParameters } from "../references/scene-parameters.js";
import type { Level, LevelClient } from "../switcher/level.js";
import { LoadingLevel } from "../switcher/loading-level.js";
import type { SwitcherContext } from "../switcher/switcher-context.js";
import { assertReloadable, type Stage } from "./stage.js";

/** A `SceneSwitcher`'s stage: the targets are set up in a host of their own, which then replaces the one on show. */
export class NewHostStage implements Stage, LevelClient {
  readonly operation: OperationState;
  /** What this has built, or has taken from a held transition. */
  level?: Level;
  /** What the targets lead to, for comparing with another transition's. */
  identity?: unknown[];
  readonly #context: SwitcherContext;
  readonly #hold: Hold;
  /** What the call gave. A reload gives no parameters. */
  readonly #call: { readonly parameters?: SceneParameters; readonly args: unknown };
  #parameters?: SceneParameters;
  #args: unknown;
  #queuedAt = 0;

  constructor(context: SwitcherContext, hold: Hold, parameters: SceneParameters | undefined, args: unknown) {
    this.operation = hold.operation;
    this.#context = context;
    this.#hold = hold;
    this.#call = { parameters, args };
    this.#parameters = parameters;
    this.#args = args;
  }

  get result(): SceneResult {
    return this.level?.result ?? new SceneResult([]);
  }

  waitForCatalogAsync(): Promise<void> {
    return this.#context.addressables.initializeAsync({ signal: this.operation.signal });
  }

  resolveLoadingScene(reference: unknown): () => SceneAsScreen {
    const parameters = toParameters(reference, true);
    lookUp(this.#context, parameters.getLoadSceneInfo());
    return () => new LoadingLevel(this.#context, parameters);
  }

  resolveTargets(): void {
    if (!this.#parameters) return;
    const targets = this.#parameters.getLoadSceneInfos().map((info) => {
      const { defined, data, handlerClass } = lookUp(this.#context, info);
      return defined?.reference ?? [data.location?.url, data.location?.address, handlerClass];
    });
    this.identity = [...targets, this.#parameters.getIndexToActivate()];
  }

  repeats(other: NewHostStage): boolean {
    const [mine, theirs] = [this.#call, other.#call];
    if (!other.#hold.isAllowed || !isSame(mine.args, theirs.args)) return false;
    if (mine.parameters && theirs.parameters && this.identity && other.identity) {
      return isSame(this.identity, other.identity);
    }
    return isSame(mine.parameters?.getLoadSceneInfos(), theirs.parameters?.getLoadSceneInfos());
  }

  onQueued(): void {
    this.#queuedAt = nextMoment();
  }

  beginAttempt(): void {
    if (this.#parameters) return;
    const active = this.#context.shown?.manager.context.registry.active;
    assertReloadable(active);
    this.#parameters = toParameters(active.request.handlerClass ?? active.info, true);
    this.#args ??= active.request.args;
    this.resolveTargets();
  }

  async unloadSourcesAsync(): Promise<void> {
    const { operation } = this;
    const context = this.#context;
    this.level?.assertCanOpen();
    for (const { name, listedAssets } of context.scenesOnShow) {
      if (!this.#call.parameters || this.identity?.includes(name)) listedAssets.keepAtHandUntil(operation.whenDone);
    }
    await context.shown?.closeAsync(operation);
    context.show(undefined);
    throwIfAborted(operation.signal);
  }

  /** Starts building a level, unless this has one. */
  build(): Level {
    return (this.level ??= this.#context.createLevel(this.#parameters!, this.#args, this));
  }

  async prepareAsync(): Promise<void> {
    this.level ??= this.#context.takeHeldLevel(this.identity, this.#args, this);
    // A retry builds the level that was taken over.
    if (this.level) this.#args = this.level.args;
    await abortable(this.build().whenBuilt, this.operation.signal);
  }

  /** The setups of a loading scene and of its target must not overlap. */
  async beforeSetupAsync(): Promise<void> {
    const { transitions } = this.#context;
    if (this.#hold.isAllowed && transitions.screen?.isScene) await transitions.waitForScreenAsync(this.operation);
  }

  async commitAsync(): Promise<void> {
    const { operation } = this;
    const context = this.#context;
    const level = this.level!;
    // It was held after it entered the queue. Transitions that are called now need not wait for it.
    while (!this.#hold.isAllowed) await runHookAsync(operation, () => this.#hold.waitAsync(level.whenFailed));
    throwIfAborted(operation.signal);
    level.assertCanOpen();
    // A transition that was called during this one's setup, as a redirect is, may have finished first.
    const isOutrun = () => context.shownAt > this.#queuedAt;
    const old = isOutrun() ? undefined : context.shown;
    this.#hold.end();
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

  abandonAsync(): Promise<void> {
    if (this.level !== this.#context.shown) this.#context.disposeLevel(this.level);
    this.level = undefined;
    return Promise.resolve();
  }
}
