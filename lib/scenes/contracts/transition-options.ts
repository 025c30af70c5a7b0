import type { SceneHandlerClass } from "../../handlers/scene-handler.js";
import type { LoadingBehavior } from "../../screens/loading-behavior.js";
import type { ITransitionScreen } from "../../screens/transition-screen.js";
import type { SceneReference } from "../references/load-scene-info.js";
import type { SceneReferences } from "../references/scene-parameters.js";
import type { LoadOptions, OperationOptions } from "./options.js";

/** Options of `reloadAsync`. */
export interface ReloadOptions extends OperationOptions {
  /** What covers the transition: a screen object, a behavior that drives a screen of your own, or a 3D scene. */
  loadingScreen?: ITransitionScreen | LoadingBehavior | SceneReference | SceneHandlerClass | null;
  /** Frees the old scene before the new one loads. That lowers the peak of memory, but a failure leaves neither. */
  unloadFirst?: boolean;
  /**
   * Physics pauses between the old scene's leaving and the new one's opening, so that a kept player does not fall
   * through a floor that is not there yet. By default it runs again for a handler that seems to be waiting for it.
   * With `true` it does not, and with `false` it never pauses. A `SceneSwitcher` has no such time.
   */
  pausePhysics?: boolean;
  /** For the handlers' `setupScene`. Without them, a reload or a held load gives the ones it had. */
  args?: unknown;
}

/** Options of `transitionAsync`. */
export interface TransitionOptions extends ReloadOptions, Pick<LoadOptions, "persistent"> {
  /** The index of the scene that becomes active, or `false` for none. The default is 0. */
  setActive?: boolean | number;
  /** What is unloaded: the active scene by default, all scenes, or these. `[]` is none. */
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- they differ once keys are generated
  from?: "active" | "all" | SceneReferences;
}

/** Options of a {@link SceneSwitcher}'s transitions. */
export interface SwitchOptions extends ReloadOptions {
  /**
   * `false` holds the transition: the level is built and set up unseen, with no screen, while the old one plays. It then
   * waits at 0.9 until you set this property of the operation, or call a transition to the same scene.
   */
  allowSceneActivation?: boolean;
  /** For a list of scenes, the index of the one that becomes active. The default is 0. */
  setActive?: boolean | number;
}
