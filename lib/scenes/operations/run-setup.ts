import { abortable, delay } from "../../common/abort.js";
import { nextTask } from "../../common/time-slicer.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import { IDLE_MS_BEFORE_NEXT_SETUP } from "../../content/host/setup-time-limits.js";
import type { ManagerContext } from "../manager-context.js";
import type { SceneRecord } from "../state/scene-record.js";
import { runHookAsync, waitForAsync } from "./hook-rule.js";
import type { OperationState } from "./operation-state.js";

const PAUSE_MS = 10;
const MAX_IDLE_PAUSES = IDLE_MS_BEFORE_NEXT_SETUP / PAUSE_MS;

/** Runs a scene's setup as a hook of its operation. It stops waiting when that is cancelled, or the scene is gone. */
export async function runSetupAsync(context: ManagerContext, operation: OperationState, record: SceneRecord) {
  const passed = new Set<SceneRecord>();
  const isInTheWay = (other: SceneRecord) =>
    other.code.isSettingUp && !passed.has(other) && (other.code.ownsWhatIsMade || record.code.ownsWhatIsMade);
  for (let other; (other = context.registry.loaded.find(isInTheWay)); passed.add(other)) {
    await waitForSetupAsync(operation, other);
  }
  if (!record.isLoaded) return;

  let isAwaited = true;
  const setUpAsync = () =>
    record.code.setUpAsync().catch((failure: unknown) => {
      if (isAwaited) throw failure;
      context.events.report(failure);
    });
  // A setup may never end once its scene is gone. One that redirected ends just after the operation that it awaits.
  const outlived = record.whenGone.then(async () => {
    if (record.operation !== operation) await record.operation?.whenDone.then(nextTask);
  });
  try {
    await runHookAsync(operation, () => abortable(Promise.race([setUpAsync(), outlived]), operation.signal));
  } finally {
    isAwaited = false;
  }
}

/**
 * Nothing tells which of two waiting setups has made an object, so they take turns. One that seems idle for long may be
 * waiting for the other's scene, and is passed.
 */
async function waitForSetupAsync(operation: OperationState, other: SceneRecord): Promise<void> {
  let isWaiting = true;
  const pollAsync = async () => {
    for (let idle = 0; isWaiting && other.isLoaded && other.code.isSettingUp && idle < MAX_IDLE_PAUSES;) {
      await delay(PAUSE_MS);
      if (!AutomaticOwnership.of(other.services.host).isLoadingFor(other.content!)) idle++;
    }
  };
  try {
    if (other.operation)
      await abortable(waitForAsync(operation, other.operation, { until: pollAsync() }), operation.signal);
  } finally {
    isWaiting = false;
  }
}
