import type { Scene } from "@babylonjs/core/scene.js";
import { Deferred } from "../../common/deferred.js";
import type { LoadingBehavior } from "../../screens/loading-behavior.js";
import { OperationState } from "../operations/operation-state.js";
import { LOADING_SCENE_PRIORITY, type SceneAsScreen } from "../operations/screen-session.js";
import type { SceneParameters } from "../references/scene-parameters.js";
import type { Level } from "./level.js";
import type { SwitcherContext } from "./switcher-context.js";

/** A 3D loading scene in a host of its own, which is drawn in place of the level on show. */
export class LoadingLevel implements SceneAsScreen {
  readonly #level: Level;
  readonly load: OperationState;
  readonly #gone = new Deferred();

  /** Starts the load. */
  constructor(
    private readonly context: SwitcherContext,
    parameters: SceneParameters,
  ) {
    const operation = (this.load = new OperationState(context.events.report));
    operation.priority = LOADING_SCENE_PRIORITY;
    const level = (this.#level = context.createLevel(parameters, undefined, { operation }));
    level.host.onDisposeObservable.add(() => this.#gone.resolve());
    const showAsync = async () => {
      await level.openAsync();
      if (!level.isDisposed) context.showLoadingScene(level);
      return level.result;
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
    return this.#level.isDisposed;
  }

  get whenGone(): Promise<void> {
    return this.#gone.promise;
  }

  async unloadAsync(transition: OperationState): Promise<void> {
    await this.#level.closeAsync(transition);
    this.terminate();
  }

  terminate(): void {
    this.context.disposeLevel(this.#level);
  }
}
