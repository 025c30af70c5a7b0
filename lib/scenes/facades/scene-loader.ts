import type { AsyncSceneOperation, WaitTask } from "../operations/async-scene-operation.js";
import { Job } from "../operations/operation-state.js";
import type { SceneReference } from "../references/load-scene-info.js";
import type { LoadedScene } from "../state/loaded-scene.js";
import { reportTo } from "../report.js";
import type { ISceneManager, LoadOptions, OperationOptions, TransitionOptions } from "../scene-manager.js";
import type { SceneParameters } from "../references/scene-parameters.js";
import type { SceneResult } from "../operations/scene-result.js";

/** Several scenes. */
export type SceneList = readonly SceneReference[] | SceneParameters;

/** Fire-and-forget scene loading. A failure goes to the manager's `onErrorObservable` and the log. */
export interface ISceneLoader {
  readonly manager: ISceneManager;
  loadScene(scene: SceneReference, options?: LoadOptions): void;
  loadScenes(scenes: SceneList, options?: LoadOptions): void;
  unloadScene(scene: SceneReference, options?: OperationOptions): void;
  unloadScenes(scenes: SceneList, options?: OperationOptions): void;
  transitionToScene(scene: SceneReference, options?: TransitionOptions): void;
  transitionToScenes(scenes: SceneList, options?: TransitionOptions): void;
  /** Disposes the manager. */
  dispose(): void;
}

/** Adds forms that can be waited for. `One` and `Many` are what they return for one scene and for several. */
export interface ISceneLoaderAsync<
  One = AsyncSceneOperation<LoadedScene>,
  Many = AsyncSceneOperation<LoadedScene[]>,
> extends ISceneLoader {
  loadSceneAsync(scene: SceneReference, options?: LoadOptions): One;
  loadScenesAsync(scenes: SceneList, options?: LoadOptions): Many;
  /** Fails with `NOT_LOADED` if the scene was still loading and never landed. */
  unloadSceneAsync(scene: SceneReference, options?: OperationOptions): One;
  unloadScenesAsync(scenes: SceneList, options?: OperationOptions): Many;
  transitionToSceneAsync(scene: SceneReference, options?: TransitionOptions): One;
  transitionToScenesAsync(scenes: SceneList, options?: TransitionOptions): Many;
}

/** The twelve forms over a manager. A subclass says what the `...Async` ones return. */
export abstract class SceneLoaderBase<One, Many> implements ISceneLoaderAsync<One, Many> {
  constructor(readonly manager: ISceneManager) {}

  protected abstract one(operation: AsyncSceneOperation): One;
  protected abstract many(operation: AsyncSceneOperation): Many;

  loadScene(scene: SceneReference, options?: LoadOptions): void {
    void this.manager.loadAsync(scene, options);
  }

  loadScenes(scenes: SceneList, options?: LoadOptions): void {
    void this.manager.loadAsync(scenes, options);
  }

  unloadScene(scene: SceneReference, options?: OperationOptions): void {
    void this.manager.unloadAsync(scene, options);
  }

  unloadScenes(scenes: SceneList, options?: OperationOptions): void {
    void this.manager.unloadAsync(scenes, options);
  }

  transitionToScene(scene: SceneReference, options?: TransitionOptions): void {
    void this.manager.transitionAsync(scene, options);
  }

  transitionToScenes(scenes: SceneList, options?: TransitionOptions): void {
    void this.manager.transitionAsync(scenes, options);
  }

  loadSceneAsync(scene: SceneReference, options?: LoadOptions): One {
    return this.one(this.manager.loadAsync(scene, options));
  }

  loadScenesAsync(scenes: SceneList, options?: LoadOptions): Many {
    return this.many(this.manager.loadAsync(scenes, options));
  }

  unloadSceneAsync(scene: SceneReference, options?: OperationOptions): One {
    return this.one(this.manager.unloadAsync(scene, options));
  }

  unloadScenesAsync(scenes: SceneList, options?: OperationOptions): Many {
    return this.many(this.manager.unloadAsync(scenes, options));
  }

  transitionToSceneAsync(scene: SceneReference, options?: TransitionOptions): One {
    return this.one(this.manager.transitionAsync(scene, options));
  }

  transitionToScenesAsync(scenes: SceneList, options?: TransitionOptions): Many {
    return this.many(this.manager.transitionAsync(scenes, options));
  }

  dispose(): void {
    this.manager.dispose();
  }
}

/** A loader whose `...Async` forms are awaited, and give a `LoadedScene` or a list. */
export class SceneLoaderAsync extends SceneLoaderBase<
  AsyncSceneOperation<LoadedScene>,
  AsyncSceneOperation<LoadedScene[]>
> {
  protected override one(operation: AsyncSceneOperation): AsyncSceneOperation<LoadedScene> {
    return convert(this.manager, operation, (result) => result.getScene());
  }

  protected override many(operation: AsyncSceneOperation): AsyncSceneOperation<LoadedScene[]> {
    return convert(this.manager, operation, (result) => result.getScenes());
  }
}

/** A loader whose `...Async` forms are for `yield*` in Babylon's coroutines. The work starts at the call. */
export class SceneLoaderCoroutine extends SceneLoaderBase<WaitTask<LoadedScene>, WaitTask<LoadedScene[]>> {
  protected override one(operation: AsyncSceneOperation): WaitTask<LoadedScene> {
    return convert(this.manager, operation, (result) => result.getScene()).toWaitTask();
  }

  protected override many(operation: AsyncSceneOperation): WaitTask<LoadedScene[]> {
    return convert(this.manager, operation, (result) => result.getScenes()).toWaitTask();
  }
}

/** The same operation with another result. */
function convert<Result>(
  manager: ISceneManager,
  operation: AsyncSceneOperation,
  pick: (result: SceneResult) => Result,
): AsyncSceneOperation<Result> {
  const job = new Job<Result>((error) => reportTo(manager, error));
  job.follow(operation.job);
  return job.start({}, () => operation.then(pick));
}
