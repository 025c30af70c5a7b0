import type { Scene } from "@babylonjs/core/scene.js";
import { hasPhysicsEngine } from "./babylon-internals.js";

/** Without Babylon's physics module the method is absent, or a stub that logs a warning. */
export const physicsEngineFor = (host: Scene) => (hasPhysicsEngine(host) ? host.getPhysicsEngine() : null);
