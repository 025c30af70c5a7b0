import type { Slot } from "../state/scene-record.js";
import type { Roster } from "../state/scene-registry.js";

/** Puts the scenes of held loads in place of a transition's targets. A held load is all or nothing here too. */
export function borrowHeldScenes(roster: Roster, targets: readonly Slot[]): Slot[] {
  let slots = [...targets];
  for (const { holder, owner } of [...roster.pending].reverse()) {
    if (!holder || holder.job !== owner || owner.isAllowed || owner.signal.aborted) continue;
    const mixed = [...slots];
    const fits = holder.slots.every((held) => {
      const at = mixed.findIndex((slot) => !slot.holder && !slot.claims && held.isSameSceneAs(slot));
      if (at >= 0) mixed[at] = held;
      return at >= 0 && !slots.includes(held);
    });
    if (fits) slots = mixed;
  }
  targets.forEach((target, at) => {
    const slot = slots[at]!;
    if (slot === target) return;
    slot.handlerClass = target.handlerClass ?? slot.handlerClass;
    slot.isPersistent ||= target.isPersistent;
    slot.args ??= target.args;
    roster.forget(target);
  });
  return slots;
}
