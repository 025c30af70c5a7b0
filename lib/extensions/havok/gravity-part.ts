import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { SceneFileContext, ScenePart } from "../../index.js";

/** The Editor states gravity in its metadata. Its packer and other exporters state it at the top of the file. */
export function gravityPart({ document, host, warn }: SceneFileContext): ScenePart | undefined {
  const { metadata, physicsEnabled, physicsGravity } = document;
  const stated =
    (metadata as { physicsGravity?: unknown } | null)?.physicsGravity ?? (physicsEnabled && physicsGravity);
  if (!stated) return undefined;
  if (Array.isArray(stated) && stated.length === 3 && stated.every(Number.isFinite)) {
    return followActiveScene(host, Vector3.FromArray(stated as number[]));
  }
  warn(`its physicsGravity cannot be ${JSON.stringify(stated)}, and is ignored.`);
  return undefined;
}

function followActiveScene(host: Scene, gravity: Vector3): ScenePart {
  let hostsOwn: Vector3 | undefined;
  return {
    runsWhile: "active",
    start() {
      const engine = host.getPhysicsEngine();
      hostsOwn = engine?.gravity.clone();
      engine?.setGravity(gravity.clone());
    },
    stop() {
      if (hostsOwn) host.getPhysicsEngine()?.setGravity(hostsOwn);
    },
  };
}
