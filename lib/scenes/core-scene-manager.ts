import type { Observable, Observer } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { CatalogScenes } from "../addressables/catalog-scenes.js";
import { AddressablesError } from "../common/errors.js";
import { listenForProblems } from "../content/host/host-state.js";
import { keepAll } from "../content/lifecycle/keep-object.js";
import { assertMovable, moveNodeToContent } from "../content/lifecycle/move-node.js";
import type { OwnableGroup } from "../content/lifecycle/ownable-groups.js";
import { SceneContent } from "../content/lifecycle/scene-content.js";
import type { Ownable } from "../content/ownership/ownable.js";
import type { SceneHandler, SceneHandlerClass } from "../handlers/scene-handler.js";
import type { Updater } from "../handlers/updater.js";
import type { LoadOptions, OperationOptions, SceneManagerOptions } from "./contracts/options.js";
import type { ReloadOptions, TransitionOptions } from "./contracts/transition-options.js";
import type { DefinedScene, DefineHandlerOptions, DefineOptions, SceneSetup } from "./defined/defined-scene.js";
import { Definitions } from "./defined/definitions.js";
import { ManagerContext, type SceneSource } from "./manager-context.js";
import { ManagerEvents } from "./manager-events.js";
import { readManagerOptions } from "./manager-options.js";
import type { AsyncSceneOperation } from "./operations/async-scene-operation.js";
import { runLoadAsync } from "./operations/load.js";
import { type AnyOperation, OperationState } from "./operations/operation-state.js";
import type { SceneResult } from "./operations/scene-result.js";
import { Transition } from "./operations/transition.js";
import { runUnloadAllAsync, runUnloadAsync } from "./operations/unload.js";
import { type ILoadSceneInfo, type SceneReference, toInfo } from "./references/load-scene-info.js";
import type { ISceneData } from "./references/scene-data.js";
import { type SceneParameters, type SceneReferences, toParameters } from "./references/scene-parameters.js";
import type { SceneHandlerRegistry } from "./scene-handler-registry.js";
import type { ActiveSceneChange, ISceneManager, OptionsFor } from "./scene-manager.js";
import { SameHostStage } from "./stages/same-host.js";
import { adoptScenes, openWithoutFile } from "./state/adopt.js";
import { problemListenerFor } from "./state/content-problems.js";
import { withDefaultScene } from "./state/default-scene.js";
import { requireRecords } from "./state/find-records.js";
import type { LoadedScene } from "./state/loaded-scene.js";
import type { SceneRecord } from "./state/scene-record.js";

/** Two managers would fight over the camera and the settings, so a host has one. */
export const managerOfHost = new WeakMap<Scene, CoreSceneManager>();

/**
 * A scene manager that knows nothing of catalogs. Games use {@link AdvancedSceneManager}; to load scenes in a way of
 * your own, extend either and override `createSceneData`.
 */
export class CoreSceneManager implements ISceneManager {
  readonly host: Scene;
  readonly handlers: SceneHandlerRegistry;
  readonly updater: Updater;
  readonly onSceneLoadingObservable: Observable<ILoadSceneInfo>;
  readonly onSceneLoadedObservable: Observable<LoadedScene>;
  readonly onSceneOpenedObservable: Observable<LoadedScene>;
  /** The player can see a scene: it has opened, and any loading screen has lifted. */
  readonly onSceneShownObservable: Observable<LoadedScene>;
  readonly onSceneUnloadingObservable: Observable<LoadedScene>;
  readonly onSceneUnloadedObservable: Observable<LoadedScene>;
  readonly onActiveSceneChangedObservable: Observable<ActiveSceneChange>;
  readonly onWarningObservable: Observable<AddressablesError>;
  readonly onErrorObservable: Observable<Error>;

  readonly #context: ManagerContext;
  readonly #operations = new Set<AnyOperation>();
  readonly #hostObserver: Observer<Scene>;
  readonly #stopListeningForProblems: () => void;
  #isHostAlive = true;
  #isDisposed = false;

  /** Throws `INVALID_ARGUMENT` for a bad option, and if the host has a manager already. */
  constructor(host: Scene, options: SceneManagerOptions = {}) {
    assertFreeHost(host);
    const settings = readManagerOptions(host, options);
    const events = new ManagerEvents(host);
    const definitions = Definitions.of(options.switcher ?? this);
    const catalogOf = () => this.catalogScenes;
    this.host = host;
    this.handlers = definitions.handlers;
    this.onSceneShownObservable = events.shown;
    this.onSceneLoadingObservable = events.loading;
    this.onSceneLoadedObservable = events.loaded;
    this.onSceneOpenedObservable = events.opened;
    this.onSceneUnloadingObservable = events.unloading;
    this.onSceneUnloadedObservable = events.unloaded;
    this.onActiveSceneChangedObservable = events.activeChanged;
    this.onWarningObservable = events.warning;
    this.onErrorObservable = events.error;
    const source: SceneSource = {
      definitions,
      get catalog() {
        return catalogOf();
      },
      prepareAsync: (signal) => this.prepareAsync?.(signal),
      createSceneData: (info) => this.createSceneData(info),
      readArgs: (args, signal) => (this.readArgs ? this.readArgs(args, signal) : args),
    };
    this.#context = new ManagerContext(this, events, settings, source, options.switcher);
    const { registry } = this.#context;
    this.updater = registry.updater;

    managerOfHost.set(host, this);
    this.#stopListeningForProblems = listenForProblems(host, problemListenerFor(registry));
    this.#hostObserver = host.onDisposeObservable.add(() => {
      this.#isHostAlive = false;
      this.dispose();
    });
    adoptScenes(registry, options);
  }

  /** Says how to load the scene that an info names. It is called once for each copy, and starts no work itself. */
  protected createSceneData(info: ILoadSceneInfo): ISceneData {
    const message = `This manager cannot load an info of the type ${info.type}. Override createSceneData.`;
    throw new AddressablesError("INVALID_ARGUMENT", message);
  }

  /** Awaited before each call's `createSceneData`, for a manager that must fetch a list of its scenes first. */
  protected prepareAsync?(signal: AbortSignal): Promise<unknown>;

  /** @internal */
  protected readArgs?(args: unknown, signal: AbortSignal): unknown;

  /** @internal */
  protected catalogScenes?: CatalogScenes;

  /** @internal */
  get context(): ManagerContext {
    return this.#context;
  }

  /** True from the call of a transition until its screen has lifted, or it has failed. */
  get isTransitioning(): boolean {
    return this.#context.transitions.isTransitioning;
  }

  get loadedSceneCount(): number {
    return this.#context.registry.loaded.length;
  }

  get totalSceneCount(): number {
    return this.#context.registry.entered.length;
  }

  /** Whether `dispose` has been called, or the host has been disposed. */
  get isDisposed(): boolean {
    return this.#isDisposed;
  }

  /**
   * Makes a scene of a function. It can be loaded, held and unloaded like any other, by its name or by what this
   * returns, and all that is made for it ends with it. Throws `INVALID_ARGUMENT` for a name that is taken.
   *
   * @example
   * ```ts
   * const forest = scenes.define("forest", (scene) => scene.assets.instantiate("actors/hero"), { assets: ["actors/hero"] });
   * await scenes.transitionAsync(forest);
   * ```
   */
  define<Args = void>(name: string, setUp: SceneSetup<Args>, options?: DefineOptions<Args>): DefinedScene<Args, null>;
  /** Makes a scene of a handler class, whose `setupScene` builds it. The class then names the scene too. */
  define<Class extends SceneHandlerClass>(
    name: string,
    handler: Class,
    ...options: Class extends new () => unknown
      ? [options?: DefineHandlerOptions<Class>]
      : [options: DefineHandlerOptions<Class> & { create: () => InstanceType<Class> }]
  ): DefinedScene<InstanceType<Class>["args"], InstanceType<Class>>;
  /** Accepts nothing more. TypeScript 7 explains a bad call by the last overload alone, and this one names the option. */
  define<Args = void>(
    name: string,
    code: SceneSetup<Args> | (new () => SceneHandler<Args>),
    options?: DefineOptions<Args>,
  ): DefinedScene<Args>;
  define(name: string, code: unknown, options?: object): DefinedScene {
    this.#assertAlive();
    const { source, registry } = this.#context;
    if (registry.loaded.some((record) => record.name === name && !record.work)) throw nameIsTaken(name);
    return source.definitions.add(name, code, options, source.catalog?.catalogsIfAtHand);
  }

  loadAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...[options]: OptionsFor<Target, LoadOptions>
  ): AsyncSceneOperation {
    return this.startOperation(options, (operation) => runLoadAsync(this.#context, operation, scenes, options ?? {}));
  }

  transitionAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...[options]: OptionsFor<Target, TransitionOptions>
  ): AsyncSceneOperation {
    const given: TransitionOptions = options ?? {};
    return this.#startTransition(given, () => toParameters(scenes, given.setActive, true));
  }

  reloadAsync(options?: ReloadOptions): AsyncSceneOperation {
    return this.#startTransition(options ?? {}, () => undefined);
  }

  unloadAsync(scenes: SceneReferences | SceneHandlerClass, options?: OperationOptions): AsyncSceneOperation {
    return this.startOperation(options, (operation) =>
      runUnloadAsync(this.#context, operation, toParameters(scenes).getLoadSceneInfos()),
    );
  }

  unloadAllAsync(): AsyncSceneOperation {
    return this.startOperation({}, (operation) => runUnloadAllAsync(this.#context, operation));
  }

  setActiveScene(scene: SceneReference | null): void {
    this.#assertAlive();
    const record = scene === null ? undefined : this.#findLoaded(scene);
    if (record?.isLoadingScene) throw record.error("INVALID_ARGUMENT", "is a loading screen, so it cannot be active.");
    this.#context.registry.activate(record);
  }

  getActiveScene(): LoadedScene | null {
    return this.#context.registry.active?.scene ?? null;
  }

  getLastLoadedScene(): LoadedScene | null {
    return this.getLoadedScenes().at(-1) ?? null;
  }

  getLoadedSceneAt(index: number): LoadedScene {
    return this.getLoadedScenes().find((_, at) => at === index) ?? this.#throwNotLoaded("at the index", index);
  }

  getLoadedSceneByName(name: string): LoadedScene {
    return this.getLoadedScenes().findLast((scene) => scene.name === name) ?? this.#throwNotLoaded("named", name);
  }

  getLoadedScenes(): LoadedScene[] {
    return this.#context.registry.loaded.map((record) => record.scene);
  }

  createScene(name: string, options?: Pick<LoadOptions, "persistent">): LoadedScene {
    this.#assertAlive();
    if (!name || typeof name !== "string") throw new AddressablesError("INVALID_ARGUMENT", "A scene needs a name.");
    if (this.#context.source.definitions.has(name)) throw nameIsTaken(name);
    const request = { isPersistent: options?.persistent };
    return openWithoutFile(this.#context.registry, name, SceneContent.empty(this.host), request).scene;
  }

  moveNodeToScene(node: Node, scene: SceneReference): void {
    this.#assertAlive();
    const { content } = this.#findLoaded(scene).scene;
    assertMovable(this.host, node);
    moveNodeToContent(node, content);
  }

  dontDestroyOnLoad(node: Node): void;
  /** Keeps anything else that a scene can own, with what it is made of. It is then yours to dispose. */
  dontDestroyOnLoad(thing: Ownable | OwnableGroup): void;
  dontDestroyOnLoad(given: unknown): void {
    this.#assertAlive();
    keepAll(this.host, given);
  }

  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    const { registry, transitions, events } = this.#context;
    managerOfHost.delete(this.host);
    // Deferred, because Babylon skips an observer when the one before it is removed during a notification.
    this.#hostObserver.remove(true);
    for (const operation of this.#operations) operation.terminate("The scene manager was disposed.");
    transitions.dispose();
    withDefaultScene(this.host, () => registry.dispose(this.#isHostAlive));
    this.#stopListeningForProblems();
    events.clear();
  }

  /** @internal Runs work as an operation that ends with this manager. */
  startOperation<Result = SceneResult>(
    options: OperationOptions | undefined,
    work: (operation: OperationState<Result>) => Promise<Result>,
  ): AsyncSceneOperation<Result> {
    const operation = new OperationState<Result>(this.#context.events.report);
    this.#operations.add(operation);
    void operation.whenDone.then(() => this.#operations.delete(operation));
    return operation.start(options, () => {
      this.#assertAlive();
      return work(operation);
    });
  }

  #startTransition(options: TransitionOptions, readTargets: () => SceneParameters | undefined): AsyncSceneOperation {
    return this.startOperation(options, (operation) => {
      const stage = new SameHostStage(this.#context, operation, readTargets(), options);
      return new Transition(this.#context.transitions, operation, stage, options).runAsync();
    });
  }

  #findLoaded(scene: SceneReference): SceneRecord {
    return requireRecords(this.#context.registry.loaded, [toInfo(scene)])[0]!;
  }

  #throwNotLoaded(how: string, key: string | number): never {
    const names = this.getLoadedScenes().map((scene) => scene.name);
    const message = `No scene ${how} ${JSON.stringify(key)} is loaded. Loaded: ${names.join(", ") || "none"}.`;
    throw new AddressablesError("NOT_LOADED", message, { key });
  }

  #assertAlive(): void {
    if (this.#isDisposed) throw new AddressablesError("DISPOSED", "This scene manager is disposed. Make a new one.");
  }
}

function assertFreeHost(host: Scene): void {
  if (!host?.onBeforeRenderObservable || host.isDisposed) {
    throw new AddressablesError("INVALID_ARGUMENT", "The host must be a Babylon Scene that is not disposed.");
  }
  if (managerOfHost.has(host)) {
    const message = "This host has a manager. Dispose it, or use AdvancedSceneManager.from(host).";
    throw new AddressablesError("INVALID_ARGUMENT", message);
  }
}

function nameIsTaken(name: string): AddressablesError {
  const message = `A scene named "${name}" exists already. define and createScene cannot share a name, so choose another.`;
  return new AddressablesError("INVALID_ARGUMENT", message, { key: name });
}
