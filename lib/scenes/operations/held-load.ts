import { abortError } from "../../common/abort.js";
import type { SceneRecord, SceneRequestOptions } from "../state/scene-record.js";
import type { SceneRegistry } from "../state/scene-registry.js";
import type { Hold } from "./hold.js";
import type { LoadGroup } from "./load-group.js";

/** The load of each scene that has yet to enter its host. */
const heldLoadOf = new WeakMap<SceneRecord, HeldLoad>();

/** A load until its scenes enter the host. For all that time it can be held, and a transition can borrow them. */
export class HeldLoad {
  readonly records: readonly SceneRecord[];
  readonly #hold: Hold;
  readonly #group: LoadGroup;
  /** While a transition has the scenes. It either opens them, or fails and gives them back. */
  #isLent = false;
  /** What the load asked for, while the transition's request stands in its place. */
  #ownRequests: readonly SceneRequestOptions[] = [];

  constructor(hold: Hold, group: LoadGroup) {
    this.records = group.records;
    this.#hold = hold;
    this.#group = group;
    hold.onChange = () => {
      if (!this.#isLent) for (const record of this.records) record.assignTo(hold.operation);
    };
  }

  get canBeLent(): boolean {
    return !this.#isLent && !this.#hold.isAllowed && !this.#hold.operation.signal.aborted;
  }

  /**
   * Downloads the scenes, and waits until they may enter. Tells whether that is now up to the caller, or whether a
   * transition has opened them.
   */
  async runAsync(registry: SceneRegistry): Promise<"allowed" | "opened by a transition"> {
    const hold = this.#hold;
    const group = this.#group;
    for (const record of this.records) heldLoadOf.set(record, this);
    registry.changeListeners.add(hold.wake);
    try {
      await group.downloadAsync();
      for (;;) {
        const step = this.#nextStep();
        if (step === "enter") return "allowed";
        if (step === "follow the transition") return await this.#whenOpenedAsync();
        if (step === "cancel") hold.operation.cancel("The scene was unloaded while it was held.");
        if (step === "warm up") await group.warmUpAsync();
        else await hold.waitAsync();
      }
    } finally {
      hold.end();
      for (const record of this.records) heldLoadOf.delete(record);
      registry.changeListeners.delete(hold.wake);
    }
  }

  /** Hands the scenes to a transition, which then assigns them to itself. */
  lend(): void {
    this.#isLent = true;
    this.#ownRequests = this.records.map((record) => record.request);
    void this.records[0]?.whenSettled.then(this.#hold.wake);
  }

  /** Takes the scenes back from a transition that failed before they entered. A load that has ended takes nothing. */
  takeBack(): void {
    if (!this.records.every((record) => heldLoadOf.has(record) && record.state === "pending")) return;
    this.#isLent = false;
    this.records.forEach((record, at) => {
      const { args, handlerClass, isPersistent } = this.#ownRequests[at]!;
      record.changeRequest({ args, handlerClass, isPersistent });
      record.assignTo(this.#hold.operation);
    });
    this.#hold.wake();
  }

  #nextStep(): "enter" | "follow the transition" | "warm up" | "cancel" | "wait" {
    const [first] = this.records;
    if (!first) return "enter";
    if (this.#isLent) return first.state === "pending" ? "wait" : "follow the transition";
    if (!this.#group.hasWarmedUp) return "warm up";
    if (this.#hold.isAllowed) return "enter";
    // While it is held, the shaders keep up with the lights and settings, so that activation has nothing to do.
    if (!this.#group.isWarmUpCurrent) return "warm up";
    return this.records.some((record) => record.isChosenForUnload) ? "cancel" : "wait";
  }

  async #whenOpenedAsync(): Promise<"opened by a transition"> {
    const first = this.records[0]!;
    await first.whenSettled;
    if (!first.hasOpened) throw abortError("The scene was unloaded before it opened.");
    return "opened by a transition";
  }
}

/**
 * Puts the scenes of held loads in place of a transition's targets, with the transition's options. A load lends all of
 * its scenes or none, and the newest load comes first.
 */
export function borrowHeldScenes(registry: SceneRegistry, targets: readonly SceneRecord[]) {
  const replacements = new Map<SceneRecord, SceneRecord>();
  const lenders: HeldLoad[] = [];
  const loads = new Set(registry.pending.flatMap((record) => heldLoadOf.get(record) ?? []));
  for (const load of [...loads].reverse()) {
    const free = targets.filter((target) => !replacements.has(target) && !target.isChosenForUnload);
    const pairs = load.canBeLent ? pairUp(free, load.records) : undefined;
    if (!pairs) continue;
    load.lend();
    lenders.push(load);
    for (const [target, held] of pairs) {
      const { args = held.request.args, handlerClass = held.request.handlerClass, isPersistent } = target.request;
      held.changeRequest({ args, handlerClass, isPersistent: isPersistent || held.request.isPersistent });
      replacements.set(target, held);
    }
  }
  return { records: targets.map((target) => replacements.get(target) ?? target), lenders };
}

/** A different target for each held scene, or nothing if one of them has none. */
function pairUp(
  targets: readonly SceneRecord[],
  held: readonly SceneRecord[],
): Map<SceneRecord, SceneRecord> | undefined {
  const pairs = new Map<SceneRecord, SceneRecord>();
  for (const record of held) {
    const target = targets.find((each) => !pairs.has(each) && record.isSameSceneAs(each));
    if (!target) return undefined;
    pairs.set(target, record);
  }
  return pairs.size > 0 ? pairs : undefined;
}
