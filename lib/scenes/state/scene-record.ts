import type { CatalogScenes } from "../../addressables/catalog-scenes.js";
import type { SceneRequest } from "../../addressables/load-pipeline.js";
import type { LoadProgress } from "../../addressables/requests.js";
import { abortable, throwIfAborted } from "../../common/abort.js";
import { Deferred } from "../../common/deferred.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import { LivePriority } from "../../common/live-priority.js";
import { attempt } from "../../common/notify.js";
import { noteContainerObservers } from "../../content/babylon/container-observers.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { SceneHandlerClass } from "../../handlers/scene-handler.js";
import type { DefinedScene } from "../defined/defined-scene.js";
import { ListedAssets } from "../defined/listed-assets.js";
import type { OperationState } from "../operations/operation-state.js";
import { type ILoadSceneInfo, keyOf } from "../references/load-scene-info.js";
import { contentFrom, type ISceneData } from "../references/scene-data.js";
import { LoadedScene } from "./loaded-scene.js";
import type { RecordServices } from "./record-services.js";
import type { RecordView } from "./record-view.js";
import { SceneCode } from "./scene-code.js";

/** A scene is in the host from "opening", which is the time of its handler's setup, until some time in "unloading". */
export type SceneState = "pending" | "opening" | "open" | "unloading" | "gone";

/** What a call asked for, besides the scene itself. */
export interface SceneRequestOptions {
  /** As given to the call, which may be a reference to a JSON entry. */
  readonly args?: unknown;
  /** The class by which the call named the scene. */
  readonly handlerClass?: SceneHandlerClass;
  readonly isPersistent?: boolean;
  /** An adopted scene's content was made by the application, which keeps it when the manager is disposed. */
  readonly role?: "loading screen" | "adopted";
}

interface RecordOptions {
  /** For a scene that has nothing to load. */
  readonly content?: SceneContent;
  readonly defined?: DefinedScene;
  /** Where a defined scene's assets come from. */
  readonly catalog?: CatalogScenes;
}

/** One copy of a scene, from the call that asks for it until it is gone. Its state changes only through its methods. */
export class SceneRecord implements RecordView {
  readonly scene: LoadedScene;
  readonly defined: DefinedScene | undefined;
  readonly listedAssets: ListedAssets;
  readonly code: SceneCode;
  /** Called whenever `progress` changes. */
  readonly progressListeners = new Set<() => void>();

  readonly #controller = new AbortController();
  readonly #priority = new LivePriority();
  readonly #settled = new Deferred();
  readonly #gone = new Deferred();
  #state: SceneState = "pending";
  #request: SceneRequestOptions;
  #operation?: OperationState;
  #progress: LoadProgress = { fraction: 0, loadedBytes: 0, totalBytes: 0 };
  #content?: SceneContent;
  #work?: Promise<unknown>;
  #startFailure?: AddressablesError;
  #waitingUnloads = 0;
  #hasOpened = false;
  #isDataReleased = false;

  constructor(
    readonly services: RecordServices,
    readonly data: ISceneData,
    request: SceneRequestOptions,
    { content, defined, catalog }: RecordOptions = {},
  ) {
    this.#request = request;
    this.#content = content;
    this.defined = defined;
    this.listedAssets = new ListedAssets({
      host: services.host,
      catalog,
      sceneName: this.name,
      signal: this.signal,
      priority: this.#priority,
      onProgress: () => this.#setProgress(this.#progress),
    });
    this.code = new SceneCode(this);
    this.scene = new LoadedScene(this);
  }

  get name(): string {
    return this.defined?.reference ?? this.data.name;
  }

  /** The reference by which another copy is loaded. */
  get info(): ILoadSceneInfo {
    return this.defined ?? this.data.loadSceneInfo;
  }

  get state(): SceneState {
    return this.#state;
  }

  get isLoaded(): boolean {
    return this.#state === "opening" || this.#state === "open";
  }

  get hasEntered(): boolean {
    return !!this.data.loadedScene;
  }

  get hasOpened(): boolean {
    return this.#hasOpened;
  }

  /** Resolves when the scene has opened, or never will. */
  get whenSettled(): Promise<void> {
    return this.#settled.promise;
  }

  get whenGone(): Promise<void> {
    return this.#gone.promise;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get request(): SceneRequestOptions {
    return this.#request;
  }

  /** The operation that is loading or unloading the scene. */
  get operation(): OperationState | undefined {
    return this.#operation;
  }

  /** That of its file, and of each of its assets. */
  get progress(): LoadProgress[] {
    return [this.#progress, ...this.listedAssets.progress];
  }

  /** There once the scene has been built. */
  get content(): SceneContent | undefined {
    return this.#content;
  }

  /** Settles when nothing is building or compiling the content. A scene that was never loaded has none. */
  get work(): Promise<unknown> | undefined {
    return this.#work;
  }

  get isLoadingScene(): boolean {
    return this.#request.role === "loading screen";
  }

  /** Whether only a call that names it unloads it. */
  get isProtected(): boolean {
    return !!this.#request.isPersistent || this.isLoadingScene || this.scene.name === "MAIN";
  }

  /** Whether an unload has chosen it, and may still be waiting for it to open. */
  get isChosenForUnload(): boolean {
    return this.#waitingUnloads > 0;
  }

  isFileOf(info: ILoadSceneInfo): boolean {
    const { data } = this;
    return !!data.location && data.locate?.(info)?.url === data.location.url;
  }

  /** Tells two addresses of one file apart. */
  hasAddressOf(info: ILoadSceneInfo): boolean {
    return this.data.locate?.(info)?.address === this.scene.address;
  }

  /** Tells a defined scene from a plain copy of its file, too. */
  isNamedExactlyBy(info: ILoadSceneInfo): boolean {
    return this.defined ? info.reference === this.name : this.hasAddressOf(info);
  }

  isSameSceneAs(other: SceneRecord): boolean {
    if (this.defined || other.defined) return this.defined === other.defined;
    return other.scene.address === this.scene.address && other.data.loadSceneInfo.canBeReferenceToScene(this.scene);
  }

  /** Puts the scene in the hands of an operation, whose priority its downloads then have. */
  assignTo(operation: OperationState): void {
    this.#priority.value = operation.priority;
    if (this.#operation === operation) return;
    this.#operation = operation;
    this.data.operation = operation.handle;
    void operation.whenDone.then(() => {
      if (this.#operation === operation) this.#operation = this.data.operation = undefined;
    });
  }

  /** For a later call that takes this copy in place of one of its own. */
  changeRequest(changes: SceneRequestOptions): void {
    this.#request = { ...this.#request, ...changes };
  }

  /** Returns the function to call when that unload is over. */
  chooseForUnload(): () => void {
    this.#waitingUnloads++;
    return () => void this.#waitingUnloads--;
  }

  startLoading(nextState: SceneRequest["nextState"]): void {
    this.#work = this.#loadAsync(nextState);
    // Whoever waits for the work hears of a failure.
    this.#work.catch(() => {});
  }

  /** Keeps the content from being freed while its shaders compile. */
  noteWarmUp(warming: Promise<unknown>): void {
    this.#work = warming.catch(() => {});
  }

  enter(): void {
    this.#state = "opening";
    this.data.loadedScene = this.scene;
    this.listedAssets.giveTo(this.#content!);
    this.#content!.enter();
  }

  /** Notes that a part did not start, under `strict`. The operation that opens the scene then fails. */
  failToStart(failure: AddressablesError): void {
    this.#startFailure ??= failure;
  }

  throwIfStartFailed(): void {
    if (this.#startFailure) throw this.#startFailure;
  }

  open(): void {
    this.#state = "open";
    this.#hasOpened = true;
  }

  /** Tells the handler and the observers that the scene has opened, unless one of them has unloaded it meanwhile. */
  announceOpened(): void {
    const { events } = this.services;
    if (this.isLoaded) this.code.tellOpened();
    if (this.isLoaded) events.notify(events.opened, this.scene);
    this.#settled.resolve();
  }

  /** The first step of an unload. The handler's teardown comes next. */
  beginUnload(): void {
    const { events } = this.services;
    this.#state = "unloading";
    this.#settled.resolve();
    events.notify(events.unloading, this.scene);
  }

  /** Aborts the scene's signal, which also stops its load, and ends what was given to `own`. */
  end(): void {
    this.#controller.abort();
    this.#content?.endThings();
  }

  /** Takes the content out of the host at once, and frees it in slices. */
  async freeAsync(): Promise<void> {
    await this.#content?.disposeAsync(this.#budgetMs).catch(this.services.events.report);
    await this.#releaseDataAsync();
  }

  freeAtOnce(): void {
    attempt(() => this.#content?.dispose(), this.services.events.report);
    void this.#releaseDataAsync();
  }

  markGone(): void {
    this.#state = "gone";
    this.#settled.resolve();
    this.#gone.resolve();
  }

  /** An error whose message goes on from the scene's name. */
  error(code: AddressablesError["code"], predicate: string, cause?: unknown): AddressablesError {
    const details = { key: keyOf(this.info), url: this.data.location?.url, cause };
    return new AddressablesError(code, `The scene "${this.name}" ${predicate}`, details);
  }

  handlerFailure(hook: string, cause: unknown): AddressablesError {
    return this.error("HANDLER_FAILED", `failed in its handler's ${hook}: ${messageOf(cause)}`, cause);
  }

  readonly #budgetMs = () => this.services.budgetFor(this.#operation);

  readonly #setProgress = (progress: LoadProgress) => {
    this.#progress = progress;
    for (const listener of [...this.progressListeners]) listener();
  };

  async #loadAsync(nextState: SceneRequest["nextState"]): Promise<void> {
    const { data, signal } = this;
    const { host, events, settings } = this.services;
    throwIfAborted(signal);
    // A custom manager makes its container itself.
    noteContainerObservers(host);
    const building = data.loadAsync({
      host,
      signal,
      reportProgress: (fraction, loadedBytes = 0, totalBytes = 0) =>
        this.#setProgress({ fraction, loadedBytes, totalBytes }),
      request: {
        key: keyOf(data.loadSceneInfo),
        signal,
        strict: settings.isStrict,
        priority: this.#priority,
        budgetMs: this.#budgetMs,
        nextState,
        onProgress: this.#setProgress,
        onWarning: events.warn,
        onLateWarning: events.warn,
      },
    });
    const loading = building.then(async (container) => {
      if (!container?.addAllToScene || container.scene !== host) {
        throw this.error("INVALID_ARGUMENT", "was not built as an AssetContainer of the manager's host.");
      }
      this.#content = contentFrom(container);
      if (signal.aborted) await this.freeAsync();
      else this.#setProgress({ ...this.#progress, fraction: 1 });
    });
    // Our pipeline stops promptly and cleans up first. An application's own load might do neither.
    await (data.location ? loading : abortable(loading, signal));
    throwIfAborted(signal);
  }

  /** Lets the scene's data free the rest, once, if its load gave anything. */
  async #releaseDataAsync(): Promise<void> {
    if (!this.#content || this.#isDataReleased) return;
    this.#isDataReleased = true;
    try {
      await this.data.unloadAsync?.();
    } catch (error) {
      this.services.events.report(error);
    }
  }
}
