import type { Node } from "@babylonjs/core/node.js";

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

/**
 * A script class that a node can name in `metadata.scripts`, once you have passed it to `updater.register`. The
 * constructor gets the node, and the `values` from the node's metadata.
 */
export type ScriptClass<Script extends IScript = IScript, Owner extends Node = Node> = new (
  node: Owner,
  values: unknown,
) => Script;

/** One entry of a node's `metadata.scripts`. */
export interface NamedScript {
  /** The name that the script was registered under. */
  readonly name: string;
  /** The second argument of the script's constructor. */
  readonly values?: unknown;
}

/** Reads names, `{ name, values }` objects, and the `{ key, enabled, values }` objects that Babylon Editor writes. */
export function scriptsNamedBy(node: Node): NamedScript[] {
  const listed = (node.metadata as { scripts?: unknown } | null | undefined)?.scripts;
  if (!listed) return [];
  return [listed].flat().flatMap((entry: unknown) => {
    const { key, name = key ?? entry, enabled, values } = Object(entry) as Record<string, unknown>;
    return typeof name === "string" && enabled !== false ? [{ name, values }] : [];
  });
}
