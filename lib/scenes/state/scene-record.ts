import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { LoadProgress, SceneRequest } from "../../addressables/scene-pipeline.js";
import { abortable, isAbortError, throwIfAborted } from "../../common/abort.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import { LivePriority } from "../../common/live-priority.js";
import { attempt } from "../../common/notify.js";
import { SceneContent } from "../../content/scene-content.js";
import type { SceneHandler, SceneHandlerClass } from "../../handlers/scene-handler.js";
import { Latch, type Job } from "../operations/operation-state.js";
import { keyOf, type ILoadSceneInfo } from "../references/load-scene-info.js";
import { LoadedScene, type Ownable } from "./loaded-scene.js";
import type { ISceneData, SceneLoadContext } from "../references/scene-data.js";
import type { Roster } from "./scene-registry.js";

/** Everything that the manager knows about one copy of a scene, from the call that asks for it until it is gone. */
export class Slot {
  readonly scene: LoadedScene;
  /** It is in the host from "opening", which is the time of the handler's setup, until some time in "unloading". */
  state: "pending" | "opening" | "open" | "unloading" | "gone" = "pending";
  /** Opens when it has opened, or never will. */
  readonly landed = new Latch();
  hasOpened = false;
  readonly gone = new Latch();
  readonly lifetime = new AbortController();
  readonly priority = new LivePriority();
  readonly owned = new Set<Ownable>();
  /** The roots of its prefab instances. */
  readonly guests = new WeakSet<object>();
  progress: LoadProgress = { fraction: 0, loadedBytes: 0, totalBytes: 0 };
  content?: SceneContent;
  /** Settles when nothing works on the content any more. It is there once the load has begun. */
  ready?: Promise<unknown>;
  /** The job that is loading or unloading it. */
  owner?: Job;
  /** The load that asked for it, with all of that load's scenes. A transition can borrow them while they are held. */
  holder?: { readonly job: Job; readonly slots: readonly Slot[] };
  /** How many unloads have chosen it. */
  claims = 0;
  /** As given to the call, which may be a reference to a JSON entry. */
  args: unknown;
  handlerClass?: SceneHandlerClass;
  handler?: SceneHandler<unknown>;
  /** Whether the handler's setup has been called, and its `onSceneUnload` has not. */
  needsTeardown = false;
  /** The camera that it was last seen through. */
  lastCamera?: Camera | null;
  isPersistent = false;
  isLoadingScene = false;
  /** Whether the application made the content, and keeps it when the manager is disposed. */
  isAdopted = false;
  #isReleased = false;

  constructor(
    readonly roster: Roster,
    readonly data: ISceneData,
  ) {
    this.scene = new LoadedScene(this);
  }

  get isLoaded(): boolean {
    return this.state === "opening" || this.state === "open";
  }

  /** Whether it goes only when named. */
  get isProtected(): boolean {
    return this.isPersistent || this.isLoadingScene || this.scene.name === "MAIN";
  }

  isFileOf(info: ILoadSceneInfo): boolean {
    const { data } = this;
    return !!data.location && data.locate?.(info)?.url === data.location.url;
  }

  /** Tells two addresses of one file apart. */
  hasAddressOf(info: ILoadSceneInfo): boolean {
    return this.data.locate?.(info)?.address === this.scene.address;
  }

  isSameSceneAs(other: Slot): boolean {
    return other.scene.address === this.scene.address && other.data.loadSceneInfo.canBeReferenceToScene(this.scene);
  }

  setOwner(job: Job): void {
    this.priority.value = job.priority;
    if (this.owner === job) return;
    this.owner = job;
    this.data.operation = job.operation;
    void job.done.then(() => {
      if (this.owner === job) this.owner = this.data.operation = undefined;
    });
  }

  async loadAsync(nextState: SceneRequest["nextState"]): Promise<void> {
    const { roster, data } = this;
    const { signal } = this.lifetime;
    const onProgress = (progress: LoadProgress) => {
      this.progress = progress;
      for (const job of [this.owner, this.holder?.job]) job?.onSceneProgress?.();
    };
    const context: SceneLoadContext = {
      host: roster.host,
      signal,
      reportProgress: (fraction, loadedBytes = 0, totalBytes = 0) => onProgress({ fraction, loadedBytes, totalBytes }),
      request: {
        key: keyOf(data.loadSceneInfo),
        signal,
        strict: roster.isStrict,
        priority: this.priority,
        budgetMs: () => roster.budgetFor(this.owner),
        nextState,
        onProgress,
        onWarning: roster.warn,
      },
    };
    throwIfAborted(signal);
    const loading = data.loadAsync(context).then(async (container) => {
      if (!container?.addAllToScene || container.scene !== roster.host) {
        throw this.error("INVALID_ARGUMENT", "was not built as an AssetContainer of the manager's host.");
      }
      const isFromCatalog = context.content?.container === container;
      if (!isFromCatalog) container.removeAllFromScene();
      this.content = isFromCatalog ? context.content : SceneContent.adopt(container);
      if (signal.aborted) await roster.freeAsync(this);
      else onProgress({ ...this.progress, fraction: 1 });
    });
    // The pipeline stops promptly and cleans up first. An application's own load might do neither.
    await (data.location ? loading : abortable(loading, signal));
    throwIfAborted(signal);
  }

  /** Calls the handler's `onSceneUnload`, once, if its setup was called. A failure is only reported. */
  async tearDownAsync(): Promise<void> {
    if (!this.needsTeardown) return;
    this.needsTeardown = false;
    try {
      await this.handler?.onSceneUnload?.();
    } catch (error) {
      if (!isAbortError(error)) this.roster.report(this.handlerFailure("onSceneUnload", error));
    }
  }

  /** Lets the scene's data free the rest, once, if its load gave anything. */
  async releaseAsync(): Promise<void> {
    if (!this.content || this.#isReleased) return;
    this.#isReleased = true;
    try {
      await this.data.unloadAsync?.();
    } catch (error) {
      this.roster.report(error);
    }
  }

  own(thing: Ownable): void {
    if (!endOf(thing))
      throw this.error("INVALID_ARGUMENT", "can own a function, or what has dispose, release or remove.");
    this.owned.add(thing);
    if (this.lifetime.signal.aborted) this.end();
  }

  /** Aborts the scene's signal and ends what it owns. */
  end(): void {
    this.lifetime.abort();
    const owned = [...this.owned].reverse();
    this.owned.clear();
    for (const thing of owned) attempt(() => endOf(thing)!.call(thing), this.roster.report);
  }

  /** An error whose message goes on from the scene's name. */
  error(code: AddressablesError["code"], predicate: string, cause?: unknown): AddressablesError {
    const { name, loadSceneInfo, location } = this.data;
    const details = { key: keyOf(loadSceneInfo), url: location?.url, cause };
    return new AddressablesError(code, `The scene "${name}" ${predicate}`, details);
  }

  handlerFailure(hook: string, cause: unknown): AddressablesError {
    return this.error("HANDLER_FAILED", `failed in its handler's ${hook}: ${messageOf(cause)}`, cause);
  }
}

function endOf(thing: Ownable): (() => unknown) | undefined {
  const { dispose, release, remove } = Object(thing) as Record<string, unknown>;
  return [thing, dispose, release, remove].find((end): end is () => unknown => typeof end === "function");
}
