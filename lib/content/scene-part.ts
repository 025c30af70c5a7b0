import type { Node } from "@babylonjs/core/node.js";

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
   * @param subject The instance's copy of this part's subject.
   * @param nodes All nodes of the instance.
   */
  copyFor?(subject: object, nodes: readonly Node[]): ScenePart;
}
