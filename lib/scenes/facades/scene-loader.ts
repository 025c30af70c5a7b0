import type { LoadOptions, OperationOptions } from "../contracts/options.js";
import type { TransitionOptions } from "../contracts/transition-options.js";
import { reportTo } from "../manager-events.js";
import type { AsyncSceneOperation, WaitTask } from "../operations/async-scene-operation.js";
import { OperationState } from "../operations/operation-state.js";
import type { SceneResult } from "../operations/scene-result.js";
import type { SceneReference } from "../references/load-scene-info.js";
import type { SceneParameters } from "../references/scene-parameters.js";
import type { ISceneManager } from "../scene-manager.js";
import type { LoadedScene } from "../state/loaded-scene.js";

/** Several scenes. */
export type SceneList = readonly SceneReference[] | SceneParameters;

/** Fire-and-forget scene loading. A failure goes to the manager's `onErrorObservable` and the log. */
export interface ISceneLoader {
  /** The manager that does the work. */
  readonly manager: ISceneManager;
  /** Adds a scene to those that are loaded, without waiting. */
  loadScene(scene: SceneReference, options?: LoadOptions): void;
  /** Adds several scenes, all of them or none, without waiting. */
  loadScenes(scenes: SceneList, options?: LoadOptions): void;
  /** Unloads the newest copy of a scene, without waiting. */
  unloadScene(scene: SceneReference, options?: OperationOptions): void;
  /** Unloads the newest copy of each of these scenes, without waiting. */
  unloadScenes(scenes: SceneList, options?: OperationOptions): void;
  /** Replaces the active scene with this one, without waiting. */
  transitionToScene(scene: SceneReference, options?: TransitionOptions): void;
  /** Replaces the active scene with these, of which the first becomes active, without waiting. */
  transitionToScenes(scenes: SceneList, options?: TransitionOptions): void;
  /** Disposes the manager. */
  dispose(): void;
}

/** Adds forms that can be waited for. `One` and `Many` are what they return for one scene and for several. */
export interface ISceneLoaderAsync<
  One = AsyncSceneOperation<LoadedScene>,
  Many = AsyncSceneOperation<LoadedScene[]>,
> extends ISceneLoader {
  /** Adds a scene to those that are loaded, and gives it. */
  loadSceneAsync(scene: SceneReference, options?: LoadOptions): One;
  /** Adds several scenes, all of them or none, and gives them. */
  loadScenesAsync(scenes: SceneList, options?: LoadOptions): Many;
  /** Unloads a scene, and gives it. Fails with `NOT_LOADED` if the scene was still loading and never entered the host. */
  unloadSceneAsync(scene: SceneReference, options?: OperationOptions): One;
  /** Unloads the newest copy of each of these scenes, and gives them. */
  unloadScenesAsync(scenes: SceneList, options?: OperationOptions): Many;
  /** Replaces the active scene with this one, and gives it. */
  transitionToSceneAsync(scene: SceneReference, options?: TransitionOptions): One;
  /** Replaces the active scene with these, of which the first becomes active, and gives them. */
  transitionToScenesAsync(scenes: SceneList, options?: TransitionOptions): Many;
}

/** The twelve forms over a manager. A subclass says what the `...Async` ones return. */
export abstract class SceneLoaderBase<One, Many> implements ISceneLoaderAsync<One, Many> {
  /** The manager that does the work. */
  readonly manager: ISceneManager;

  constructor(manager: ISceneManager) {
    this.manager = manager;
  }

  /** Turns an operation into what the forms for one scene return. */
  protected abstract one(operation: AsyncSceneOperation): One;
  /** Turns an operation into what the forms for several scenes return. */
  protected abstract many(operation: AsyncSceneOperation): Many;

  /** Adds a scene to those that are loaded, without waiting. */
  loadScene(scene: SceneReference, options?: LoadOptions): void {
    void this.manager.loadAsync(scene, options);
  }

  /** Adds several scenes, all of them or none, without waiting. */
  loadScenes(scenes: SceneList, options?: LoadOptions): void {
    void this.manager.loadAsync(scenes, options);
  }

  /** Unloads the newest copy of a scene, without waiting. */
  unloadScene(scene: SceneReference, options?: OperationOptions): void {
    void this.manager.unloadAsync(scene, options);
  }

  /** Unloads the newest copy of each of these scenes, without waiting. */
  unloadScenes(scenes: SceneList, options?: OperationOptions): void {
    void this.manager.unloadAsync(scenes, options);
  }

  /** Replaces the active scene with this one, without waiting. */
  transitionToScene(scene: SceneReference, options?: TransitionOptions): void {
    void this.manager.transitionAsync(scene, options);
  }

  /** Replaces the active scene with these, of which the first becomes active, without waiting. */
  transitionToScenes(scenes: SceneList, options?: TransitionOptions): void {
    void this.manager.transitionAsync(scenes, options);
  }

  /** Adds a scene to those that are loaded, and gives it. */
  loadSceneAsync(scene: SceneReference, options?: LoadOptions): One {
    return this.one(this.manager.loadAsync(scene, options));
  }

  /** Adds several scenes, all of them or none, and gives them. */
  loadScenesAsync(scenes: SceneList, options?: LoadOptions): Many {
    return this.many(this.manager.loadAsync(scenes, options));
  }

  /** Unloads the newest copy of a scene, and gives it. */
  unloadSceneAsync(scene: SceneReference, options?: OperationOptions): One {
    return this.one(this.manager.unloadAsync(scene, options));
  }

  /** Unloads the newest copy of each of these scenes, and gives them. */
  unloadScenesAsync(scenes: SceneList, options?: OperationOptions): Many {
    return this.many(this.manager.unloadAsync(scenes, options));
  }

  /** Replaces the active scene with this one, and gives it. */
  transitionToSceneAsync(scene: SceneReference, options?: TransitionOptions): One {
    return this.one(this.manager.transitionAsync(scene, options));
  }

  /** Replaces the active scene with these, of which the first becomes active, and gives them. */
  transitionToScenesAsync(scenes: SceneList, options?: TransitionOptions): Many {
    return this.many(this.manager.transitionAsync(scenes, options));
  }

  /** Disposes the manager. */
  dispose(): void {
    this.manager.dispose();
  }
}

/** A loader whose `...Async` forms are awaited, and give a `LoadedScene` or a list. */
export class SceneLoaderAsync extends SceneLoaderBase<
  AsyncSceneOperation<LoadedScene>,
  AsyncSceneOperation<LoadedScene[]>
> {
  /** Gives an operation whose result is the scene. */
  protected override one(operation: AsyncSceneOperation): AsyncSceneOperation<LoadedScene> {
    return convert(this.manager, operation, (result) => result.getScene());
  }

  /** Gives an operation whose result is the list of scenes. */
  protected override many(operation: AsyncSceneOperation): AsyncSceneOperation<LoadedScene[]> {
    return convert(this.manager, operation, (result) => result.getScenes());
  }
}

/** A loader whose `...Async` forms are for `yield*` in Babylon's coroutines. The work starts at the call. */
export class SceneLoaderCoroutine extends SceneLoaderBase<WaitTask<LoadedScene>, WaitTask<LoadedScene[]>> {
  /** Gives a task whose result is the scene. */
  protected override one(operation: AsyncSceneOperation): WaitTask<LoadedScene> {
    return convert(this.manager, operation, (result) => result.getScene()).toWaitTask();
  }

  /** Gives a task whose result is the list of scenes. */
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
  const converted = new OperationState<Result>((error) => reportTo(manager.onErrorObservable, error));
  converted.follow(OperationState.of(operation));
  return converted.start({}, () => operation.then(pick));
}
