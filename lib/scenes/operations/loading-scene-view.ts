import type { Node } from "@babylonjs/core/node.js";
import { onAbort } from "../../common/abort.js";
import { exempt } from "../../content/kinds/exempt.js";
import type { SceneRecord } from "../state/scene-record.js";
import type { SceneRegistry } from "../state/scene-registry.js";

/** What a scene's setup may assign on the host, and a loading scene would show. */
const SCENE_WIDE = [
  ...["autoClear", "clearColor", "ambientColor", "gravity", "collisionsEnabled"],
  ...["fogMode", "fogColor", "fogStart", "fogEnd", "fogDensity"],
  ...["environmentTexture", "environmentIntensity", "iblIntensity"],
];

/** Keeps the scenes behind a 3D loading scene out of its picture, until that is unloaded. */
export function isolateLoadingScene(registry: SceneRegistry, loadingScene: SceneRecord): void {
  onAbort(loadingScene.signal, deferSettings(registry, loadingScene));
  onAbort(loadingScene.signal, hideOtherMeshes(registry, loadingScene));
}

/** Returns the function that undoes it. */
function hideOtherMeshes(registry: SceneRegistry, loadingScene: SceneRecord): () => void {
  const { host } = registry;
  const isOfOtherScene = (node: Node) => (registry.sceneAround(node) ?? loadingScene) !== loadingScene;
  let allCandidates = host.getActiveMeshCandidates;
  const ownCandidates = () => {
    const all = allCandidates.call(host);
    if (registry.loadingScene !== loadingScene) return all;
    const data = all.data.slice(0, all.length).filter((mesh) => !isOfOtherScene(mesh));
    return { data, length: data.length };
  };
  host.getActiveMeshCandidates = ownCandidates;
  // A host's first octree, which the setup may make, replaces the function.
  let hasOctree = !!host.selectionOctree;
  const coverOctree = () => {
    if (hasOctree || !host.selectionOctree) return;
    hasOctree = true;
    if (host.getActiveMeshCandidates !== ownCandidates) allCandidates = host.getActiveMeshCandidates;
    host.getActiveMeshCandidates = ownCandidates;
  };
  const observer = exempt(host.onBeforeActiveMeshesEvaluationObservable.add(coverOctree));
  return () => {
    observer.remove(true);
    if (host.getActiveMeshCandidates === ownCandidates) host.getActiveMeshCandidates = allCandidates;
  };
}

/** Keeps back the camera and settings that the target's setup assigns. Returns the function that applies them. */
function deferSettings(registry: SceneRegistry, loadingScene: SceneRecord): () => void {
  const { host, events } = registry;
  const keys = registry.settings.useSceneCamera ? [...SCENE_WIDE, "activeCamera"] : SCENE_WIDE;
  let target: SceneRecord | undefined;
  let deferred: Record<string, unknown> = {};
  /** The loading scene's values, while the target's setup runs. */
  let shown: Map<string, unknown> | undefined;

  const read = (key: string): unknown => (key === "activeCamera" ? registry.drawnCamera : Reflect.get(host, key));
  const keepBackChanges = () => {
    for (const [key, value] of shown ?? []) {
      if (read(key) === value) continue;
      deferred[key] = read(key);
      Reflect.set(host, key, value);
    }
    if (target?.state !== "opening") shown = undefined;
  };
  const watchNewTarget = () => {
    keepBackChanges();
    target = registry.active;
    deferred = {};
    const isSettingUp = registry.loadingScene === loadingScene && target?.state === "opening";
    shown = isSettingUp ? new Map(keys.map((key) => [key, read(key)])) : undefined;
  };
  const observers = [
    events.activeChanged.add(watchNewTarget),
    events.opened.add(keepBackChanges),
    exempt(host.onBeforeRenderTargetsRenderObservable.add(keepBackChanges)),
  ];
  return () => {
    keepBackChanges();
    for (const observer of observers) observer.remove(true);
    // Straight after the target's file has set its own values, and before any frame.
    queueMicrotask(() => {
      if (!target?.isLoaded || target !== registry.active) return;
      Object.assign(host, deferred);
      registry.acceptChangesOfSetup();
    });
  };
}
