import type { SceneRequest } from "../../addressables/load-pipeline.js";
import type { LoadProgress } from "../../addressables/requests.js";
import { abortable, throwIfAborted } from "../../common/abort.js";
import { LivePriority } from "../../common/live-priority.js";
import { attempt } from "../../common/notify.js";
import { noteContainerObservers } from "../../content/babylon/container-observers.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { OperationState } from "../operations/operation-state.js";
import { keyOf } from "../references/load-scene-info.js";
import { contentFrom, type ISceneData } from "../references/scene-data.js";
import type { RecordServices } from "./record-services.js";
import type { RecordView } from "./record-view.js";

interface LoadingRecord extends Pick<RecordView, "signal" | "error"> {
  readonly services: RecordServices;
  readonly data: ISceneData;
  readonly operation: OperationState | undefined;
}

/** Builds the content of one copy of a scene from its `ISceneData`, and frees both again. */
export class ContentLoader {
  readonly priority = new LivePriority();
  /** Called whenever the progress of the file or of a listed asset changes. */
  readonly progressListeners = new Set<() => void>();
  progress: LoadProgress = { fraction: 0, loadedBytes: 0, totalBytes: 0 };
  /** Settles when nothing is building or compiling the content. */
  work?: Promise<unknown>;
  #isDataReleased = false;

  /** @param content For a scene that has nothing to load. */
  constructor(
    private readonly record: LoadingRecord,
    public content?: SceneContent,
  ) {}

  reportProgress(): void {
    for (const listener of [...this.progressListeners]) listener();
  }

  start(nextState: SceneRequest["nextState"]): void {
    this.work = this.#loadAsync(nextState);
    // Whoever waits for the work hears of a failure.
    this.work.catch(() => {});
  }

  /** Keeps the content from being freed while its shaders compile. */
  noteWarmUp(warming: Promise<unknown>): void {
    this.work = warming.catch(() => {});
  }

  /** Takes the content out of the host at once, and frees it in slices. */
  async freeAsync(): Promise<void> {
    await this.content?.disposeAsync(this.#budgetMs).catch(this.record.services.events.report);
    await this.#releaseDataAsync();
  }

  freeAtOnce(): void {
    attempt(() => this.content?.dispose(), this.record.services.events.report);
    void this.#releaseDataAsync();
  }

  readonly #budgetMs = () => this.record.services.budgetFor(this.record.operation);

  readonly #setProgress = (progress: LoadProgress) => {
    this.progress = progress;
    this.reportProgress();
  };

  async #loadAsync(nextState: SceneRequest["nextState"]): Promise<void> {
    const { data, signal } = this.record;
    const { host, events, settings } = this.record.services;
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
        priority: this.priority,
        budgetMs: this.#budgetMs,
        nextState,
        onProgress: this.#setProgress,
        onWarning: events.warn,
        onLateWarning: events.warn,
      },
    });
    const loading = building.then(async (container) => {
      if (!container?.addAllToScene || container.scene !== host) {
        throw this.record.error("INVALID_ARGUMENT", "was not built as an AssetContainer of the manager's host.");
      }
      this.content = contentFrom(container);
      if (signal.aborted) await this.freeAsync();
      else this.#setProgress({ ...this.progress, fraction: 1 });
    });
    // Our pipeline stops promptly and cleans up first. An application's own load might do neither.
    await (data.location ? loading : abortable(loading, signal));
    throwIfAborted(signal);
  }

  /** Lets the scene's data free the rest, once, if its load gave anything. */
  async #releaseDataAsync(): Promise<void> {
    if (!this.content || this.#isDataReleased) return;
    this.#isDataReleased = true;
    try {
      await this.record.data.unloadAsync?.();
    } catch (error) {
      this.record.services.events.report(error);
    }
  }
}
