import { abortable, abortError } from "../../common/abort.js";
import { BACKGROUND_PRIORITY } from "../../common/live-priority.js";
import type { ArgsReader, Batch } from "./load-group.js";
import { Latch, type Job } from "./operation-state.js";
import { resultOf, type SceneResult } from "./scene-result.js";
import type { Roster } from "../state/scene-registry.js";

/** Runs an additive load. It waits for no other job, unless a transition has borrowed its scenes. */
export async function runLoadAsync(
  roster: Roster,
  job: Job,
  batch: Batch,
  readArgs: ArgsReader,
  priority?: number,
): Promise<SceneResult> {
  const { slots } = batch;
  let changed = new Latch();
  let wasHeld = false;
  job.wake = () => {
    wasHeld ||= !job.isAllowed;
    if (!job.isAllowed) job.priority = priority ?? BACKGROUND_PRIORITY;
    else job.priority = Math.max(priority ?? 0, wasHeld ? 0 : -Infinity);
    for (const slot of slots) if (slot.owner === job) slot.setOwner(job);
    changed.open();
  };
  job.wake();
  for (const slot of slots) slot.holder = { job, slots };

  let activeBefore;
  try {
    await batch.downloadAsync(readArgs);
    for (let first; (first = slots[0]); await abortable(changed.opened, job.signal)) {
      changed = new Latch();
      const borrower = first.owner === job ? undefined : first.owner;
      if (borrower && first.state !== "pending") {
        // The scenes have entered with the transition, which is all that this load was waiting for.
        await first.landed.opened;
        if (!first.hasOpened) throw abortError("The scene was unloaded before it opened.");
        return resultOf(slots);
      }
      if (borrower) void first.landed.opened.then(job.wake);
      else if (batch.warmedAt === undefined || (!job.isAllowed && batch.warmedAt !== roster.version)) {
        // While it is held, the shaders keep up with the lights and settings, so that activation has nothing to do.
        await batch.warmUpAsync();
        changed.open();
      } else if (job.isAllowed) break;
      else if (slots.some((slot) => slot.claims)) job.cancel("The scene was unloaded while it was held.");
      job.isHeld = job.fraction === 1;
    }
    job.canHold = job.isHeld = false;
    batch.createHandlers();
    activeBefore = roster.active;
    await batch.openAsync();
    return resultOf(slots);
  } catch (error) {
    if (activeBefore?.isLoaded && slots.includes(roster.active!)) roster.activate(activeBefore);
    await batch.abandonAsync();
    throw error;
  } finally {
    for (const slot of slots) slot.holder = undefined;
  }
}
