import type { Node } from "@babylonjs/core/node.js";
import type { IDisposable } from "@babylonjs/core/scene.js";
import type { IScript } from "../host/script.js";
import type { Ownable } from "./ownable.js";

/** The objects of one prefab instance, as {@link ScenePart.copyFor} gets them. */
export interface PrefabCopies {
  /** All of its nodes, each parent before its children. They stand where the instance was placed. */
  readonly nodes: readonly Node[];
  /** @internal The prefab's lights and cameras that it was made without. */
  readonly omitted: ReadonlySet<unknown>;
  /** Its copy of one of the prefab's objects. What instances share, such as most materials, stands for itself. */
  of<T>(original: T): T;
  /** Makes an object its copy of another. The copy is disposed with the instance. */
  add<T extends IDisposable>(original: object, copy: T): T;
}

/**
 * Something of a scene that runs: a sound, a physics body, a script. An extension makes the part and does not start
 * it. Its scene starts, stops, moves and copies it.
 */
export interface ScenePart {
  /**
   * The object that the part acts on. When that moves to another scene, the part moves too, and goes on running. If it
   * is a node, an extension's part stops when it is disposed.
   */
  readonly subject?: object;
  /** Whether it runs while its scene is in the host, or only while that is the active scene. Default `"loaded"`. */
  readonly runsWhile?: "loaded" | "active";
  /**
   * Called as the scene enters or becomes active, before its setup. If this throws, the scene goes on without the part,
   * with a warning. Under `strict` the load fails.
   * @param own Makes a thing the scene's, and ends it when the part stops.
   */
  start?(own: (thing: Ownable) => void): void;
  /** Undoes `start`. The part can be started again afterwards. */
  stop?(): void;
  /**
   * Run by the manager's updater while the part runs. A scene with such a script owns what is made for it, as a defined
   * scene does.
   */
  readonly script?: IScript;
  /**
   * What else of the scene it needs, such as a texture, a material or a container from `loadSceneAsync`. This is asked
   * when the subject moves. These then last until both the old owner and the new one have ended.
   */
  resources?(): readonly object[];
  /**
   * Makes the same part for a prefab instance. Without this method, or if it gives nothing, instances lack the part.
   * It is not called if the instance omits the subject.
   * @param subject The instance's copy of this part's subject, or the subject itself if that has no copy.
   */
  copyFor?(subject: object, copies: PrefabCopies): ScenePart | undefined;
  /** What a warning calls a part that instances lack and would miss, such as `"its graph"`. */
  readonly notCopiedAs?: string;
}
