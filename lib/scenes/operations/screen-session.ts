import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import { attempt } from "../../common/notify.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import type { LoadingBehavior } from "../../screens/loading-behavior.js";
import type { ITransitionScreen } from "../../screens/transition-screen.js";
import { withDefaultScene } from "../state/default-scene.js";
import { waitForAsync } from "./hook-rule.js";
import type { AnyOperation } from "./operation-state.js";

/** A loading scene downloads ahead of the target that it is to hide. */
export const LOADING_SCENE_PRIORITY = 1;

/** A loading screen that is itself a scene, with the load that brings it. */
export interface SceneAsScreen {
  readonly host: Scene;
  /** Succeeds when the scene is on show. */
  readonly load: AnyOperation;
  readonly behavior: LoadingBehavior | undefined;
  /** Whether it failed to load or was unloaded, and so covers nothing. */
  readonly isBroken: boolean;
  readonly whenGone: Promise<void>;
  unloadAsync(transition: AnyOperation): Promise<void>;
  /** Stops its load without waiting, because the manager is disposed. */
  terminate(): void;
}

/** A screen object, a behavior that drives a screen of the application's own, or a 3D loading scene. */
export type Screen = { screen: ITransitionScreen } | { behavior: LoadingBehavior } | { scene: SceneAsScreen };

/** The `loadingScreen` option as a screen object or a behavior. Anything else names a scene, and gives nothing. */
export function asPageScreen(given: unknown): Screen | undefined {
  const { show, hide, setProgress, waitForScriptedStart } = Object(given) as Partial<
    ITransitionScreen & LoadingBehavior
  >;
  if (show && hide && setProgress) return { screen: given as ITransitionScreen };
  if (waitForScriptedStart !== undefined) return { behavior: given as LoadingBehavior };
  if (!show && !hide && !setProgress) return undefined;
  throw new AddressablesError("INVALID_ARGUMENT", "A loading screen needs the methods show, setProgress and hide.");
}

/** One showing of a loading screen of any kind. Transitions that overlap share it. What a screen throws is reported. */
export class ScreenSession {
  readonly #screen?: ITransitionScreen;
  readonly #ownBehavior?: LoadingBehavior;
  readonly #scene?: SceneAsScreen;
  readonly #whenShown?: Promise<unknown>;
  #isHidden = false;

  /** Starts showing the screen. */
  constructor(
    given: Screen,
    private readonly report: (error: unknown) => void,
    private readonly hostOnShow: () => Scene | null,
  ) {
    if ("scene" in given) this.#scene = given.scene;
    else if ("behavior" in given) this.#ownBehavior = given.behavior;
    else {
      this.#screen = given.screen;
      this.#whenShown = this.#runAsync(() => given.screen.show());
    }
  }

  get isBroken(): boolean {
    return !!this.#scene?.isBroken;
  }

  get isScene(): boolean {
    return !!this.#scene;
  }

  showProgressOf(transition: AnyOperation): void {
    const { fraction, ...bytes } = transition.screenProgress;
    attempt(() => this.#screen?.setProgress(fraction, bytes), this.report);
    attempt(() => this.#tellBehavior(({ progress }) => progress.report(fraction, bytes)), this.report);
  }

  /** Resolves when the game is covered and the start gate is open. Rejects if a loading scene cannot be loaded. */
  async waitUntilUpAsync(transition: AnyOperation): Promise<void> {
    if (this.#scene) {
      const { load } = this.#scene;
      await waitForAsync(transition, load);
      // This throws the failure.
      if (load.status === "failed") load.handle.getResult();
      this.showProgressOf(transition);
    }
    await (this.#whenShown ?? this.#waitAtGateAsync(() => this.#tellBehavior((behavior) => behavior.begin())));
  }

  /** Whether the player wants another try. */
  async offerRetryAsync(error: unknown, { signal }: AnyOperation): Promise<boolean> {
    const screen = this.#screen;
    if (!screen?.showError || signal.aborted) return false;
    await abortable(this.#whenShown!, signal);
    const asking = this.#runAsync(() => screen.showError!(error as Error, signal));
    return (await abortable(asking, signal)) === "retry";
  }

  /** Takes the screen away. Only a transition that succeeded announces completion and waits at the end gate. */
  async closeAsync(transition: AnyOperation, hasSucceeded: boolean): Promise<void> {
    if (hasSucceeded) {
      const ended = this.#waitAtGateAsync(() => this.#tellBehavior((behavior) => behavior.finish()));
      // Cancelling now only ends the wait.
      await abortable(ended, transition.signal).catch(() => {});
    }
    await this.#hideAsync();
    await this.#scene?.unloadAsync(transition);
  }

  /** Lets go of the screen at once. A loading scene is left for the disposed manager to unload. */
  dispose(): void {
    this.#scene?.terminate();
    void this.#hideAsync();
  }

  async #hideAsync(): Promise<void> {
    if (this.#isHidden) return;
    this.#isHidden = true;
    attempt(() => this.#tellBehavior(({ progress }) => progress.reset()), this.report);
    await this.#runAsync(() => this.#screen?.hide());
  }

  /** The observers of a loading scene's behavior are that scene's code. */
  #tellBehavior(tell: (behavior: LoadingBehavior) => unknown): unknown {
    const behavior = this.#ownBehavior ?? this.#scene?.behavior;
    return behavior && withDefaultScene(this.#scene?.host, () => tell(behavior));
  }

  /** A gate of a loading scene that is gone would never open. */
  async #waitAtGateAsync(gate: () => unknown): Promise<void> {
    if (this.isBroken) return;
    const passed = this.#runAsync(gate);
    await Promise.race([passed, this.#scene?.whenGone ?? passed]);
  }

  async #runAsync(action: () => unknown): Promise<unknown> {
    try {
      // A screen that is drawn with Babylon must not end with the level that it covers.
      const host = this.hostOnShow();
      return await (host ? AutomaticOwnership.of(host).runAs("application", action) : action());
    } catch (error) {
      this.report(error);
      return undefined;
    }
  }
}
