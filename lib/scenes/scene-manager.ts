import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AssetReference } from "../catalog/asset-reference.js";
import type { AddressablesError } from "../common/errors.js";
import type { OwnableGroup } from "../content/lifecycle/ownable-groups.js";
import type { Ownable } from "../content/ownership/ownable.js";
import type { SceneHandlerClass } from "../handlers/scene-handler.js";
import type { Updater } from "../handlers/updater.js";
import type { LoadOptions, OperationOptions } from "./contracts/options.js";
import type { ReloadOptions, TransitionOptions } from "./contracts/transition-options.js";
import type { DefinedScene } from "./defined/defined-scene.js";
import type { AsyncSceneOperation } from "./operations/async-scene-operation.js";
import type { ILoadSceneInfo, SceneReference } from "./references/load-scene-info.js";
import type { SceneReferences } from "./references/scene-parameters.js";
import type { SceneHandlerRegistry } from "./scene-handler-registry.js";
import type { LoadedScene } from "./state/loaded-scene.js";

/** What a call can pass to a handler class: its arguments, or a reference to a JSON entry that holds them. */
export type ArgsOf<Class extends SceneHandlerClass> = InstanceType<Class>["args"] | AssetReference;

/** The options of a call that passes these `args`, which are required unless they may be `undefined`. */
export type OptionsWithArgs<Options, Args> = undefined extends Args
  ? [options?: Options & { args?: Args }]
  : [options: Options & { args: Args }];

/** The options of a call. For a handler class or a defined scene, `args` are checked, and required if it needs them. */
export type OptionsFor<Target, Options> = [Target] extends [SceneHandlerClass]
  ? undefined extends ArgsOf<Target>
    ? [options?: Options & { args?: ArgsOf<Target> }]
    : [options: Options & { args: ArgsOf<Target> }]
  : [Target] extends [DefinedScene<infer Args, unknown>]
    ? OptionsWithArgs<Options, Args | AssetReference>
    : [options?: Options];

/** What `onActiveSceneChangedObservable` tells. */
export interface ActiveSceneChange {
  /** The scene that was active, or `null`. It may be unloaded by now. */
  readonly previous: LoadedScene | null;
  /** The scene that is active now, or `null`. */
  readonly current: LoadedScene | null;
}

/** Loads and unloads the scenes of one host. No method that returns an operation throws: the operation rejects. */
export interface ISceneManager {
  /** The Babylon scene that all scenes are loaded into. */
  readonly host: Scene;
  /** Says which handler class belongs to which scene. */
  readonly handlers: SceneHandlerRegistry;
  /** Runs handlers and scripts in every frame. */
  readonly updater: Updater;
  /** How many scenes are loaded. */
  readonly loadedSceneCount: number;
  /** How many scenes are loaded or being unloaded. */
  readonly totalSceneCount: number;
  /**
   * True from the call of a transition until its screen has lifted, or it has failed. Both managers of this library
   * have this. It is optional only for those that games implement.
   */
  readonly isTransitioning?: boolean;

  /** A scene's download begins. */
  readonly onSceneLoadingObservable: Observable<ILoadSceneInfo>;
  /** A scene has entered the host. Its handler's setup comes next. */
  readonly onSceneLoadedObservable: Observable<LoadedScene>;
  /** A scene is set up and its scripts have started. */
  readonly onSceneOpenedObservable: Observable<LoadedScene>;
  /**
   * The player can see a scene: it has opened, and any loading screen has lifted. Both managers of this library have
   * this. It is optional only for those that games implement.
   */
  readonly onSceneShownObservable?: Observable<LoadedScene>;
  /** A scene is about to be unloaded. All of its objects are still there. */
  readonly onSceneUnloadingObservable: Observable<LoadedScene>;
  /** A scene has left the host. */
  readonly onSceneUnloadedObservable: Observable<LoadedScene>;
  /** Another scene, or none, has become active. The camera and the settings have already changed. */
  readonly onActiveSceneChangedObservable: Observable<ActiveSceneChange>;
  /** A scene or a prefab loaded with a part missing, or a part of it failed to start or to leave. */
  readonly onWarningObservable: Observable<AddressablesError>;
  /** Failures that no caller hears of: an operation that nobody awaits, or a listener, screen or script that threw. */
  readonly onErrorObservable: Observable<Error>;

  /**
   * Adds scenes to those that are loaded. If one of them fails, none is added. No scene becomes active unless
   * `setActive` says so. Rejects with `UNKNOWN_KEY`, `DOWNLOAD_FAILED`, `INVALID_SCENE` or another `AddressablesError`.
   *
   * @example
   * ```ts
   * const forest = (await scenes.loadAsync("levels/forest", { setActive: true })).getScene();
   * ```
   */
  loadAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...options: OptionsFor<Target, LoadOptions>
  ): AsyncSceneOperation;
  /**
   * Replaces the active scene with these. The old scene stays until the new ones are downloaded and built, so a failure
   * up to then leaves it playable. Transitions run one at a time, and a repeat of the latest one shares its result.
   *
   * @example
   * ```ts
   * await scenes.transitionAsync("levels/cave", { loadingScreen: new LoadingScreen({ retry: true }) });
   * ```
   */
  transitionAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...options: OptionsFor<Target, TransitionOptions>
  ): AsyncSceneOperation;
  /** Replaces the active scene with a fresh copy of it. Rejects with `NOT_LOADED` if no scene is active. */
  reloadAsync(options?: ReloadOptions): AsyncSceneOperation;
  /**
   * Unloads the newest copy of each of these scenes. One that is still loading is unloaded once it has opened, and a
   * held one is cancelled. Rejects with `NOT_LOADED` if a scene has no copy.
   *
   * @example
   * ```ts
   * await scenes.unloadAsync("ui/pause");
   * ```
   */
  unloadAsync(scenes: SceneReferences | SceneHandlerClass, options?: OperationOptions): AsyncSceneOperation;
  /** Unloads every scene, except persistent ones, one that is named `MAIN`, and held loads. */
  unloadAllAsync(): AsyncSceneOperation;

  /** Gives the host this scene's camera and settings, or with `null` its own again. Throws `NOT_LOADED`. */
  setActiveScene(scene: SceneReference | null): void;
  /** The scene that supplies the camera and the settings, or `null`. */
  getActiveScene(): LoadedScene | null;
  /** The newest of the loaded scenes, or `null`. */
  getLastLoadedScene(): LoadedScene | null;
  /** The scene at this position among the loaded scenes, oldest first. Throws `NOT_LOADED`. */
  getLoadedSceneAt(index: number): LoadedScene;
  /** The newest loaded scene of this name. Throws `NOT_LOADED`. */
  getLoadedSceneByName(name: string): LoadedScene;
  /** All loaded scenes, oldest first. */
  getLoadedScenes(): LoadedScene[];

  /** Makes an empty, loaded scene to move nodes into. Throws `INVALID_ARGUMENT` for an empty name. */
  createScene(name: string, options?: Pick<LoadOptions, "persistent">): LoadedScene;
  /**
   * Makes a node and its descendants end with another scene. They take along their scripts, bodies, sounds and
   * particles, and keep their materials. Throws `NOT_LOADED` for the scene, and `INVALID_ARGUMENT` for a disposed node.
   */
  moveNodeToScene(node: Node, scene: SceneReference): void;
  /**
   * Keeps a node and its descendants through every unload, until you dispose them. They take along what they would in
   * `moveNodeToScene`. Throws `INVALID_ARGUMENT` for a disposed node.
   *
   * @example
   * ```ts
   * scenes.dontDestroyOnLoad(player);
   * await scenes.transitionAsync("levels/cave"); // the player is still there
   * ```
   */
  dontDestroyOnLoad(node: Node): void;
  /**
   * Keeps anything else that a scene can own, such as a GUI, a sound, a material or an observer, with what it is made
   * of. It is then yours to dispose. Throws `INVALID_ARGUMENT` for what no scene can own.
   */
  dontDestroyOnLoad(thing: Ownable | OwnableGroup): void;

  /** Cancels all operations and unloads what the manager loaded. Later calls fail with `DISPOSED`. Twice does nothing. */
  dispose(): void;
}
