import type { Scene } from "@babylonjs/core/scene.js";
import { exempt } from "../ownership/exempt.js";

/**
 * Leaves the physics step out of a host's frames. `physicsEnabled` is off only for that step, so the game's own code
 * neither sees the change nor loses one of its own.
 * @returns The function that ends the pause.
 */
export function pausePhysics(host: Scene): () => void {
  let isSwitchedOff = false;
  const switchOff = () => {
    isSwitchedOff ||= host.physicsEnabled;
    host.physicsEnabled = false;
  };
  const switchOn = () => {
    if (isSwitchedOff) host.physicsEnabled = true;
    isSwitchedOff = false;
  };
  const observers = [
    exempt(host.onAfterAnimationsObservable.add(switchOff)),
    exempt(host.onBeforeRenderObservable.add(switchOn, undefined, true)),
  ];
  return () => {
    switchOn();
    for (const observer of observers) observer.remove(true);
  };
}
