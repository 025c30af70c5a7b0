import type { Scene } from "@babylonjs/core/scene.js";

/** What a manager needs to know of the `SceneSwitcher` that made it. All of a switcher's managers get the same one. */
export interface SwitcherLink {
  /** Whether the player sees no game, so that work need not leave time for one. */
  readonly isCovered: boolean;
  /** Whether the player sees this host. */
  isOnShow(host: Scene): boolean;
}
