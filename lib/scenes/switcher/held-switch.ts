import { abortable } from "../../common/abort.js";
import type { SwitchOptions } from "../contracts/transition-options.js";
import { Hold } from "../operations/hold.js";
import { renewCall } from "../operations/hook-rule.js";
import type { OperationState } from "../operations/operation-state.js";
import type { SceneResult } from "../operations/scene-result.js";
import { Transition } from "../operations/transition.js";
import type { SceneParameters } from "../references/scene-parameters.js";
import { NewHostStage } from "../stages/new-host.js";
import type { SwitcherContext } from "./switcher-context.js";

/** A switcher's transition, which can be held. For that time it builds its level outside the queue. */
export class HeldSwitch {
  readonly #context: SwitcherContext;
  readonly #operation: OperationState;
  readonly #hold: Hold;
  readonly #stage: NewHostStage;
  readonly #transition: Transition;
  /** The transition that has taken over the level which this one built while it was held. */
  #heir?: OperationState;
  /** Its place in the order of calls, which it takes at the moment that it is allowed. */
  #queued?: Promise<SceneResult | undefined>;

  constructor(
    context: SwitcherContext,
    operation: OperationState,
    parameters: SceneParameters | undefined,
    options: SwitchOptions,
  ) {
    this.#context = context;
    this.#operation = operation;
    this.#hold = new Hold(operation, options.allowSceneActivation ?? true);
    this.#stage = new NewHostStage(context, this.#hold, parameters, options.args);
    this.#transition = new Transition(context.transitions, operation, this.#stage, options);
    this.#hold.onChange = () => {
      if (this.#hold.isAllowed) renewCall(operation);
      this.#stage.level?.serve(this.#stage);
      this.#queueIfAllowed();
    };
  }

  async runAsync(): Promise<SceneResult> {
    try {
      for (;;) {
        this.#queueIfAllowed();
        if (!this.#queued) await this.#buildWhileHeldAsync();
        const result = await (this.#heir ? this.#followAsync(this.#heir) : this.#queued);
        if (result) return result;
        this.#queued = undefined;
      }
    } catch (error) {
      // It failed while held, just as it was allowed. The queue then hears of the failure too, and may offer Retry.
      const result = await this.#queued;
      if (!result) throw error;
      return result;
    } finally {
      this.#hold.end();
      await this.#stage.abandonAsync();
    }
  }

  #queueIfAllowed(): void {
    if (!this.#hold.isAllowed || this.#heir || this.#queued) return;
    if (this.#stage.level) this.#context.heldLevels.delete(this.#stage.level);
    this.#queued = this.#transition.runUnlessHeldAsync();
    // It is awaited a moment later.
    this.#queued.catch(() => {});
  }

  /** Resolves once the transition is allowed, or another one has taken its level. */
  async #buildWhileHeldAsync(): Promise<void> {
    const stage = this.#stage;
    await stage.waitForCatalogAsync();
    if (this.#queued) return;
    stage.resolveTargets();
    stage.beginAttempt();
    const level = stage.build();
    const onTaken = (heir: OperationState) => {
      stage.level = undefined;
      this.#heir = heir;
      this.#hold.wake();
    };
    if (!this.#queued) this.#context.heldLevels.set(level, { identity: stage.identity, onTaken });
    try {
      while (!this.#queued && !this.#heir) await this.#hold.waitAsync(level.whenFailed);
    } finally {
      this.#context.heldLevels.delete(level);
    }
  }

  /** As with a held load, cancelling this one now leaves the other to finish. */
  async #followAsync(heir: OperationState): Promise<SceneResult> {
    this.#operation.showProgressOf(heir);
    await abortable(heir.whenDone, this.#operation.signal);
    return heir.handle.getResult();
  }
}
