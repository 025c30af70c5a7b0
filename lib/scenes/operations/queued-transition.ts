import { abortable, isAbortError } from "../../common/abort.js";
import type { AddressablesError } from "../../common/errors.js";
import type { ReloadOptions } from "../contracts/transition-options.js";
import { waitForAsync } from "./hook-rule.js";
import type { OperationState } from "./operation-state.js";
import type { SceneResult } from "./scene-result.js";
import { asPageScreen, type SceneAsScreen, type Screen } from "./screen-session.js";
import type { QueueEntry, TransitionQueue } from "./transition-queue.js";

/**
 * What every kind of transition does around its swap: it joins a transition that it repeats, waits for its turn, shows
 * the screen, offers Retry, and takes the screen away. A subclass says what an attempt is.
 */
export abstract class QueuedTransition implements QueueEntry {
  readonly #queue: TransitionQueue;
  #createScreen?: () => Screen;
  #needsScreen: boolean;
  #hasTurn = false;
  #isOvertaken = false;
  /** Why the last attempt failed, until the next one begins. */
  #failure?: { error: unknown };

  constructor(
    queue: TransitionQueue,
    readonly operation: OperationState,
    private readonly loadingScreen: ReloadOptions["loadingScreen"],
  ) {
    this.#queue = queue;
    this.#needsScreen = loadingScreen != null;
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

  /** Whether a later transition has stopped waiting for this one, because a hook of this one may be waiting for it. */
  protected get isOvertaken(): boolean {
    return this.#isOvertaken;
  }

  /** Looks the targets up, and throws if one is unknown. */
  protected abstract resolveTargets(): void;
  /** Looks up a `loadingScreen` that names a scene. Gives the function that starts loading it. */
  protected abstract resolveLoadingScene(reference: unknown): () => SceneAsScreen;
  /** Whether this is a second click on what the other one is doing. */
  protected abstract repeats(other: this): boolean;
  /** Takes the options of a repeat that this one lacks. */
  protected abstract takeOptionsOf(repeat: this): void;
  /** Called when it enters the queue. */
  protected abstract onQueued(): void;
  /** Called when its turn has come, before the screen is shown, and again before each retry. */
  protected abstract chooseSources(): void;
  /** Waits for the catalog again, before a retry. */
  protected abstract prepareAsync(): Promise<void>;
  protected abstract attemptAsync(): Promise<SceneResult>;
  protected abstract undoAttemptAsync(): Promise<void>;
  /** The scenes of the attempt that is under way. */
  protected abstract get resultSoFar(): SceneResult;

  /** @param catalogFailure Why the catalog did not arrive. That is worth a Retry as much as a scene's download is. */
  protected async startAsync(catalogFailure: Error | undefined): Promise<SceneResult> {
    const queue = this.#queue;
    // References are looked up first, so that a mistake shows before anything else happens.
    this.#resolveScreen(catalogFailure);
    if (!catalogFailure) this.resolveTargets();
    const latest = queue.latest as this | undefined;
    if (latest && this.repeats(latest)) return this.#joinAsync(latest);

    let hasSucceeded = false;
    this.onQueued();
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
      if (!hasSucceeded) await this.undoAttemptAsync();
      await queue.leaveAsync(this, hasSucceeded);
    }
  }

  /** Resolves when the screen, if there is one, covers the game. */
  protected async waitForScreenAsync(): Promise<void> {
    const { operation } = this;
    const { screen } = this.#queue;
    if (screen) await abortable(screen.waitUntilUpAsync(operation), operation.signal);
  }

  #resolveScreen(catalogFailure: Error | undefined): void {
    const screen = asPageScreen(this.loadingScreen);
    if (catalogFailure) {
      const canRetry = screen && "screen" in screen && !!screen.screen.showError;
      if (!canRetry || (catalogFailure as AddressablesError).code !== "DOWNLOAD_FAILED") throw catalogFailure;
    }
    if (screen) this.#createScreen = () => screen;
    else if (this.loadingScreen != null) {
      const startLoading = this.resolveLoadingScene(this.loadingScreen);
      this.#createScreen = () => ({ scene: startLoading() });
    }
  }

  async #joinAsync(other: this): Promise<SceneResult> {
    other.takeOptionsOf(this);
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
    return other.resultSoFar;
  }

  #showScreen(): void {
    if (this.#createScreen) this.#queue.show(this.#createScreen);
    this.#needsScreen = !!this.#queue.screen;
    this.operation.onAttemptProgress = () => this.#needsScreen && this.#queue.screen?.showProgressOf(this.operation);
    this.operation.onAttemptProgress();
  }

  async #runWithRetriesAsync(catalogFailure: Error | undefined): Promise<SceneResult> {
    if (!catalogFailure) this.chooseSources();
    this.#hasTurn = true;
    this.#showScreen();
    for (let isRetry = false; ; isRetry = true) {
      try {
        if (isRetry) await this.#prepareRetryAsync();
        else if (catalogFailure) throw catalogFailure;
        return await this.attemptAsync();
      } catch (error) {
        this.#failure = { error };
        await this.undoAttemptAsync();
        if (isAbortError(error) || this.#isOvertaken) throw error;
        // While the player chooses, a repeat shares the choice.
        this.#failure = undefined;
        if (!(await this.#queue.screen?.offerRetryAsync(error, this.operation))) throw error;
      }
    }
  }

  async #prepareRetryAsync(): Promise<void> {
    this.operation.beginNewAttempt();
    await this.prepareAsync();
    this.resolveTargets();
    this.chooseSources();
  }
}
