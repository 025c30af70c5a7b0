import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { IPhysicsEngine } from "@babylonjs/core/Physics/IPhysicsEngine.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../../common/errors.js";
import { intercept, type Undo } from "../../common/intercept.js";
import { physicsEngineFor } from "../babylon/host.js";
import { problemListenerOf } from "../host/host-state.js";
import { bodiesOf } from "../kinds/physics.js";

const PLUGIN_IGNORED =
  "enablePhysics ignores this level's plugin, because a kept body is in the earlier level's. Enable physics once, before the first transition.";

/** The engines that were enabled while their host had a defined scene. */
const enabledByScenes = new WeakSet<IPhysicsEngine>();

/**
 * Babylon ignores `enablePhysics` when the host has an engine. A level that calls it expects its gravity and its plugin,
 * so an engine that an earlier level left empty is replaced.
 * @param sceneCount Gives the number of scenes that own what they make, the caller included.
 */
export function replaceEmptyPhysics(host: Scene, sceneCount: () => number): Undo {
  return intercept(host, "enablePhysics", (enable, gravity: Vector3 | null, plugin: object | undefined) => {
    if (sceneCount() === 0) return enable(gravity, plugin);
    const former = physicsEngineFor(host);
    if (former && enabledByScenes.has(former)) {
      const wantsReplacing = !!plugin && plugin !== former.getPhysicsPlugin() && sceneCount() === 1;
      if (wantsReplacing && bodiesOf(host).length === 0) host.disablePhysicsEngine();
      else {
        if (gravity) former.setGravity(gravity);
        if (wantsReplacing) problemListenerOf(host).warn(new AddressablesError("INVALID_ARGUMENT", PLUGIN_IGNORED));
      }
    }
    const result = enable(gravity, plugin);
    const engine = physicsEngineFor(host);
    if (engine && engine !== former) enabledByScenes.add(engine);
    return result;
  });
}
