import type { ISceneManager } from "../scenes/scene-manager.js";
import type { LoadedScene } from "../scenes/state/loaded-scene.js";
import type { LoadingBehavior } from "../screens/loading-behavior.js";
import type { IScript } from "./script.js";

/**
 * The code of one scene. The manager makes an instance for each loaded copy and drops it at unload.
 *
 * @example
 * ```ts
 * class PongHandler extends SceneHandler<{ enemySpeed: number }> {
 *   override async setupScene(args: { enemySpeed: number }) {}
 * }
 * scenes.handlers.register("levels/pong", PongHandler);
 * ```
 */
export abstract class SceneHandler<Args = void> implements IScript {
  /** The scene that this handler belongs to. It is set after the constructor, so use it from `setupScene` on. */
  declare readonly loadedScene: LoadedScene;
  /** The manager that loaded the scene. It is set after the constructor, so use it from `setupScene` on. */
  declare readonly manager: ISceneManager;
  /**
   * The `args` of the load or transition, which `setupScene` also gets. It is set after the constructor. If the scene
   * was loaded by address or index, the type is unchecked and the value may be `undefined`.
   */
  declare readonly args: Args;
  /**
   * Set this in the handler of a 3D loading scene to get the transition's progress. It can also make the transition
   * wait until you call `startTransition()` or `endTransition()` on its `progress`.
   */
  declare loadingBehavior?: LoadingBehavior;
  /**
   * If true, `tick` and `lateTick` are still called while `updater.paused` is set, with unscaled time. Default false.
   */
  declare runsWhilePaused?: boolean;

  /**
   * Sets the scene up. It is called once the scene is in the host, before any loading screen is hidden, and is awaited.
   *
   * If it throws or rejects, the scene is unloaded and the operation rejects with `HANDLER_FAILED`. In a transition,
   * the old scene has already been unloaded by then.
   */
  setupScene?(args: Args): void | PromiseLike<unknown>;
  /**
   * Called when the setup is done and the scene's scripts have started. It is not awaited. If it fails, a
   * `HANDLER_FAILED` error goes to the manager's `onErrorObservable` and the scene stays loaded.
   */
  onSceneOpened?(): unknown;
  /**
   * Called before anything is removed from the scene, even if `setupScene` failed or has not finished. It is awaited,
   * unless the manager is disposed or a later call needs the transition to continue, so read what you need from the
   * scene before the first `await`. If it fails, a `HANDLER_FAILED` error goes to the manager's `onErrorObservable` and
   * the unload continues.
   */
  onSceneUnload?(): void | PromiseLike<unknown>;

  /** Called once, after the scene's setup and before `ready`. Other scripts' `rise` may not have run yet. */
  rise?(): unknown;
  /** Called once, after `rise` has run on all of the scene's scripts. */
  ready?(): unknown;
  /** Called every frame before the host draws, with the seconds since the last frame times `updater.timeScale`. */
  tick?(seconds: number): unknown;
  /** Called after `tick`, once for each `updater.fixedStep` (default 0.02 seconds) of scaled time that has passed. */
  fixedTick?(seconds: number): unknown;
  /** Called every frame after every script's `tick` and `fixedTick`, with the same `seconds` as `tick`. */
  lateTick?(seconds: number): unknown;
  /** Called on unload, after `onSceneUnload`. It is not called if the scene was unloaded before `rise`. */
  stop?(): unknown;
}

/**
 * A subclass of {@link SceneHandler}. If it is registered for exactly one scene, you can pass it to load that scene.
 */
export type SceneHandlerClass<Handler extends SceneHandler<unknown> = SceneHandler<unknown>> = new (
  ...dependencies: never[]
) => Handler;
