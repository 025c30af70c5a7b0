import { abortable, abortError } from "../../common/abort.js";
import { Deferred } from "../../common/deferred.js";
import { BACKGROUND_PRIORITY } from "../../common/live-priority.js";
import type { SceneRecord, SceneRequestOptions } from "../state/scene-record.js";
import type { SceneRegistry } from "../state/scene-registry.js";
import type { LoadGroup } from "./load-group.js";
import type { Holdable, OperationState } from "./operation-state.js";

/**
 * - `"own"`: the load has its scenes. It downloads them, keeps their shaders current, and waits to be allowed.
 * - `"lent"`: a transition has taken them. It either opens them, or fails and gives them back.
 * - `"over"`: the load has gone on to open its scenes, or has ended.
 */
type HeldState = "own" | "lent" | "over";

/** A load from its call until its scenes enter the host. For all that time, `allowSceneActivation` can hold it. */
export class HeldLoad implements Holdable {
  readonly #operation: OperationState;
  readonly #priority: number | undefined;
  #state: HeldState = "own";
  #records: readonly SceneRecord[] = [];
  /** What the load asked for, while the transition's request stands in its place. */
  #ownRequests: readonly SceneRequestOptions[] = [];
  #changed = new Deferred();
  #isAllowed = true;
  #wasHeld = false;

  /** @param priority The `priority` option of the call. */
  constructor(operation: OperationState, isAllowed: boolean, priority: number | undefined) {
    this.#operation = operation;
    this.#priority = priority;
    operation.holdWith(this);
    this.setAllowed(isAllowed);
  }

  get records(): readonly SceneRecord[] {
    return this.#records;
  }

  get isAllowed(): boolean {
    return this.#isAllowed;
  }

  get isReady(): boolean {
    return this.#state !== "over" && this.#operation.progress.fraction === 1;
  }

  get canBeLent(): boolean {
    return this.#state === "own" && !this.#isAllowed && !this.#operation.signal.aborted;
  }

  setAllowed(isAllowed: boolean): void {
    if (this.#state === "over") return;
    const operation = this.#operation;
    this.#isAllowed = isAllowed;
    this.#wasHeld ||= !isAllowed;
    if (!isAllowed) operation.priority = this.#priority ?? BACKGROUND_PRIORITY;
    // Once a held load is allowed, the player is waiting for it.
    else if (this.#wasHeld) operation.priority = Math.max(this.#priority ?? 0, 0);
    else operation.priority = this.#priority ?? 0;
    if (this.#state === "own") for (const record of this.#records) record.assignTo(operation);
    this.#wake();
  }

  /**
   * Downloads the scenes, and waits until they may enter. Tells whether that is now up to the caller, or whether a
   * transition has opened them.
   */
  async runAsync(group: LoadGroup, registry: SceneRegistry): Promise<"allowed" | "opened by a transition"> {
    const { signal } = this.#operation;
    this.#records = group.records;
    registry.changeListeners.add(this.#wake);
    try {
      await group.downloadAsync();
      for (;;) {
        this.#changed = new Deferred();
        const step = this.#nextStep(group);
        if (step === "enter") return "allowed";
        if (step === "follow the transition") return await this.#whenOpenedAsync();
        if (step === "cancel") this.#operation.cancel("The scene was unloaded while it was held.");
        if (step === "warm up") await group.warmUpAsync();
        else await abortable(this.#changed.promise, signal);
      }
    } finally {
      this.#state = "over";
      registry.changeListeners.delete(this.#wake);
    }
  }

  /** Hands the scenes to a transition, which then assigns them to itself. */
  lend(): void {
    this.#state = "lent";
    this.#ownRequests = this.#records.map((record) => record.request);
    void this.#records[0]?.whenSettled.then(this.#wake);
  }

  /** Takes the scenes back from a transition that failed before they entered. A load that has ended takes nothing. */
  takeBack(): void {
    if (this.#state !== "lent" || this.#records.some((record) => record.state !== "pending")) return;
    this.#state = "own";
    this.#records.forEach((record, at) => {
      const { args, handlerClass, isPersistent } = this.#ownRequests[at]!;
      record.changeRequest({ args, handlerClass, isPersistent });
      record.assignTo(this.#operation);
    });
    this.#wake();
  }

  #nextStep(group: LoadGroup): "enter" | "follow the transition" | "warm up" | "cancel" | "wait" {
    const [first] = this.#records;
    if (!first) return "enter";
    if (this.#state === "lent") return first.state === "pending" ? "wait" : "follow the transition";
    if (!group.hasWarmedUp) return "warm up";
    if (this.#isAllowed) return "enter";
    // While it is held, the shaders keep up with the lights and settings, so that activation has nothing to do.
    if (!group.isWarmUpCurrent) return "warm up";
    return this.#records.some((record) => record.isChosenForUnload) ? "cancel" : "wait";
  }

  async #whenOpenedAsync(): Promise<"opened by a transition"> {
    const first = this.#records[0]!;
    await first.whenSettled;
    if (!first.hasOpened) throw abortError("The scene was unloaded before it opened.");
    return "opened by a transition";
  }

  readonly #wake = (): void => this.#changed.resolve();
}

/**
 * Puts the scenes of held loads in place of a transition's targets, with the transition's options. A load lends all of
 * its scenes or none, and the newest load comes first.
 */
export function borrowHeldScenes(heldLoads: Iterable<HeldLoad>, targets: readonly SceneRecord[]) {
  const replacements = new Map<SceneRecord, SceneRecord>();
  const lenders: HeldLoad[] = [];
  for (const load of [...heldLoads].reverse()) {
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
