import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { AssetReference } from "../../catalog/asset-reference.js";
import { abortable, throwIfAborted } from "../../common/abort.js";
import { Deferred } from "../../common/deferred.js";
import type { SceneHandler, SceneHandlerClass } from "../../handlers/scene-handler.js";
import type { OperationOptions } from "../contracts/options.js";
import type { ReloadOptions } from "../contracts/transition-options.js";
import type { CoreSceneManager } from "../core-scene-manager.js";
import type { DefinedScene } from "../defined/defined-scene.js";
import type { AsyncSceneOperation } from "../operations/async-scene-operation.js";
import { waitForAsync } from "../operations/hook-rule.js";
import { isSame } from "../operations/is-same.js";
import { type AnyOperation, OperationState } from "../operations/operation-state.js";
import type { SceneResult } from "../operations/scene-result.js";
import type { ILoadSceneInfo, SceneReference } from "../references/load-scene-info.js";
import type { ArgsOf } from "../scene-manager.js";
import type { LoadedScene } from "../state/loaded-scene.js";

/** Options of {@link Traveler.loadScene}. */
export interface TravelOptions extends OperationOptions, Pick<ReloadOptions, "loadingScreen" | "unloadFirst"> {
  /** With `false` the scene replaces all but `MAIN` and persistent scenes. The default is `true`. */
  additive?: boolean;
  /** By default the scene becomes active if it replaces the others, or if none is active. */
  setActive?: boolean;
  /** Keeps the scene until a call names it. The default is `false`. */
  persistent?: boolean;
}

/** The arguments and options of {@link Traveler.loadScene} for a handler class. */
export type TravelArgs<Class extends SceneHandlerClass> =
  undefined extends ArgsOf<Class>
    ? [args?: ArgsOf<Class>, options?: TravelOptions]
    : [args: ArgsOf<Class>, options?: TravelOptions];

interface Step {
  readonly operation: AnyOperation;
  readonly started: Promise<void>;
  /** What a call that replaces the other scenes asked for. */
  readonly destination: unknown;
}

/**
 * Scene flow in terms of handlers. Its calls take effect strictly in call order, awaited or not.
 *
 * @example
 * ```ts
 * const traveler = new Traveler(scenes);
 * const pong = await traveler.loadScene(PongHandler, { enemySpeed: 5 }, { additive: false });
 * ```
 */
export class Traveler {
  /** The manager's `onSceneLoadingObservable`. */
  readonly onSceneLoadingObservable: Observable<ILoadSceneInfo>;
  /** The manager's `onSceneLoadedObservable`. */
  readonly onSceneLoadedObservable: Observable<LoadedScene>;
  /** The manager's `onSceneOpenedObservable`. */
  readonly onSceneOpenedObservable: Observable<LoadedScene>;
  /** The manager's `onSceneUnloadingObservable`. */
  readonly onSceneUnloadingObservable: Observable<LoadedScene>;
  /** The manager's `onSceneUnloadedObservable`. */
  readonly onSceneUnloadedObservable: Observable<LoadedScene>;
  readonly #steps = new Set<Step>();

  /** The manager that does the work. */
  readonly manager: CoreSceneManager;

  /** A traveler keeps no scenes of its own, so a manager can have several. */
  constructor(manager: CoreSceneManager) {
    this.manager = manager;
    this.onSceneLoadingObservable = manager.onSceneLoadingObservable;
    this.onSceneLoadedObservable = manager.onSceneLoadedObservable;
    this.onSceneOpenedObservable = manager.onSceneOpenedObservable;
    this.onSceneUnloadingObservable = manager.onSceneUnloadingObservable;
    this.onSceneUnloadedObservable = manager.onSceneUnloadedObservable;
  }

  /** Loads the scene that a handler class is registered for, and gives the handler. */
  loadScene<Class extends SceneHandlerClass>(
    handler: Class,
    ...argsAndOptions: TravelArgs<Class>
  ): AsyncSceneOperation<InstanceType<Class>>;
  /** Loads a defined scene, and gives its handler or, for a setup function, `null`. */
  loadScene<Args, Handler, Given extends Args = Args>(
    scene: DefinedScene<Args, Handler>,
    ...argsAndOptions: undefined extends Args
      ? [args?: Given | AssetReference, options?: TravelOptions]
      : [args: Given | AssetReference, options?: TravelOptions]
  ): AsyncSceneOperation<Handler>;
  /** Loads a scene, and gives its handler or `null`. */
  loadScene(
    scene: SceneReference & { readonly types?: never },
    args?: unknown,
    options?: TravelOptions,
  ): AsyncSceneOperation<SceneHandler<unknown> | null>;
  loadScene(target: SceneReference | SceneHandlerClass, args?: unknown, options?: TravelOptions) {
    const { manager } = this;
    const scene = target as SceneReference;
    const { additive = true, loadingScreen, unloadFirst, persistent, setActive: chosen } = options ?? {};
    const start = () => {
      const setActive = chosen ?? (!additive || !manager.getActiveScene());
      if (additive && loadingScreen == null) return manager.loadAsync(scene, { args, setActive, persistent });
      const from = additive ? [] : "all";
      return manager.transitionAsync(scene, { args, setActive, from, loadingScreen, unloadFirst, persistent });
    };
    const destination = additive ? undefined : [target, args, chosen];
    return this.#enqueue(options, start, (result) => result.getScenes()[0]?.handler ?? null, destination);
  }

  /** Unloads the newest copy of a scene. Rejects with `NOT_LOADED` if there is none when its turn comes. */
  unloadScene(scene: SceneReference | SceneHandlerClass, options?: OperationOptions): AsyncSceneOperation {
    return this.#enqueue(options, () => this.manager.unloadAsync(scene), identity);
  }

  /** Unloads all but `MAIN` and persistent scenes. */
  unloadAllScenes(): AsyncSceneOperation {
    return this.#enqueue({}, () => this.manager.unloadAllAsync(), identity);
  }

  /** The handler of the newest loaded scene that has one of this class or a subclass, or `null`. */
  tryGetSceneHandler<Handler>(type: abstract new (...dependencies: never[]) => Handler): Handler | null {
    return this.tryGetAllSceneHandlers(type).at(-1) ?? null;
  }

  /** Every such handler, oldest first. */
  tryGetAllSceneHandlers<Handler>(type: abstract new (...dependencies: never[]) => Handler): Handler[] {
    const handlers: unknown[] = this.manager.getLoadedScenes().map((scene) => scene.handler);
    return handlers.filter((handler): handler is Handler => handler instanceof type);
  }

  #enqueue<Result>(
    options: OperationOptions | undefined,
    start: () => AsyncSceneOperation,
    convert: (result: SceneResult) => Result,
    destination?: unknown,
  ): AsyncSceneOperation<Result> {
    return this.manager.startOperation<Result>(options, async (operation) => {
      const started = new Deferred();
      const step = { operation, started: started.promise, destination };
      const earlier = [...this.#steps];
      // A double click waits only for the first click's start, and the manager then joins the two.
      const lastOther = earlier.findLastIndex((other) => !destination || !isSame(other.destination, destination));
      this.#steps.add(step);
      try {
        for (const [at, other] of earlier.splice(0).entries()) {
          const until = at > lastOther ? other.started : undefined;
          await abortable(waitForAsync(operation, other.operation, { until }), operation.signal);
        }
        throwIfAborted(operation.signal);
        const inner = start();
        operation.follow(OperationState.of(inner));
        started.resolve();
        return convert(await inner);
      } finally {
        this.#steps.delete(step);
      }
    });
  }
}

function identity<Value>(value: Value): Value {
  return value;
}
