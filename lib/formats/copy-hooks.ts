import type { Node } from "@babylonjs/core/node.js";

/** Gets the copy of an object, and all the nodes of the instance that the copy is part of. */
type CopyHook<T> = (copy: T, nodes: readonly Node[]) => unknown;

const hooks = new WeakMap<object, CopyHook<never>[]>();

/** Notes what a file says of an object and Babylon's `clone` leaves out, for each prefab instance to get. */
export function whenCopied<T extends object>(source: T, hook: CopyHook<T>): void {
  hooks.set(source, [...(hooks.get(source) ?? []), hook]);
}

export function finishCopy(source: object, copy: object, nodes: readonly Node[]): void {
  for (const hook of hooks.get(source) ?? []) hook(copy as never, nodes);
}
