import { isAbortError, throwIfAborted } from "../../common/abort.js";
import type { AddressablesError } from "../../common/errors.js";
import type { ReloadOptions } from "../contracts/transition-options.js";
import type { Stage } from "../stages/stage.js";
import { waitForAsync } from "./hook-rule.js";
import type { OperationState } from "./operation-state.js";
import type { SceneResult } from "./scene-result.js";
import { asPageScreen, type Screen } from "./screen-session.js";
import type { QueueEntry, TransitionQueue } from "./transition-queue.js";

/**
 * One transition, on either stage: it joins a transition that it repeats, waits for its turn, shows the screen, has the
 * stage prepare and commit, offers Retry, and takes the screen away. docs/architecture.md follows it step by step.
 */
export class Transition implements QueueEntry {
  readonly #queue: TransitionQueue;
  readonly #stage: Stage;
  readonly #options: ReloadOptions;
  #createScreen?: () => Screen;
  #needsScreen: boolean;
  #hasTurn = false;
  /** Whether a later transition has stopped waiting for this one, because a hook of this one may be waiting for it. */
  #isOvertaken = false;
  /** Why the last attempt failed, until the next one begins. */
  #failure?: { error: unknown };

  constructor(
    queue: TransitionQueue,
    readonly operation: OperationState,
    stage: Stage,
    options: ReloadOptions,
  ) {
    this.#queue = queue;
    this.#stage = stage;
    this.#options = { ...options };
    this.#needsScreen = options.loadingScreen != null;
  }

  get canBeJoined(): boolean {
    return !this.#failure && !this.operation.signal.aborted;
  }

  get needsScreen(): boolean {
    return this.#needsScreen;
  }

  markOvertaken(): void {
    this.#isOvertaken = true;
  }

  /** For an operation that has no `Hold`. */
  runAsync(): Promise<SceneResult> {
    return this.runUnlessHeldAsync() as Promise<SceneResult>;
  }

  /** Gives nothing if the operation is held before it has started. It can then be run again. */
  runUnlessHeldAsync(): Promise<SceneResult | undefined> {
    const { operation } = this;
    let catalogFailure: Error | undefined;
    return this.#queue.trackAsync(operation, () =>
      this.#queue.callOrder.runAsync({
        signal: operation.signal,
        needs: this.#stage.waitForCatalogAsync().catch((error: Error) => (catalogFailure = error)),
        concerns: (record) => this.#stage.concerns?.(record) ?? true,
        start: () => (operation.isAllowed ? this.#startAsync(catalogFailure) : Promise.resolve(undefined)),
      }),
    );
  }

  /** @param catalogFailure Why the catalog did not arrive. That is worth a Retry as much as a scene's download is. */
  async #startAsync(catalogFailure: Error | undefined): Promise<SceneResult> {
    const queue = this.#queue;
    // References are looked up first, so that a mistake shows before anything else happens.
    this.#resolveScreen(catalogFailure);
    if (!catalogFailure) this.#stage.resolveTargets();
    const latest = queue.latest as Transition | undefined;
    if (latest && this.#stage.repeats(latest.#stage)) return this.#joinAsync(latest);

    let hasSucceeded = false;
    this.#stage.onQueued();
    try {
      await queue.enterAsync(this);
      const result = await this.#runWithRetriesAsync(catalogFailure);
      // A transition that was called a moment ago, from an observer perhaps, may want the same screen.
      await queue.callOrder.whenAllStartedAsync();
      hasSucceeded = true;
      return result;
    } catch (error) {
      this.#failure = { error };
      throw error;
    } finally {
      this.#needsScreen = this.#hasTurn = false;
      if (!hasSucceeded) await this.#stage.abandonAsync();
      await queue.leaveAsync(this, hasSucceeded);
    }
  }

  #resolveScreen(catalogFailure: Error | undefined): void {
    const { loadingScreen } = this.#options;
    const screen = asPageScreen(loadingScreen);
    if (catalogFailure) {
      const canRetry = screen && "screen" in screen && !!screen.screen.showError;
      if (!canRetry || (catalogFailure as AddressablesError).code !== "DOWNLOAD_FAILED") throw catalogFailure;
    }
    if (screen) this.#createScreen = () => screen;
    else if (loadingScreen != null) {
      const startLoading = this.#stage.resolveLoadingScene(loadingScreen);
      this.#createScreen = () => ({ scene: startLoading() });
    }
  }

  async #joinAsync(other: Transition): Promise<SceneResult> {
    this.#stage.join?.(other.#stage);
    if (this.#createScreen && !other.#needsScreen && !other.operation.outcome) {
      other.#createScreen = this.#createScreen;
      if (other.#hasTurn) other.#showScreen();
    }
    this.#queue.markFinished(this.operation);
    this.operation.follow(other.operation);
    await waitForAsync(this.operation, other.operation);
    const { handle } = other.operation;
    if (handle.isDone) return handle.getResult();
    if (other.#failure) throw other.#failure.error;
    return other.#stage.result;
  }

  #showScreen(): void {
    if (this.#createScreen) this.#queue.show(this.#createScreen);
    this.#needsScreen = !!this.#queue.screen;
    this.operation.onAttemptProgress = () => this.#needsScreen && this.#queue.screen?.showProgressOf(this.operation);
    this.operation.onAttemptProgress();
  }

  async #runWithRetriesAsync(catalogFailure: Error | undefined): Promise<SceneResult> {
    if (!catalogFailure) this.#stage.beginAttempt();
    this.#hasTurn = true;
    this.#showScreen();
    for (let isRetry = false; ; isRetry = true) {
      try {
        if (isRetry) await this.#prepareRetryAsync();
        else if (catalogFailure) throw catalogFailure;
        return await this.#attemptAsync();
      } catch (error) {
        this.#failure = { error };
        await this.#stage.abandonAsync();
        if (isAbortError(error) || this.#isOvertaken) throw error;
        // While the player chooses, a repeat shares the choice.
        this.#failure = undefined;
        if (!(await this.#queue.screen?.offerRetryAsync(error, this.operation))) throw error;
      }
    }
  }

  async #attemptAsync(): Promise<SceneResult> {
    const stage = this.#stage;
    const screenAtStart = this.#queue.screen;
    if (this.#options.unloadFirst) {
      await this.#waitUntilSourcesMayLeaveAsync();
      throwIfAborted(this.operation.signal);
      await stage.unloadSourcesAsync();
      await stage.prepareAsync();
    } else await Promise.all([stage.prepareAsync(), this.#waitUntilSourcesMayLeaveAsync()]);
    // A repeat may have brought a screen meanwhile.
    if (this.#queue.screen !== screenAtStart) await this.#queue.waitForScreenAsync(this.operation);
    await stage.commitAsync();
    return stage.result;
  }

  async #waitUntilSourcesMayLeaveAsync(): Promise<void> {
    await this.#queue.waitForScreenAsync(this.operation);
    await this.#stage.waitForSourcesAsync?.();
  }

  async #prepareRetryAsync(): Promise<void> {
    this.operation.beginNewAttempt();
    await this.#stage.waitForCatalogAsync();
    this.#stage.resolveTargets();
    this.#stage.beginAttempt();
  }
}
