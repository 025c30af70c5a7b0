import type { Node } from "@babylonjs/core/node.js";
import type { IDisposable } from "@babylonjs/core/scene.js";
import type { PrefabCopies } from "../ownership/scene-part.js";

/** The copy of each of a prefab's objects, by its original. */
export class Copies implements PrefabCopies {
  nodes: readonly Node[] = [];
  readonly #byOriginal = new Map<unknown, unknown>();

  /** @param own Gets each copy that is to be disposed with the instance, in the order in which they are made. */
  constructor(
    private readonly own: (copy: IDisposable) => void,
    readonly omitted: ReadonlySet<unknown>,
  ) {}

  has(original: unknown): boolean {
    return this.#byOriginal.has(original);
  }

  of<T>(original: T): T {
    return (this.#byOriginal.get(original) as T | undefined) ?? original;
  }

  add<T extends IDisposable>(original: object, copy: T): T {
    this.own(copy);
    return this.note(original, copy);
  }

  /** Like `add`, for a copy that is disposed in another way, such as a bone. */
  note<T>(original: object, copy: T): T {
    this.#byOriginal.set(original, copy);
    return copy;
  }
}
