import { AddressablesError } from "../../common/errors.js";
import type { LoadOptions } from "../contracts/options.js";
import type { ManagerContext } from "../manager-context.js";
import { toParameters } from "../references/scene-parameters.js";
import { namesAny } from "../state/find-records.js";
import { HeldLoad } from "./held-load.js";
import { Hold } from "./hold.js";
import { LoadGroup } from "./load-group.js";
import type { OperationState } from "./operation-state.js";
import type { SceneResult } from "./scene-result.js";

/** The work of `loadAsync`. */
export function runLoadAsync(
  context: ManagerContext,
  operation: OperationState,
  scenes: unknown,
  options: LoadOptions,
): Promise<SceneResult> {
  const { setActive, args, allowSceneActivation, priority, persistent: isPersistent } = options;
  const parameters = toParameters(scenes, setActive);
  const infos = parameters.getLoadSceneInfos();
  if (priority !== undefined && (typeof priority !== "number" || Number.isNaN(priority))) {
    throw new AddressablesError("INVALID_ARGUMENT", `priority must be a number, not ${String(priority)}.`);
  }
  const hold = new Hold(operation, allowSceneActivation, priority);
  return context.callOrder.runAsync({
    signal: operation.signal,
    needs: context.prepareAsync(operation),
    concerns: (record) => namesAny(infos, record),
    start() {
      const records = infos.map((info) => context.createRecord(info, { args, isPersistent }));
      const group = new LoadGroup(context, operation, records, { indexToActivate: parameters.getIndexToActivate() });
      return loadGroupAsync(context, group, hold);
    },
  });
}

/** Loads scenes and adds them to the host. It waits for no other operation, unless a transition borrows the scenes. */
export async function loadGroupAsync(context: ManagerContext, group: LoadGroup, hold: Hold): Promise<SceneResult> {
  const { registry } = context;
  let activeBefore;
  try {
    const end = await new HeldLoad(hold, group).runAsync(registry);
    if (end === "allowed") {
      group.createHandlers();
      activeBefore = registry.active;
      await group.openAsync();
      if (group.isPartlyCode) await group.waitUntilDrawableAsync();
      context.expectShown(group.records);
      context.announceShown();
    }
    return group.result;
  } catch (error) {
    if (activeBefore?.isLoaded && group.records.includes(registry.active!)) registry.activate(activeBefore);
    await group.abandonAsync();
    throw error;
  }
}
