import type { CatalogScenes } from "../../addressables/catalog-scenes.js";
import type { LoadProgress } from "../../addressables/requests.js";
import { Deferred } from "../../common/deferred.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { SceneHandlerClass } from "../../handlers/scene-handler.js";
import type { DefinedScene } from "../defined/defined-scene.js";
import { ListedAssets } from "../defined/listed-assets.js";
import type { OperationState } from "../operations/operation-state.js";
import { type ILoadSceneInfo, keyOf } from "../references/load-scene-info.js";
import type { ISceneData } from "../references/scene-data.js";
import { ContentLoader } from "./content-loader.js";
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
  readonly loader: ContentLoader;

  readonly #controller = new AbortController();
  readonly #settled = new Deferred();
  readonly #gone = new Deferred();
  #state: SceneState = "pending";
  #request: SceneRequestOptions;
  #operation?: OperationState;
  #startFailure?: AddressablesError;
  #waitingUnloads = 0;
  #hasOpened = false;

  constructor(
    readonly services: RecordServices,
    readonly data: ISceneData,
    request: SceneRequestOptions,
    { content, defined, catalog }: RecordOptions = {},
  ) {
    this.#request = request;
    this.loader = new ContentLoader(this, content);
    this.defined = defined;
    this.listedAssets = new ListedAssets({
      host: services.host,
      catalog,
      sceneName: this.name,
      signal: this.signal,
      priority: this.loader.priority,
      onProgress: () => this.loader.reportProgress(),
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
    return [this.loader.progress, ...this.listedAssets.progress];
  }

  /** There once the scene has been built. */
  get content(): SceneContent | undefined {
    return this.loader.content;
  }

  /** Settles when nothing is building or compiling the content. A scene that was never loaded has none. */
  get work(): Promise<unknown> | undefined {
    return this.loader.work;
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
    this.loader.priority.value = operation.priority;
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

  enter(): void {
    this.#state = "opening";
    this.data.loadedScene = this.scene;
    this.listedAssets.giveTo(this.content!);
    this.content!.enter();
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
    this.content?.endThings();
  }

  freeAsync(): Promise<void> {
    return this.loader.freeAsync();
  }

  freeAtOnce(): void {
    this.loader.freeAtOnce();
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
}
