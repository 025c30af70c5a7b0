import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../common/errors.js";
import { importAsync } from "../common/import-async.js";
import { SceneContent } from "../content/scene-content.js";
import type { SceneHandlerClass } from "../handlers/scene-handler.js";
import type { Updater } from "../handlers/updater.js";
import { adoptScenes, moveNodeToSlot, openWithoutFile } from "./state/adopt.js";
import type * as Arrivals from "./arrivals.js";
import type { AsyncSceneOperation } from "./operations/async-scene-operation.js";
import { Job, type AnyJob } from "./operations/operation-state.js";
import { toInfo, type ILoadSceneInfo, type SceneReference } from "./references/load-scene-info.js";
import type { LoadedScene } from "./state/loaded-scene.js";
import { Resolver } from "./operations/call-order.js";
import type { ISceneData } from "./references/scene-data.js";
import { SceneHandlerRegistry } from "./scene-handler-registry.js";
import type {
  ActiveSceneChange,
  ISceneManager,
  LoadOptions,
  OperationOptions,
  OptionsFor,
  ReloadOptions,
  SceneManagerOptions,
  TransitionOptions,
} from "./scene-manager.js";
import { toParameters, type SceneParameters, type SceneReferences } from "./references/scene-parameters.js";
import { resultOf, type SceneResult } from "./operations/scene-result.js";
import type { Slot } from "./state/scene-record.js";
import { Roster } from "./state/scene-registry.js";
import type { Lane } from "./operations/transition.js";
import { runUnloadAsync } from "./operations/unload.js";

let arrivals: typeof Arrivals | undefined;
const importArrivalsAsync = async () => (arrivals ??= await importAsync(() => import("./arrivals.js")));

/** Two managers would fight over the camera and the settings, so a host has one. */
export const managerOfHost = new WeakMap<Scene, CoreSceneManager>();

/**
 * A scene manager that knows nothing of catalogs. Games use {@link AdvancedSceneManager}; to load scenes in a way of
 * your own, extend either and override `createSceneData`.
 */
export class CoreSceneManager implements ISceneManager {
  readonly onSceneLoadingObservable = new Observable<ILoadSceneInfo>();
  readonly onSceneLoadedObservable = new Observable<LoadedScene>();
  readonly onSceneOpenedObservable = new Observable<LoadedScene>();
  readonly onSceneUnloadingObservable = new Observable<LoadedScene>();
  readonly onSceneUnloadedObservable = new Observable<LoadedScene>();
  readonly onActiveSceneChangedObservable = new Observable<ActiveSceneChange>();
  readonly onWarningObservable = new Observable<AddressablesError>();
  readonly onErrorObservable = new Observable<Error>();
  readonly handlers = new SceneHandlerRegistry();
  readonly updater: Updater;

  readonly #roster: Roster;
  readonly #resolver: Resolver;
  readonly #lane: Lane;
  readonly #jobs = new Set<AnyJob>();
  readonly #hostObserver: { remove(defer: boolean): void };
  #isHostAlive = true;

  /** Throws `INVALID_ARGUMENT` for a bad option, and if the host has a manager already. */
  constructor(
    readonly host: Scene,
    options: SceneManagerOptions = {},
  ) {
    const problem = findProblem(host, options);
    if (problem) throw new AddressablesError("INVALID_ARGUMENT", problem);
    const roster = (this.#roster = new Roster(host, this, options));
    const resolver = (this.#resolver = new Resolver(roster, {
      prepareAsync: (signal) => this.prepareAsync?.(signal),
      createSceneData: (info) => this.createSceneData(info),
      readArgs: (args, signal) => (this.readArgs ? this.readArgs(args, signal) : args),
    }));
    this.#lane = { roster, resolver, transitions: new Set() };
    this.updater = roster.updater;
    managerOfHost.set(host, this);
    this.#hostObserver = host.onDisposeObservable.add(() => {
      this.#isHostAlive = false;
      this.dispose();
    });
    adoptScenes(roster, options);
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

  get loadedSceneCount(): number {
    return this.#roster.loaded.length;
  }

  get totalSceneCount(): number {
    return this.#roster.entered.size;
  }

  get isDisposed(): boolean {
    return this.#roster.isDisposed;
  }

  loadAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...[options]: OptionsFor<Target, LoadOptions>
  ): AsyncSceneOperation {
    return this.startJob(options, async (job) => {
      const { setActive, args, allowSceneActivation = true, priority, persistent }: LoadOptions = options ?? {};
      const parameters = toParameters(scenes, setActive);
      if (priority !== undefined && (typeof priority !== "number" || Number.isNaN(priority))) {
        throw new AddressablesError("INVALID_ARGUMENT", `priority must be a number, not ${String(priority)}.`);
      }
      job.canHold = true;
      job.allow(allowSceneActivation);
      const [roster, resolver] = [this.#roster, this.#resolver];
      const needed = Promise.all([importArrivalsAsync(), resolver.prepareAsync(job)]);
      return resolver.inOrder(job, needed, ([{ Batch, runLoadAsync }]) => {
        const slots = parameters.getLoadSceneInfos().map((info) => resolver.create(info, args, persistent));
        const batch = new Batch(roster, job, slots, parameters.getIndexToActivate());
        return runLoadAsync(roster, job, batch, resolver.source.readArgs, priority);
      });
    });
  }

  transitionAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...[options]: OptionsFor<Target, TransitionOptions>
  ): AsyncSceneOperation {
    const given: TransitionOptions = options ?? {};
    return this.#transition(given, () => toParameters(scenes, given.setActive, true));
  }

  reloadAsync(options?: ReloadOptions): AsyncSceneOperation {
    return this.#transition(options ?? {});
  }

  unloadAsync(scenes: SceneReferences | SceneHandlerClass, options?: OperationOptions): AsyncSceneOperation {
    return this.startJob(options, async (job) => {
      const infos = toParameters(scenes).getLoadSceneInfos();
      const candidates = () => [...this.#roster.entered, ...this.#roster.pending];
      try {
        return await this.#unloadAsync(job, () => this.#resolver.find(candidates(), infos));
      } catch (error) {
        if (error instanceof AddressablesError) await this.#resolver.assertKnownAsync(job, infos, candidates());
        throw error;
      }
    });
  }

  unloadAllAsync(): AsyncSceneOperation {
    const { entered, pending } = this.#roster;
    const isIncluded = (slot: Slot) => !slot.isProtected && (!pending.has(slot) || !!slot.owner?.isAllowed);
    return this.startJob({}, (job) =>
      this.#unloadAsync(job, () => [...entered, ...pending].filter(isIncluded).reverse()),
    );
  }

  setActiveScene(scene: SceneReference | null): void {
    this.#assertAlive();
    const slot = scene === null ? undefined : this.#findLoaded(scene);
    if (slot?.isLoadingScene) throw slot.error("INVALID_ARGUMENT", "is a loading screen, so it cannot be active.");
    this.#roster.activate(slot);
  }

  getActiveScene(): LoadedScene | null {
    return this.#roster.active?.scene ?? null;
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
    return this.#roster.loaded.map((slot) => slot.scene);
  }

  createScene(name: string, options?: Pick<LoadOptions, "persistent">): LoadedScene {
    this.#assertAlive();
    if (!name || typeof name !== "string") throw new AddressablesError("INVALID_ARGUMENT", "A scene needs a name.");
    return openWithoutFile(this.#roster, name, SceneContent.empty(this.host), { isPersistent: !!options?.persistent });
  }

  moveNodeToScene(node: Node, scene: SceneReference): void {
    this.#assertAlive();
    moveNodeToSlot(this.#roster, node, this.#findLoaded(scene));
  }

  dontDestroyOnLoad(node: Node): void {
    this.#assertAlive();
    moveNodeToSlot(this.#roster, node, undefined);
  }

  dispose(): void {
    const roster = this.#roster;
    if (roster.isDisposed) return;
    roster.isDisposed = true;
    managerOfHost.delete(this.host);
    // Deferred, because Babylon skips an observer when the one before it is removed during a notification.
    this.#hostObserver.remove(true);
    for (const job of this.#jobs) job.terminate("The scene manager was disposed.");
    roster.dispose(this.#isHostAlive);
    this.#lane.transitions.clear();
    this.#lane.cover = undefined;
    for (const member of Object.values(this)) if (member instanceof Observable) member.clear();
  }

  /** @internal Runs work as an operation that ends with this manager. */
  startJob<Result = SceneResult>(
    options: OperationOptions | undefined,
    work: (job: Job<Result>) => Promise<Result>,
  ): AsyncSceneOperation<Result> {
    const job = new Job<Result>(this.#roster.report);
    this.#jobs.add(job);
    void job.done.then(() => this.#jobs.delete(job));
    return job.start(options, () => {
      this.#assertAlive();
      return work(job);
    });
  }

  #transition(options: TransitionOptions, getParameters?: () => SceneParameters): AsyncSceneOperation {
    return this.startJob(options, (job) => {
      const [parameters, given] = [getParameters?.(), { ...options }];
      const preparing = this.#resolver.prepareAsync(job).catch((error: Error) => error);
      return this.#resolver.inOrder(job, Promise.all([importArrivalsAsync(), preparing]), ([code, failure]) =>
        new code.Transition(this.#lane, job, parameters, given).runAsync(failure ?? undefined),
      );
    });
  }

  #unloadAsync(job: Job, choose: () => Slot[]): Promise<SceneResult> {
    return this.#resolver.inOrder(job, undefined, async () =>
      resultOf(await runUnloadAsync(this.#roster, job, choose())),
    );
  }

  #findLoaded(scene: SceneReference): Slot {
    return this.#resolver.find(this.#roster.loaded, [toInfo(scene)])[0]!;
  }

  #throwNotLoaded(how: string, key: string | number): never {
    const names = this.getLoadedScenes().map((scene) => scene.name);
    const message = `No scene ${how} ${JSON.stringify(key)} is loaded. Loaded: ${names.join(", ") || "none"}.`;
    throw new AddressablesError("NOT_LOADED", message, { key });
  }

  #assertAlive(): void {
    if (this.isDisposed) throw new AddressablesError("DISPOSED", "This scene manager is disposed. Make a new one.");
  }
}

function findProblem(host: Scene, options: SceneManagerOptions): string | undefined {
  if (!host?.onBeforeRenderObservable || host.isDisposed)
    return "The host must be a Babylon Scene that is not disposed.";
  if (managerOfHost.has(host)) return "This host has a manager. Dispose it, or use AdvancedSceneManager.from(host).";
  if (!options || typeof options !== "object") return "The options must be an object, such as { catalog }.";
  const { addLoadedScenes, initializationScenes: containers = [] } = options;
  if (!containers?.every?.((container, at) => container?.scene === host && containers.indexOf(container) === at)) {
    return "initializationScenes must list different AssetContainers of the host.";
  }
  return addLoadedScenes && containers.length ? "Give addLoadedScenes or initializationScenes, not both." : undefined;
}
