import type { Node } from "@babylonjs/core/node.js";
import type { Slot } from "../state/scene-record.js";
import type { Roster } from "../state/scene-registry.js";

/** What a scene's setup may assign on the host, and a loading scene would show. */
const SCENE_WIDE = (
  "autoClear clearColor ambientColor gravity collisionsEnabled fogMode fogColor fogStart fogEnd fogDensity " +
  "environmentTexture environmentIntensity iblIntensity"
).split(" ");

/** Keeps the scenes behind a 3D loading scene out of its picture, for as long as it is on show. */
export function isolateLoadingScene(roster: Roster, slot: Slot): void {
  hideOtherMeshes(roster, slot);
  deferSettings(roster, slot);
}

function hideOtherMeshes(roster: Roster, slot: Slot): void {
  const { host } = roster;
  const isForeign = (node: Node) => (roster.slotOf(node) ?? slot) !== slot;
  const allCandidates = host.getActiveMeshCandidates;
  const ownCandidates = (host.getActiveMeshCandidates = () => {
    const all = allCandidates.call(host);
    if (roster.loadingScene !== slot) return all;
    const data = all.data.slice(0, all.length).filter((mesh) => !isForeign(mesh));
    return { data, length: data.length };
  });
  slot.own(() => {
    if (host.getActiveMeshCandidates === ownCandidates) host.getActiveMeshCandidates = allCandidates;
  });
}

/** The camera and settings that the target's setup assigns take effect when the loading scene goes. */
function deferSettings(roster: Roster, slot: Slot): void {
  const { host, manager } = roster;
  const keys = roster.useSceneCamera ? [...SCENE_WIDE, "activeCamera"] : SCENE_WIDE;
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
      [target, deferred] = [roster.active, {}];
      const isSettingUp = roster.loadingScene === slot && target?.state === "opening";
      shown = isSettingUp ? new Map(keys.map((key) => [key, Reflect.get(host, key)])) : undefined;
    }),
  );
  slot.own(manager.onSceneOpenedObservable.add(divert));
  slot.own(host.onBeforeRenderTargetsRenderObservable.add(divert));
  slot.own(() => {
    divert();
    // Straight after the target's file has had its say, and before any frame.
    queueMicrotask(() => target?.isLoaded && target === roster.active && Object.assign(host, deferred));
  });
}
