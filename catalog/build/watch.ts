import { watch, type FSWatcher } from "chokidar";
import path from "node:path";
import { messageOf } from "../../lib/common/errors.js";
import { BuildError } from "../diagnostic.js";
import { TEMPORARY_NAME, isWithin, realPathOf } from "../disk.js";
import type { ContentGraph } from "../source/content-graph.js";
import { assertBuildOptions, buildFromAsync, type BuildOptions, type BuildResult } from "./build.js";
import { readSourcesAsync } from "./plan.js";

export interface WatchOptions extends BuildOptions {
  /** Called after the first build, and after each one with another outcome than the one before. */
  onBuild?: (result: BuildResult) => void;
  /** Called when a build fails, usually with a {@link BuildError}. The last good build stays, and watching goes on. */
  onError?: (error: Error) => void;
}

export interface CatalogWatcher {
  /** Stops watching, and waits for a build under way. */
  closeAsync(): Promise<void>;
}

/** An exporter writes many files in a burst. It is longer than the time for which chokidar drops repeated events. */
const QUIET_MS = 120;

/**
 * Builds a catalog, and again whenever it or one of its files changes. Resolves after the first build, good or bad.
 * Rejects only for options that cannot work, such as an output folder that holds the sources.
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
