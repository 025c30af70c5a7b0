import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AssetReference } from "../catalog/asset-reference.js";
import type { AddressablesError } from "../common/errors.js";
import type { SceneHandlerClass } from "../handlers/scene-handler.js";
import type { Updater } from "../handlers/updater.js";
import type { LoadingBehavior } from "../screens/loading-behavior.js";
import type { ITransitionScreen } from "../screens/transition-screen.js";
import type { AsyncSceneOperation } from "./operations/async-scene-operation.js";
import type { ILoadSceneInfo, SceneReference } from "./references/load-scene-info.js";
import type { LoadedScene } from "./state/loaded-scene.js";
import type { SceneHandlerRegistry } from "./scene-handler-registry.js";
import type { SceneReferences } from "./references/scene-parameters.js";

/** The longest that building, compiling or freeing holds the main thread at a stretch, in milliseconds. */
export interface FrameBudget {
  /** Behind a loading screen, or with no scene loaded. The default is 30. */
  covered: number;
  /** While the game is on show and the player waits for the load. The default is 12. */
  foreground: number;
  /** For held loads and those with a priority below 0. The default is 6. */
  background: number;
}

/** Options of every manager. */
export interface SceneManagerOptions {
  /** What the host holds now becomes one loaded, active scene, named "Host". */
  addLoadedScenes?: boolean;
  /** These become loaded scenes, the first one active. They are named "Scene 0", "Scene 1" and so on. */
  initializationScenes?: readonly AssetContainer[];
  /** With `false` the application keeps its own camera, as in XR. */
  useSceneCamera?: boolean;
  /** Every warning about content fails the load. */
  strict?: boolean;
  /** One budget for all work, or some of the three. */
  frameBudgetMs?: number | Partial<FrameBudget>;
}

/** Options of every operation. */
export interface OperationOptions {
  /** Gets the normalized progress, from 0 to 1. */
  onProgress?: (progress: number) => unknown;
  signal?: AbortSignal;
}

export interface LoadOptions extends OperationOptions {
  /** The index of the scene that becomes active, or `true` for the first. The default is none. */
  setActive?: boolean | number;
  /** For the handlers' `setupScene`. An `AssetReference` to a JSON entry gives them its content. */
  args?: unknown;
  /** With `false` the load rests at 0.9 until the operation's property of this name is set. */
  allowSceneActivation?: boolean;
  /** Higher downloads first, and below 0 is background. The default is 0, and -1 while the load is held. */
  priority?: number;
  /** The scenes go only when they are named. */
  persistent?: boolean;
}

export interface ReloadOptions extends OperationOptions {
  /** A screen object, a behavior that drives a screen of your own, or a 3D scene. */
  loadingScreen?: ITransitionScreen | LoadingBehavior | SceneReference | SceneHandlerClass | null;
  /** Frees the source before the target loads: a lower memory peak, but a failure leaves neither. */
  unloadFirst?: boolean;
  /** For the handlers' `setupScene`. Without them, a reload or a held load gives the ones it had. */
  args?: unknown;
}

export interface TransitionOptions extends ReloadOptions, Pick<LoadOptions, "persistent"> {
  /** The index of the scene that becomes active, or `false` for none. The default is 0. */
  setActive?: boolean | number;
  /** What is unloaded: the active scene by default, all scenes, or these. `[]` is none. */
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- they differ once keys are generated
  from?: "active" | "all" | SceneReferences;
}

/** What a call can pass to a handler class: its arguments, or a reference to a JSON entry that holds them. */
export type ArgsOf<Class extends SceneHandlerClass> = InstanceType<Class>["args"] | AssetReference;

/** The options of a call. When a handler class names the scene, `args` are checked, and required if it needs them. */
export type OptionsFor<Target, Options> = [Target] extends [SceneHandlerClass]
  ? undefined extends ArgsOf<Target>
    ? [options?: Options & { args?: ArgsOf<Target> }]
    : [options: Options & { args: ArgsOf<Target> }]
  : [options?: Options];

export interface ActiveSceneChange {
  readonly previous: LoadedScene | null;
  readonly current: LoadedScene | null;
}

/** Loads and unloads the scenes of one host. No method that returns an operation throws: the operation rejects. */
export interface ISceneManager {
  readonly host: Scene;
  readonly handlers: SceneHandlerRegistry;
  readonly updater: Updater;
  readonly loadedSceneCount: number;
  /** Also counts the scenes that are unloading. */
  readonly totalSceneCount: number;

  /** A scene's download begins. */
  readonly onSceneLoadingObservable: Observable<ILoadSceneInfo>;
  /** A scene has entered the host. Its handler's setup comes next. */
  readonly onSceneLoadedObservable: Observable<LoadedScene>;
  /** A scene is set up and its scripts have started. */
  readonly onSceneOpenedObservable: Observable<LoadedScene>;
  /** A scene is about to go, and is still whole. */
  readonly onSceneUnloadingObservable: Observable<LoadedScene>;
  readonly onSceneUnloadedObservable: Observable<LoadedScene>;
  readonly onActiveSceneChangedObservable: Observable<ActiveSceneChange>;
  /** A scene loaded with a part missing. */
  readonly onWarningObservable: Observable<AddressablesError>;
  /** Failures that no caller hears of: an operation that nobody awaits, or a listener, screen or script that threw. */
  readonly onErrorObservable: Observable<Error>;

  /** Adds scenes to those that are loaded: all of them, or none. */
  loadAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...options: OptionsFor<Target, LoadOptions>
  ): AsyncSceneOperation;
  /** Replaces the active scene, once the target is ready. Transitions run one at a time, and a repeat joins. */
  transitionAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...options: OptionsFor<Target, TransitionOptions>
  ): AsyncSceneOperation;
  /** A transition from the active scene to a fresh copy of it. */
  reloadAsync(options?: ReloadOptions): AsyncSceneOperation;
  /** Unloads the newest copy of each. One that is still loading goes when it lands. */
  unloadAsync(scenes: SceneReferences | SceneHandlerClass, options?: OperationOptions): AsyncSceneOperation;
  /** Unloads all but persistent scenes, the one named `MAIN` and held loads. */
  unloadAllAsync(): AsyncSceneOperation;

  /** Throws `NOT_LOADED` for a scene that is not loaded. */
  setActiveScene(scene: SceneReference | null): void;
  getActiveScene(): LoadedScene | null;
  getLastLoadedScene(): LoadedScene | null;
  /** By position among the loaded scenes, oldest first. Throws `NOT_LOADED`. */
  getLoadedSceneAt(index: number): LoadedScene;
  /** The newest scene of this name. Throws `NOT_LOADED`. */
  getLoadedSceneByName(name: string): LoadedScene;
  /** All loaded scenes, oldest first. */
  getLoadedScenes(): LoadedScene[];

  /** Makes an empty scene to move nodes into. */
  createScene(name: string, options?: Pick<LoadOptions, "persistent">): LoadedScene;
  /** Gives a node and its descendants to a scene, with their resources and scripts. */
  moveNodeToScene(node: Node, scene: SceneReference): void;
  /** Gives a node and its descendants to the application, so that no unload touches them. */
  dontDestroyOnLoad(node: Node): void;

  /** Cancels everything and unloads what it loaded. Safe to call twice. */
  dispose(): void;
}
