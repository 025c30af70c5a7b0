import type { IDisposable } from "@babylonjs/core/scene.js";

/**
 * An object whose methods the {@link Updater} calls. Every member is optional. If a method throws, the script keeps
 * running, and a `HANDLER_FAILED` error goes to the manager's `onErrorObservable`, once for each method.
 *
 * @example
 * ```ts
 * scenes.updater.attach({ tick: (seconds) => (crate.rotation.y += seconds) }, crate);
 * ```
 */
export interface IScript {
  /**
   * If true, `tick` and `lateTick` are still called while `updater.paused` is set, with unscaled time. Default false.
   * Use it for pause menus and loading scenes.
   */
  readonly runsWhilePaused?: boolean;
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
  /**
   * Called when the script is removed, such as when its scene is unloaded. It is not called if removal precedes `rise`.
   */
  stop?(): unknown;
}

/** Runs the script of a part, for the part's subject or else for the scene that its owner is in. */
export type ScriptRunner = (
  script: IScript,
  subject: object | undefined,
  owner: { readonly outermost: object },
) => IDisposable;
