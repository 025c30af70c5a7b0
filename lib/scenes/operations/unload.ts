import { abortable, throwIfAborted } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import { TimeSlicer } from "../../common/time-slicer.js";
import type { ManagerContext } from "../manager-context.js";
import type { ILoadSceneInfo } from "../references/load-scene-info.js";
import { claimDefaultScene, withDefaultScene } from "../state/default-scene.js";
import { findRecord, namesAny, requireRecords } from "../state/find-records.js";
import type { SceneRecord } from "../state/scene-record.js";
import type { SceneRegistry } from "../state/scene-registry.js";
import { runHookAsync, waitForAsync } from "./hook-rule.js";
import type { OperationState } from "./operation-state.js";
import { resultOf, type SceneResult } from "./scene-result.js";

/** This many scenes leave in one step, and share its looks at what stays. Between two steps the page can draw. */
const SCENES_AT_ONCE = 8;

/** The work of `unloadAsync`. */
export async function runUnloadAsync(
  context: ManagerContext,
  operation: OperationState,
  infos: readonly ILoadSceneInfo[],
): Promise<SceneResult> {
  const { registry } = context;
  const candidates = () => [...registry.entered, ...registry.pending];
  const named = registry.entered.filter((record) => namesAny(infos, record));
  const areAllLoaded = infos.every((info) => findRecord(named, info));
  try {
    return await context.callOrder.runAsync({
      signal: operation.signal,
      concerns: (record) => namesAny(infos, record),
      actsOnlyOn: areAllLoaded ? named : undefined,
      start: () => unloadAsync(registry, operation, requireRecords(candidates(), infos)),
    });
  } catch (error) {
    const unmatched = infos.filter((info) => !findRecord(candidates(), info));
    if (error instanceof AddressablesError) await assertKnownAsync(context, operation, unmatched);
    throw error;
  }
}

/** The work of `unloadAllAsync`. */
export function runUnloadAllAsync(
  { registry, callOrder }: ManagerContext,
  operation: OperationState,
): Promise<SceneResult> {
  return callOrder.runAsync({
    signal: operation.signal,
    concerns: (record) => !record.isProtected,
    start() {
      const notHeld = registry.pending.filter((record) => record.operation?.isAllowed);
      const records = [...registry.entered, ...notHeld].filter((record) => !record.isProtected);
      return unloadAsync(registry, operation, records.reverse());
    },
  });
}

/** Announces Unloading and runs the handler's hook, for each scene that is still loaded. Returns those scenes. */
export async function closeAsync(operation: OperationState, records: readonly SceneRecord[]): Promise<SceneRecord[]> {
  const closed = [];
  for (const record of records) {
    if (!record.isLoaded) continue;
    closed.push(record);
    record.assignTo(operation);
    record.beginUnload();
    if (!record.code.needsTeardown) continue;
    const releaseDefaultScene = claimDefaultScene(record.services.host);
    await runHookAsync(operation, () => record.code.tearDownAsync(), { canAbandon: true });
    releaseDefaultScene();
  }
  return closed;
}

/** Unloads scenes that are in the host, from Unloading to the change of the active scene. */
export async function unloadEnteredAsync(
  registry: SceneRegistry,
  operation: OperationState,
  records: readonly SceneRecord[],
): Promise<void> {
  const closed = await closeAsync(operation, records);
  if (!closed.length) return;
  const slicer = new TimeSlicer(() => registry.budgetFor(operation));
  for (const waiting = [...closed]; waiting.length > 0 && !registry.isDisposed;) {
    await withDefaultScene(registry.host, () => registry.removeAsync(waiting.splice(0, SCENES_AT_ONCE), waiting));
    if (waiting.length > 0) await slicer.pauseIfSpent();
  }
  for (const record of closed) registry.forget(record);
  registry.announceActive();
}

/** Waits until a scene has opened or never will, except for a setup that could be waiting for this operation. */
export async function waitUntilSettledAsync(operation: OperationState, record: SceneRecord): Promise<void> {
  const isPending = () => record.state === "pending";
  do {
    const loader = record.operation;
    if (!loader || !(isPending() || record.state === "opening")) return;
    // A held load would never open.
    const isHeld = isPending() && !loader.isAllowed;
    if (isHeld) loader.cancel("The scene was unloaded while it was held.");
    const until = isHeld ? undefined : record.whenSettled;
    await abortable(waitForAsync(operation, loader, { insist: isPending(), until }), operation.signal);
  } while (isPending());
}

/** Unloads scenes in any state. The result has those that were in the host. */
async function unloadAsync(registry: SceneRegistry, operation: OperationState, records: readonly SceneRecord[]) {
  // Scenes that are open do not wait for those that are still on their way.
  const rounds = [records.filter(({ state }) => state === "open"), records.filter(({ state }) => state !== "open")];
  const choices = records.map((record) => record.chooseForUnload());
  try {
    for (const round of rounds) {
      for (const record of round) await waitUntilSettledAsync(operation, record);
      throwIfAborted(operation.signal);
      if (round.length > 0) operation.commit();
      await unloadEnteredAsync(registry, operation, round);
    }
  } finally {
    for (const endChoice of choices) endChoice();
  }
  for (const record of records) {
    // Another operation had begun to unload it.
    if (record.state === "unloading") await waitForAsync(operation, record.operation!, { until: record.whenGone });
  }
  return resultOf(records.filter((record) => record.hasEntered));
}

/** Throws `UNKNOWN_KEY` for an info that names no scene at all, which says more than `NOT_LOADED`. */
async function assertKnownAsync(context: ManagerContext, operation: OperationState, infos: readonly ILoadSceneInfo[]) {
  for (const info of infos.filter(({ type }) => type !== "SceneHandle" && type !== "Other")) {
    if (context.source.definitions.find(info)) continue;
    try {
      await context.prepareAsync(operation);
      context.source.createSceneData(info);
    } catch (error) {
      if ((error as AddressablesError).code === "UNKNOWN_KEY") throw error;
    }
  }
}
