import type { Node } from "@babylonjs/core/node.js";

/** Behaviour that the {@link Updater} drives. Every member is optional. */
export interface IScript {
  /** Goes on ticking while the updater is paused, in unscaled time. For pause menus and loading scenes. */
  readonly runsWhilePaused?: boolean;
  /** Called first. Other scripts of the scene exist, but may not have risen. */
  rise?(): unknown;
  /** Called once every script of the scene has risen. */
  ready?(): unknown;
  /** Called every frame, with the scaled time since the last. */
  tick?(seconds: number): unknown;
  /** Called once for each `fixedStep` of scaled time that has passed. */
  fixedTick?(seconds: number): unknown;
  /** Called every frame, after every `tick` and `fixedTick`. */
  lateTick?(seconds: number): unknown;
  /** Called when a script that has risen is removed. */
  stop?(): unknown;
}

/** A script that scene files can name. It gets its node, and the `values` that the file gives it. */
export type ScriptClass<Script extends IScript = IScript, Owner extends Node = Node> = new (
  node: Owner,
  values: unknown,
) => Script;

/** One entry of a node's `metadata.scripts`. */
export interface NamedScript {
  readonly name: string;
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
