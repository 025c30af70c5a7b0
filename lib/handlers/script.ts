import type { Node } from "@babylonjs/core/node.js";
import type { IScript } from "../content/host/script.js";

export type { IScript };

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
  /** @internal Whether it is in the form that Babylon Editor writes. */
  readonly isOfEditor?: boolean;
}

/** Reads names, `{ name, values }` objects, and the `{ key, enabled, values }` objects that Babylon Editor writes. */
export function scriptsNamedBy(node: Node): NamedScript[] {
  const listed = (node.metadata as { scripts?: unknown } | null | undefined)?.scripts;
  if (!listed) return [];
  return [listed].flat().flatMap((entry: unknown) => {
    const { key, name = key ?? entry, enabled, values } = Object(entry) as Record<string, unknown>;
    return typeof name === "string" && enabled !== false ? [{ name, values, isOfEditor: key === name }] : [];
  });
}
