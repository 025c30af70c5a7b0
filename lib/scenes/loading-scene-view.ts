import type { Node } from "@babylonjs/core/node.js";
import { contentOwning } from "../formats/move-node.js";
import type { Slot } from "./slot.js";
import type { Stage } from "./stage.js";

/** What a scene's setup may assign on the host, and a loading scene would show. */
const SCENE_WIDE = (
  "autoClear clearColor ambientColor gravity collisionsEnabled fogMode fogColor fogStart fogEnd fogDensity " +
  "environmentTexture environmentIntensity iblIntensity"
).split(" ");

/** Keeps the scenes behind a 3D loading scene out of its picture, for as long as it is on show. */
export function isolateLoadingScene(stage: Stage, slot: Slot): void {
  hideOtherMeshes(stage, slot);
  deferSettings(stage, slot);
}

function hideOtherMeshes(stage: Stage, slot: Slot): void {
  const { host } = stage;
  const isForeign = (node: Node | null): boolean => {
    const content = node && contentOwning(node);
    return content ? content !== slot.content : !!node && isForeign(node.parent);
  };
  const allCandidates = host.getActiveMeshCandidates;
  const ownCandidates = (host.getActiveMeshCandidates = () => {
    const all = allCandidates.call(host);
    if (stage.loadingScene !== slot) return all;
    const data = all.data.slice(0, all.length).filter((mesh) => !isForeign(mesh));
    return { data, length: data.length };
  });
  slot.own(() => {
    if (host.getActiveMeshCandidates === ownCandidates) host.getActiveMeshCandidates = allCandidates;
  });
}

/** The camera and settings that the target's setup assigns take effect when the loading scene goes. */
function deferSettings(stage: Stage, slot: Slot): void {
  const { host, manager } = stage;
  const keys = stage.useSceneCamera ? [...SCENE_WIDE, "activeCamera"] : SCENE_WIDE;
  let target: Slot | undefined;
  let deferred: Record<string, unknown> = {};
  /** The loading scene's values, while the target's setup runs. */
  let shown: Map<string, unknown> | undefined;

  const divert = () => {
    for (const [key, value] of shown ?? []) {
      if (Reflect.get(host, key) === value) continue;
      deferred[key] = Reflect.get(host, key);
      Reflect.set(host, key, value);
    }
    if (target?.state !== "opening") shown = undefined;
  };
  slot.own(
    manager.onActiveSceneChangedObservable.add(() => {
      divert();
      [target, deferred] = [stage.active, {}];
      const isSettingUp = stage.loadingScene === slot && target?.state === "opening";
      shown = isSettingUp ? new Map(keys.map((key) => [key, Reflect.get(host, key)])) : undefined;
    }),
  );
  slot.own(manager.onSceneOpenedObservable.add(divert));
  slot.own(host.onBeforeRenderTargetsRenderObservable.add(divert));
  slot.own(() => {
    divert();
    // Straight after the target's file has had its say, and before any frame.
    queueMicrotask(() => target?.isLoaded && target === stage.active && Object.assign(host, deferred));
  });
}
