import type { Node } from "@babylonjs/core/node.js";
import type { IDisposable } from "@babylonjs/core/scene.js";

/** The objects of one prefab instance, while it is being made. */
export interface PrefabCopies {
  /** All of its nodes, each parent before its children. They stand where the instance was placed. */
  readonly nodes: readonly Node[];
  /** Its copy of one of the prefab's objects. What instances share, such as most materials, stands for itself. */
  of<T>(original: T): T;
  /** Makes an object its copy of another. The copy is disposed with the instance. */
  add<T extends IDisposable>(original: object, copy: T): T;
}

/**
 * Something of a scene that runs: a sound, a physics body, a particle system, an animation that plays by itself.
 * A loader makes the part and does not start it. Its owner starts, stops, moves and copies it.
 */
export interface ScenePart {
  /** The object that the part acts on. When that moves to another owner, the part moves too, and goes on running. */
  readonly subject?: object;
  /** Whether it runs while its scene is in the host, or only while that is the active scene. Default `"loaded"`. */
  readonly runsWhile?: "loaded" | "active";
  /** If this throws, the scene goes on without the part, with a warning. Under `strict` the load fails. */
  start(): void;
  /** Undoes `start`. The part can be started again afterwards. */
  stop?(): void;
  /**
   * Makes the same part for a prefab instance. Without this method, instances do not get the part.
   * @param subject The instance's copy of this part's subject, or the subject itself if that has no copy yet.
   */
  copyFor?(subject: object, copies: PrefabCopies): ScenePart | undefined;
  /** What a warning calls a part that instances cannot have, such as "its graph". */
  readonly notCopiedAs?: string;
}
