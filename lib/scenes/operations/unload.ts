import { abortable, throwIfAborted } from "../../common/abort.js";
import type { Job } from "./operation-state.js";
import type { ILoadSceneInfo } from "../references/load-scene-info.js";
import type { Slot } from "../state/scene-record.js";
import type { Roster } from "../state/scene-registry.js";

/** The copy that an info names: the newest, but one that nobody is unloading yet before one that somebody is. */
export function pickSlot(candidates: readonly Slot[], info: ILoadSceneInfo): Slot | undefined {
  const named = candidates.filter((slot) => info.canBeReferenceToScene(slot.scene));
  const exact = named.filter((slot) => slot.hasAddressOf(info));
  const copies = exact.length ? exact : named;
  const free = copies.filter((slot) => !slot.claims && slot.state !== "unloading");
  // A held load is no copy that the player can see.
  return free.findLast((slot) => slot.owner?.isAllowed !== false) ?? free.at(-1) ?? copies.at(-1);
}

/** Says Unloading and runs the handler's hook, for each scene that is still loaded. Returns those scenes. */
export async function closeSlotsAsync(roster: Roster, job: Job, slots: readonly Slot[]): Promise<Slot[]> {
  const closed = [];
  for (const slot of slots) {
    if (!slot.isLoaded) continue;
    closed.push(slot);
    slot.setOwner(job);
    roster.beginUnload(slot);
    if (slot.needsTeardown) await job.runHook(() => slot.tearDownAsync(), true);
  }
  return closed;
}

/** Unloads scenes that are in the host, from Unloading to the change of the active scene. */
export async function unloadSlotsAsync(roster: Roster, job: Job, slots: readonly Slot[]): Promise<void> {
  const closed = await closeSlotsAsync(roster, job, slots);
  if (!closed.length) return;
  await roster.remove(closed);
  for (const slot of closed) roster.forget(slot);
  roster.announce();
}

/** Waits until a scene has opened or never will, except for a setup that could be waiting for this job. */
export async function waitForLandingAsync(job: Job, slot: Slot): Promise<void> {
  const isPending = () => slot.state === "pending";
  do {
    if (!slot.owner || !(isPending() || slot.state === "opening")) return;
    // A held load would never land.
    if (isPending() && !slot.owner.isAllowed) slot.owner.cancel("The scene was unloaded while it was held.");
    await abortable(job.waitFor(slot.owner, isPending(), slot.landed.opened), job.signal);
  } while (isPending());
}

/** Runs an unload of scenes in any state. Returns those that were in the host. */
export async function runUnloadAsync(roster: Roster, job: Job, slots: readonly Slot[]): Promise<Slot[]> {
  // Scenes that are open do not wait for those that are still on their way.
  const rounds = [slots.filter((slot) => slot.state === "open"), slots.filter((slot) => slot.state !== "open")];
  for (const slot of slots) slot.claims++;
  try {
    for (const round of rounds) {
      for (const slot of round) await waitForLandingAsync(job, slot);
      throwIfAborted(job.signal);
      job.isCommitted ||= round.length > 0;
      await unloadSlotsAsync(roster, job, round);
    }
  } finally {
    for (const slot of slots) slot.claims--;
  }
  for (const slot of slots) if (slot.state === "unloading") await job.waitFor(slot.owner!, false, slot.gone.opened);
  return slots.filter((slot) => slot.data.loadedScene);
}
