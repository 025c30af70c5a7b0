import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { SwitcherLink } from "./switcher-link.js";

/**
 * After how many milliseconds of building, compiling or freeing the page gets to draw. One step, such as linking a
 * shader or building a glTF file, cannot be interrupted and can take much longer.
 */
export interface FrameBudget {
  /** Behind a loading screen, or with no scene loaded. The default is 30. */
  covered: number;
  /** While the game is on show and the player waits for the load. The default is 12. */
  foreground: number;
  /** For held loads and those with a priority below 0. The default is 6. */
  background: number;
}

/** Options of every manager. */
export interface SceneManagerOptions {
  /** What the host holds now becomes one loaded, active scene, named "Host". */
  addLoadedScenes?: boolean;
  /** These become loaded scenes, the first one active. They are named "Scene 0", "Scene 1" and so on. */
  initializationScenes?: readonly AssetContainer[];
  /** With `false` the application keeps its own camera, as in XR. The default is `true`. */
  useSceneCamera?: boolean;
  /** Makes a warning about a scene or a prefab fail its load, unless it is only advice. The default is `false`. */
  strict?: boolean;
  /** One budget in milliseconds for all work, or some of the three of {@link FrameBudget}. */
  frameBudgetMs?: number | Partial<FrameBudget>;
  /** @internal */
  switcher?: SwitcherLink;
}

/** A manager's options, with their defaults filled in. */
export interface ManagerSettings {
  readonly isStrict: boolean;
  readonly useSceneCamera: boolean;
  readonly budget: FrameBudget;
}

/** Options of every operation. */
export interface OperationOptions {
  /** Gets the normalized progress, from 0 to 1. */
  onProgress?: (progress: number) => unknown;
  /** Cancels the operation, as its `cancel()` does. */
  signal?: AbortSignal;
}

/** Options of `loadAsync`. */
export interface LoadOptions extends OperationOptions {
  /** The index of the scene that becomes active, or `true` for the first. The default is none. */
  setActive?: boolean | number;
  /** For the handlers' `setupScene`. An `AssetReference` to a JSON entry gives them its content. */
  args?: unknown;
  /** `false` holds the load: it waits at 0.9, outside the host, until you set this property of the operation. */
  allowSceneActivation?: boolean;
  /** Higher downloads first, and below 0 is background. The default is 0, and -1 while the load is held. */
  priority?: number;
  /** Keeps the scenes through `unloadAllAsync` and transitions, until a call names them. The default is `false`. */
  persistent?: boolean;
}
