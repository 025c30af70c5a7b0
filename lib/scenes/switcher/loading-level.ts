import type { Scene } from "@babylonjs/core/scene.js";
import { Deferred } from "../../common/deferred.js";
import type { LoadingBehavior } from "../../screens/loading-behavior.js";
import { waitForAsync } from "../operations/hook-rule.js";
import { type AnyOperation, OperationState } from "../operations/operation-state.js";
import type { SceneAsScreen } from "../operations/screen-session.js";
import type { SceneParameters } from "../references/scene-parameters.js";
import type { Level } from "./level.js";
import type { SwitcherContext } from "./switcher-context.js";

/** A loading scene downloads ahead of the target that it is to hide. */
const PRIORITY = 1;

/** A 3D loading scene in a host of its own, which is drawn in place of the level on show. */
export class LoadingLevel implements SceneAsScreen {
  readonly #level: Level;
  readonly #load: OperationState<void>;
  readonly #gone = new Deferred();
  #isBroken = false;

  /** Starts the load. */
  constructor(
    private readonly context: SwitcherContext,
    parameters: SceneParameters,
  ) {
    const operation = (this.#load = new OperationState<void>(context.events.report));
    operation.priority = PRIORITY;
    const client = { operation, onProgress: () => {}, beforeSetupAsync: () => Promise.resolve() };
    const level = (this.#level = context.createLevel(parameters, undefined, client));
    level.host.onDisposeObservable.add(() => {
      this.#isBroken = true;
      this.#gone.resolve();
    });
    const showAsync = async () => {
      await level.openAsync();
      if (!this.#isBroken) context.showLoadingScene(level);
    };
    operation.start({}, showAsync).catch(() => this.terminate());
  }

  get host(): Scene {
    return this.#level.host;
  }

  get behavior(): LoadingBehavior | undefined {
    return this.#level.records[0]?.code.handler?.loadingBehavior;
  }

  get isBroken(): boolean {
    return this.#isBroken;
  }

  get whenGone(): Promise<void> {
    return this.#gone.promise;
  }

  async waitUntilUpAsync(transition: AnyOperation): Promise<void> {
    await waitForAsync(transition, this.#load);
    // This throws the failure.
    if (this.#load.status === "failed") this.#load.handle.getResult();
  }

  async unloadAsync(transition: OperationState): Promise<void> {
    await this.#level.closeAsync(transition);
    this.terminate();
  }

  terminate(): void {
    this.context.disposeLevel(this.#level);
  }
}
