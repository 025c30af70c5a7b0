import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";

export const hasPhysicsEngine = (host: Scene): boolean => "_physicsEngine" in host;

/** These fields of a host list what it has, or remember what it drew last. They need none of it. */
const HOST_REGISTRIES =
  /^(metadata|_cached\w+|_(rendering|input|postProcessRenderPipeline)Manager|_mainSoundTrack|_physicsEngine|_default\w+Candidates)$/;

/** What Babylon has made for the host as a whole, such as its default material and its depth renderers. */
export function helpersOf(host: Scene): object[] {
  const isHelper = ([key, value]: [string, unknown]) =>
    value instanceof Object && !Array.isArray(value) && !(value instanceof Observer) && !HOST_REGISTRIES.test(key);
  const fields = Object.entries(host).filter(isHelper);
  return [...fields.map(([, value]) => value as object), ...host._components];
}

/** Sets the scene that Babylon makes an object in when it is given none. */
export function setLastCreatedScene(host: Scene | null): void {
  EngineStore._LastCreatedScene = host;
}

/** State of a host that has no getter, or one that makes a scene component. */
export function switchesOf(host: Scene) {
  return {
    areMeshesFrozen: host._activeMeshesFrozen,
    takesInput: (host._inputManager as unknown as { _alreadyAttached: boolean })._alreadyAttached,
    playsAudio: (host._getComponent("Audio") as { audioEnabled?: boolean } | null)?.audioEnabled ?? true,
  };
}

/** Babylon has no way to take an octree away again. */
export function setSelectionOctree(host: Scene, octree: unknown): void {
  (host as { _selectionOctree: unknown })._selectionOctree = octree;
}

/** Nothing public tells a NullEngine that was given a canvas from an engine that draws. */
export const hasWebGlContext = (engine: AbstractEngine): boolean => !!(engine as { _gl?: unknown })._gl;

/** Whether the host runs under NullEngine, which fakes 2D textures and cannot load the other kinds. */
export function isHeadless(host: Scene): boolean {
  const engine = host.getEngine();
  return !engine.getRenderingCanvas() || !(engine.isWebGPU || hasWebGlContext(engine));
}

/** Without Babylon's physics module the method is absent, or a stub that logs a warning. */
export const physicsEngineFor = (host: Scene) => (hasPhysicsEngine(host) ? host.getPhysicsEngine() : null);
