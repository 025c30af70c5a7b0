import { AddressablesError } from "../../common/errors.js";
import { keyOf, type ILoadSceneInfo } from "../references/load-scene-info.js";
import type { SceneRecord } from "./scene-record.js";

/** The copy that an info names: the newest, but one that nobody is unloading yet before one that somebody is. */
export function findRecord(candidates: readonly SceneRecord[], info: ILoadSceneInfo): SceneRecord | undefined {
  const named = candidates.filter((record) => info.canBeReferenceToScene(record.scene));
  const exact = named.filter((record) => record.isNamedExactlyBy(info));
  const copies = exact.length ? exact : named;
  const staying = copies.filter((record) => !record.isChosenForUnload && record.state !== "unloading");
  // A held load is no copy that the player can see.
  const notHeld = staying.filter((record) => record.operation?.isAllowed !== false);
  return notHeld.at(-1) ?? staying.at(-1) ?? copies.at(-1);
}

/** One copy for each info, or `NOT_LOADED`. An info that is given twice finds two copies, where there are two. */
export function requireRecords(candidates: readonly SceneRecord[], infos: readonly ILoadSceneInfo[]): SceneRecord[] {
  const found = new Set<SceneRecord>();
  for (const info of infos) {
    const rest = candidates.filter((record) => !found.has(record));
    const record = findRecord(rest, info) ?? findRecord(candidates, info);
    const key = keyOf(info);
    if (!record) throw new AddressablesError("NOT_LOADED", `The scene "${key}" is not loaded.`, { key });
    found.add(record);
  }
  return [...found];
}

export function namesAny(infos: readonly ILoadSceneInfo[], record: SceneRecord): boolean {
  return infos.some((info) => info.canBeReferenceToScene(record.scene));
}
