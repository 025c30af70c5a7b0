import { AddressablesError } from "../../common/errors.js";
import type { LoadedScene } from "../state/loaded-scene.js";

/** The scenes that an operation loaded or unloaded. */
export class SceneResult {
  readonly #scenes: readonly LoadedScene[];

  /** Managers make these. A manager of your own passes the scenes in request order. */
  constructor(scenes: readonly LoadedScene[]) {
    this.#scenes = [...scenes];
  }

  /** The first scene. Throws `NOT_LOADED` if the operation had none. */
  getScene(): LoadedScene {
    const [first] = this.#scenes;
    if (!first) throw new AddressablesError("NOT_LOADED", "The operation had no scene. Use getScenes() for a list.");
    return first;
  }

  /** All of them, in request order. */
  getScenes(): LoadedScene[] {
    return [...this.#scenes];
  }
}

export const resultOf = (records: readonly { scene: LoadedScene }[]): SceneResult =>
  new SceneResult(records.map((record) => record.scene));
