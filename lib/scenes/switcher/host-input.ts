import type { Scene } from "@babylonjs/core/scene.js";

/**
 * Keeps pointer and keyboard input from a host that the player does not see. A setup often calls `attachControl`
 * itself, so meanwhile the host only notes what was asked for.
 * @returns The function that gives the input back.
 */
export function suspendInput(host: Scene): () => void {
  let wanted: Parameters<Scene["attachControl"]> | undefined = [];
  host.detachControl();
  host.attachControl = (...events) => void (wanted = events);
  host.detachControl = () => void (wanted = undefined);
  return () => {
    Reflect.deleteProperty(host, "attachControl");
    Reflect.deleteProperty(host, "detachControl");
    if (wanted && host.getEngine().getInputElement()) host.attachControl(...wanted);
  };
}
