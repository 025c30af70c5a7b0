import type { LoadedScene } from "../scenes/state/loaded-scene.js";
import type { ISceneManager } from "../scenes/scene-manager.js";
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
  /** The scene. Like `manager` and `args` it is set after the constructor, and ready from `setupScene` on. */
  declare readonly loadedScene: LoadedScene;
  declare readonly manager: ISceneManager;
  /** What `setupScene` gets. */
  declare readonly args: Args;
  /** In a 3D loading scene, the behavior that gets the progress and holds the gates. */
  declare loadingBehavior?: LoadingBehavior;
  /** Goes on ticking while the updater is paused, in unscaled time. */
  declare runsWhilePaused?: boolean;

  /** Called when the scene is in the host and a loading screen still covers it. If it fails, the load does. */
  setupScene?(args: Args): void | PromiseLike<unknown>;
  /** Called when the setup is done and the scene's scripts have started. It is not awaited. */
  onSceneOpened?(): unknown;
  /** Called while the scene is still whole, also after a setup that failed or has not finished. It is awaited. */
  onSceneUnload?(): void | PromiseLike<unknown>;

  rise?(): unknown;
  ready?(): unknown;
  tick?(seconds: number): unknown;
  fixedTick?(seconds: number): unknown;
  lateTick?(seconds: number): unknown;
  stop?(): unknown;
}

/** A subclass of {@link SceneHandler}. Once registered, it can stand for its scene. */
export type SceneHandlerClass<Handler extends SceneHandler<unknown> = SceneHandler<unknown>> = new (
  ...dependencies: never[]
) => Handler;
