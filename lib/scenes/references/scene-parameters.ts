import { AddressablesError } from "../../common/errors.js";
import { toInfo, type ILoadSceneInfo, type SceneReference } from "./load-scene-info.js";

/** One scene or several. */
export type SceneReferences = SceneReference | readonly SceneReference[] | SceneParameters;

/** The scenes of one operation, and which of them becomes active. Immutable. */
export class SceneParameters {
  readonly #infos: readonly ILoadSceneInfo[];
  readonly #indexToActivate: number;

  /**
   * Throws `INVALID_ARGUMENT` for an index that is out of range.
   * @param setActive An index into `scenes`, or `true` for the first. `false`, the default, and -1 mean none.
   */
  constructor(scenes: SceneReference | readonly SceneReference[], setActive: boolean | number = false) {
    this.#infos = Object.freeze([scenes].flat().map(toInfo));
    const index = (this.#indexToActivate = typeof setActive === "boolean" ? (setActive ? 0 : -1) : setActive);
    if (!Number.isInteger(index) || index < -1 || index >= this.length) {
      const message = this.length
        ? `setActive must be true, false or an index below ${this.length}, not ${String(index)}.`
        : "The list of scenes is empty, so none can become active.";
      throw new AddressablesError("INVALID_ARGUMENT", message);
    }
  }

  /** How many scenes there are. */
  get length(): number {
    return this.#infos.length;
  }

  /** The first info. A plain string has the type `Address` until a manager has looked it up. */
  getLoadSceneInfo(): ILoadSceneInfo {
    if (!this.length) throw new AddressablesError("INVALID_ARGUMENT", "The list of scenes is empty.");
    return this.#infos[0]!;
  }

  /** An info for each scene, in the order given. */
  getLoadSceneInfos(): readonly ILoadSceneInfo[] {
    return this.#infos;
  }

  /** Whether one of the scenes becomes active. */
  shouldSetActive(): boolean {
    return this.#indexToActivate >= 0;
  }

  /** The index of the scene that becomes active, or -1. */
  getIndexToActivate(): number {
    return this.#indexToActivate;
  }
}

/** An explicit `setActive` comes first, then the choice of given parameters, then the default. */
export function toParameters(scenes: unknown, setActive?: boolean | number, byDefault = false): SceneParameters {
  if (!(scenes instanceof SceneParameters))
    return new SceneParameters(scenes as SceneReference, setActive ?? byDefault);
  const chosen = scenes.shouldSetActive() ? scenes.getIndexToActivate() : byDefault;
  return new SceneParameters(scenes.getLoadSceneInfos(), setActive ?? chosen);
}
