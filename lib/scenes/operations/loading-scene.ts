import type { Scene } from "@babylonjs/core/scene.js";
import type { LoadingBehavior } from "../../screens/loading-behavior.js";
import type { ManagerContext } from "../manager-context.js";
import type { SceneRecord } from "../state/scene-record.js";
import { Hold } from "./hold.js";
import { waitForAsync } from "./hook-rule.js";
import { LoadGroup } from "./load-group.js";
import { loadGroupAsync } from "./load.js";
import { isolateLoadingScene } from "./loading-scene-view.js";
import { OperationState } from "./operation-state.js";
import { LOADING_SCENE_PRIORITY, type SceneAsScreen } from "./screen-session.js";
import { unloadEnteredAsync } from "./unload.js";

/** A 3D loading scene, and the load of its own that brings it. */
export class LoadingScene implements SceneAsScreen {
  readonly load: OperationState;

  /** Starts the load. */
  constructor(
    private readonly context: ManagerContext,
    private readonly record: SceneRecord,
  ) {
    const load = (this.load = new OperationState(context.events.report));
    const hold = new Hold(load, true, LOADING_SCENE_PRIORITY);
    isolateLoadingScene(context.registry, record);
    load.start({}, () =>
      loadGroupAsync(context, new LoadGroup(context, load, [record], { indexToActivate: -1 }), hold),
    );
  }

  get host(): Scene {
    return this.context.host;
  }

  get behavior(): LoadingBehavior | undefined {
    return this.record.code.handler?.loadingBehavior;
  }

  get isBroken(): boolean {
    return this.record.state !== "pending" && !this.record.isLoaded;
  }

  get whenGone(): Promise<void> {
    return this.record.whenGone;
  }

  async unloadAsync(transition: OperationState): Promise<void> {
    this.load.cancel();
    await waitForAsync(transition, this.load, { insist: true });
    await unloadEnteredAsync(this.context.registry, transition, [this.record]);
  }

  terminate(): void {
    this.load.terminate("The scene manager was disposed.");
  }
}
