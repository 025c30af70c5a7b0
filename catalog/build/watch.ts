import { watch, type FSWatcher } from "chokidar";
import path from "node:path";
import { messageOf } from "../../lib/common/errors.js";
import { BuildError } from "../diagnostic.js";
import { TEMPORARY_NAME, isWithin, realPathOf } from "../disk.js";
import type { ContentGraph } from "../source/content-graph.js";
import { assertBuildOptions, buildFromAsync, type BuildOptions, type BuildResult } from "./build.js";
import { readSourcesAsync } from "./plan.js";

/** Options of {@link watchCatalogAsync}: those of a build, and callbacks for each build's outcome. */
export interface WatchOptions extends BuildOptions {
  /** Called after a successful build, unless it wrote no file and had the same result as the build before. */
  onBuild?: (result: BuildResult) => void;
  /**
   * Called when a build fails, usually with a {@link BuildError}. The same error is not reported twice in a row. The
   * last good output stays, and watching continues.
   */
  onError?: (error: Error) => void;
}

/** A running watch, from {@link watchCatalogAsync}. */
export interface CatalogWatcher {
  /** Stops watching. Resolves once any build in progress has finished. */
  closeAsync(): Promise<void>;
}

/** An exporter writes many files in a burst. It is longer than the time for which chokidar drops repeated events. */
const QUIET_MS = 120;

/**
 * Builds a catalog, and builds it again whenever it or one of its files changes. Errors in the content go to
 * `options.onError`.
 *
 * @param catalog The path of the source catalog, or of the folder that holds `catalog.json`.
 * @returns The watcher, once the first build has finished, even if that build found errors in the content.
 * @throws If the first build fails for another reason, such as `INVALID_ARGUMENT` for an `out` that holds the sources.
 * @example
 * ```ts
 * const watcher = await watchCatalogAsync("content", { out: "public/content", onError: console.error });
 * // Later:
 * await watcher.closeAsync();
 * ```
 */
export async function watchCatalogAsync(catalog: string, options: WatchOptions): Promise<CatalogWatcher> {
  assertBuildOptions(options);
  const watcher = new Watcher(catalog, options);
  await watcher.startAsync();
  return { closeAsync: () => watcher.closeAsync() };
}

class Watcher {
  private files: FSWatcher | undefined;
  private folders: string[] = [];
  private lastOutcome = "";
  private queue = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly catalog: string,
    private readonly options: WatchOptions,
  ) {}

  async startAsync(): Promise<void> {
    const first = this.buildAsync();
    this.queue = first.catch(() => undefined);
    try {
      await first;
    } catch (error) {
      if (error instanceof BuildError) return this.fail(error);
      await this.closeAsync();
      throw error;
    }
  }

  async closeAsync(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.queue;
    await this.files?.close();
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (this.isClosed) return;
    this.timer = setTimeout(() => {
      this.queue = this.queue.then(() => this.buildAsync()).catch((error: unknown) => this.fail(error));
    }, QUIET_MS);
  }

  private async buildAsync(): Promise<void> {
    const result = await buildFromAsync(await this.readWhileWatchingAsync(), this.options);
    const isNews = this.isNews(result.hash + JSON.stringify(result.diagnostics));
    if (isNews || result.filesWritten > 0) this.options.onBuild?.(result);
  }

  /**
   * Watching starts anew each time, because a folder that was removed and made again is silently no longer watched.
   * It starts before reading, so that no change falls between the two.
   */
  private async readWhileWatchingAsync(): Promise<ContentGraph> {
    for (;;) {
      const watched = this.folders;
      if (watched.length > 0) await this.watchAsync(watched);
      const graph = await readSourcesAsync(this.catalog, this.options);
      this.folders = foldersOf(graph);
      if (this.folders.every((folder) => watched.includes(folder))) return graph;
    }
  }

  private async watchAsync(folders: string[]): Promise<void> {
    await this.files?.close();
    const out = realPathOf(this.options.out);
    const isOutApart = !folders.some((folder) => isWithin(out, folder));
    const ignored = (file: string) => TEMPORARY_NAME.test(path.basename(file)) || (isOutApart && isWithin(out, file));
    const files = (this.files = watch(folders, { depth: 0, ignoreInitial: true, ignored }));
    files.on("error", (error) => this.fail(error));
    files.on("all", () => this.schedule());
    await new Promise<void>((resolve) => files.once("ready", resolve));
  }

  private fail(error: unknown): void {
    if (this.isNews(messageOf(error)))
      this.options.onError?.(error instanceof Error ? error : new Error(String(error)));
  }

  private isNews(outcome: string): boolean {
    const isNews = outcome !== this.lastOutcome;
    this.lastOutcome = outcome;
    return isNews;
  }
}

function foldersOf({ document, finder, files }: ContentGraph): string[] {
  const sources = [realPathOf(document.file), ...[...files.values()].map(({ file }) => file)];
  return [...new Set([document.folder, ...finder.folders.keys(), ...sources.map((file) => path.dirname(file))])].sort();
}
