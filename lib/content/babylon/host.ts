import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { withOverride } from "../../common/override.js";
import { renderersOf } from "./effects.js";

/** The names of members that are watched, so that what a scene makes or changes is known as it happens. */
export const FIELDS = {
  animatables: "_activeAnimatables",
  pipelineManager: "_postProcessRenderPipelineManager",
  mainSoundTrack: "_mainSoundTrack",
  physicsEngine: "_physicsEngine",
  octree: "_selectionOctree",
  areMeshesFrozen: "_activeMeshesFrozen",
  registerComponents: "_registerTransientComponents",
  /** The observables that a host gets when their feature is first used. */
  lateObservables: [
    ...["onBeforePhysicsObservable", "onAfterPhysicsObservable"],
    ...["onBeforeSpritesRenderingObservable", "onAfterSpritesRenderingObservable"],
    ...["_onNewSpriteManagerAddedObservable", "_onSpriteManagerRemovedObservable"],
  ],
  /** Of the input manager. */
  takesInput: "_alreadyAttached",
  /** Of an audio engine. */
  addAudioNode: "_addNode",
};

export const inputManagerOf = (host: Scene): object => host._inputManager;

/** While a loader fills a container, `addMesh` and its like add nothing. */
export const isFillingContainer = (host: Scene): boolean => host._blockEntityCollection;

/** The arguments that `setRenderingOrder` last got for a group. */
export const sortFunctionsOf = ({ renderingManager }: Scene, group: number): unknown[] =>
  ["Opaque", "AlphaTest", "Transparent"].map(
    (pass) => (Reflect.get(renderingManager, `_custom${pass}SortCompareFn`) as unknown[])[group] ?? null,
  );

/** The last frame's lists would keep meshes that leave from being collected, and frozen ones would go on drawing them. */
export function freeActiveMeshes(host: Scene): void {
  host.freeActiveMeshes();
  host.freeRenderingGroups();
}

/** For work that follows `freeActiveMeshes`. The public switch does the freeing again each time that it is set. */
export const withoutFreeingActiveMeshes = (host: Scene, work: () => void): void =>
  withOverride(host, { _preventFreeActiveMeshesAndRenderingGroups: true }, work);

/** These fields of a host list what it has, or remember what it drew last. They need none of it. */
const HOST_REGISTRIES =
  /^(metadata|postProcessManager|_cached\w+|_(rendering|input|postProcessRenderPipeline)Manager|_mainSoundTrack|_physicsEngine|_default\w+Candidates|_geometriesByUniqueId|_selectionOctree|_depthRenderer|_previousWorldMatricesOwners)$/;

/** What Babylon has made for the host as a whole, such as its default material. */
export function helpersOf(host: Scene): object[] {
  const isHelper = ([key, value]: [string, unknown]) =>
    typeof value === "object" &&
    !!value &&
    !Array.isArray(value) &&
    !(value instanceof Observer) &&
    !HOST_REGISTRIES.test(key);
  const fields = Object.entries(host).filter(isHelper);
  // A renderer is there for whoever asked for it. Depth peeling is asked for by this switch.
  const renderers = renderersOf(host);
  const isForHost = (helper: object) =>
    !renderers.has(helper) || (renderers.get(helper) === "DepthPeeling" && host.useOrderIndependentTransparency);
  return [...fields.map(([, value]) => value as object).filter(isForHost), ...host._components];
}

/** Sets the scene that Babylon makes an object in when it is given none. */
export function setLastCreatedScene(host: Scene | null): void {
  EngineStore._LastCreatedScene = host;
}

export const areMeshesFrozen = (host: Scene): boolean => host._activeMeshesFrozen;

/** Nothing public tells a NullEngine that was given a canvas from an engine that draws. */
export const hasWebGlContext = (engine: AbstractEngine): boolean => !!(engine as { _gl?: unknown })._gl;

/** Whether the host runs under NullEngine, which fakes 2D textures and cannot load the other kinds. */
export function isHeadless(host: Scene): boolean {
  const engine = host.getEngine();
  return !engine.getRenderingCanvas() || !(engine.isWebGPU || hasWebGlContext(engine));
}

/** Without Babylon's physics module the method is absent, or a stub that logs a warning. */
export const physicsEngineFor = (host: Scene) => (host._physicsEngine ? host.getPhysicsEngine() : null);
