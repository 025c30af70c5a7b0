import { once } from "node:events";
import { tidyName } from "../../lib/catalog/names.js";
import { formatOf, splitFileName } from "../../lib/catalog/paths.js";
import { messageOf } from "../../lib/common/errors.js";
import { analyzeAsync } from "../analyze/analyze.js";
import { writeReportPageAsync } from "../analyze/report-page.js";
import type { BuildProgress } from "../build/build-progress.js";
import { buildCatalogAsync, type BuildOptions, type BuildResult } from "../build/build.js";
import { watchCatalogAsync } from "../build/watch.js";
import type { CheckOptions } from "../check-options.js";
import { checkCatalogAsync } from "../check.js";
import { BuildError, displayPath, isError, printable, type Diagnostic } from "../diagnostic.js";
import { initAsync, type InitOptions } from "../init/init.js";
import { CatalogDocument } from "../source/catalog-document.js";
import { countOf, formatBytes } from "../units.js";
import { printAnalysis } from "./print-analysis.js";
import { optimizeOptionAsync, type OptimizeFlags } from "./rules-file.js";
import type { Terminal } from "./terminal.js";

export const EXIT = { success: 0, faults: 1, usage: 2 };

/** What each command prints. Results go to `out`, and everything else to `err`. Each gives the exit code. */
export class Commands {
  constructor(
    private readonly out: Terminal,
    private readonly err: Terminal,
    /** Gives the signal that ends `build --watch`. */
    private readonly listenForStop: () => AbortSignal,
  ) {}

  async init(folder: string, options: InitOptions): Promise<number> {
    const { file, isNew, isChanged, added, moved, rooted, entryCount, diagnostics } = await initAsync(folder, options);
    for (const { address, path } of added) this.out.print(printable(`added  ${address}  (${path})`));
    for (const { from, to } of moved) this.out.print(printable(`moved  ${from} -> ${to}`));
    for (const { path, root } of rooted) this.out.print(printable(`root   ${root}  (${path})`));
    this.err.printDiagnostics(diagnostics);
    const outcome = isNew ? "Created" : isChanged ? "Updated" : "Nothing to change in";
    this.out.print(
      `${this.out.style("green", outcome)} ${displayPath(file)}: ${countOf(entryCount, "entry", "entries")}.`,
    );
    return EXIT.success;
  }

  async list(catalog: string, { json }: { json?: boolean }): Promise<number> {
    const tidy = (await CatalogDocument.readAsync(catalog)).tidy();
    const buildScenes = tidy.buildScenes.map((path, index) => ({
      index,
      name: tidyName(splitFileName(path).name),
      path,
    }));
    const entries = tidy.entries.map(({ address, path, guid = null, labels = [], format, root }) => {
      return { address, path, format: formatOf(path, format), guid, labels, root };
    });
    if (json) {
      this.out.print(JSON.stringify({ buildScenes, entries }, null, 2));
      return EXIT.success;
    }
    if (buildScenes.length > 0) {
      const rows = buildScenes.map(({ index, name, path }) => [String(index), name, path]);
      this.out.printTable([{ title: "Index", alignRight: true }, { title: "Build scene" }, { title: "Path" }], rows);
      this.out.print();
    }
    if (entries.length > 0) {
      const rows = entries.map(({ address, path, guid, labels }) => [address, path, guid ?? "", labels.join(", ")]);
      this.out.printTable([{ title: "Address" }, { title: "Path" }, { title: "GUID" }, { title: "Labels" }], rows);
      this.out.print();
    }
    this.out.print(`${countOf(buildScenes.length, "build scene")}, ${countOf(entries.length, "entry", "entries")}.`);
    return EXIT.success;
  }

  async check(catalog: string, options: CheckOptions): Promise<number> {
    const diagnostics = await checkCatalogAsync(catalog, options);
    this.out.printDiagnostics(diagnostics);
    const hasErrors = diagnostics.some(isError);
    this.out.print(this.out.style(hasErrors ? "red" : "green", tally(diagnostics)));
    return hasErrors ? EXIT.faults : EXIT.success;
  }

  async build(
    catalog: string,
    { watch, ...flags }: BuildOptions & OptimizeFlags & { watch?: boolean },
  ): Promise<number> {
    const options = { ...flags, optimize: await optimizeOptionAsync(flags) };
    const { onProgress } = this;
    if (!watch) {
      this.printBuild(await buildCatalogAsync(catalog, { ...options, onProgress }));
      return EXIT.success;
    }
    const stop = this.listenForStop();
    // Later builds are short, and most of them have nothing to say.
    let isFirstBuild = true;
    const watcher = await watchCatalogAsync(catalog, {
      ...options,
      onProgress: (progress) => isFirstBuild && onProgress(progress),
      onBuild: (result) => this.printBuild(result),
      onError: (error) => this.printFailure(error),
    });
    isFirstBuild = false;
    this.err.print("Watching for changes. Press Ctrl+C to stop.");
    if (!stop.aborted) await once(stop, "abort");
    await watcher.closeAsync();
    return EXIT.success;
  }

  async analyze(
    catalog: string,
    { html, ...flags }: OptimizeFlags & { html?: string; root?: string },
  ): Promise<number> {
    const optimize = await optimizeOptionAsync(flags);
    const analysis = await analyzeAsync(catalog, { ...flags, optimize, onProgress: this.onProgress });
    this.err.endProgress();
    this.err.printDiagnostics(analysis.diagnostics.filter(({ severity }) => severity !== "note"));
    printAnalysis(analysis, this.out);
    if (html !== undefined) {
      await writeReportPageAsync(html, analysis);
      this.out.print(`Wrote ${printable(html)}.`);
    }
    return EXIT.success;
  }

  printFailure(error: unknown): void {
    if (error instanceof BuildError) {
      this.err.printDiagnostics(error.diagnostics);
      this.err.print(this.err.style("red", tally(error.diagnostics)));
    } else this.err.print(`${this.err.style("red", "error")}: ${printable(messageOf(error))}`);
  }

  private readonly onProgress = ({ phase, isOptimizing, done, total, path }: BuildProgress) =>
    this.err.showProgress(isOptimizing ? "optimizing" : phase, done, total, path);

  private printBuild(result: BuildResult): void {
    const { sourceFiles, sourceBytes, storedFiles, storedBytes, filesWritten, scenesPacked } = result;
    this.err.endProgress();
    this.err.printDiagnostics(result.diagnostics);
    const sources = `${countOf(sourceFiles, "source file")} (${formatBytes(sourceBytes)})`;
    const stored = `${countOf(storedFiles, "file")} (${formatBytes(storedBytes)})`;
    this.out.print(
      `${this.out.style("green", "Built")} ${displayPath(result.catalog)}: ${sources} stored as ${stored}.`,
    );
    const unchanged = storedFiles - filesWritten;
    this.out.print(
      `  ${countOf(scenesPacked, "scene")} packed, ${countOf(filesWritten, "file")} written, ${unchanged} unchanged.`,
    );
    if (!result.optimized) return;
    const { original, high, medium, low, preview } = result.optimized.downloadBytes;
    const saved = `${formatBytes(high)} in place of ${formatBytes(original)}, which saves ${Math.round(100 - (100 * high) / (original || 1))}%`;
    this.out.print(`  ${countOf(result.optimized.files, "file")} optimized. A player downloads ${saved}.`);
    this.out.print(
      `  That is ${formatBytes(medium)} at medium quality, ${formatBytes(low)} at low, and ${formatBytes(preview)} with previews.`,
    );
  }
}

function tally(diagnostics: readonly Diagnostic[]): string {
  const count = (severity: string) => diagnostics.filter((diagnostic) => diagnostic.severity === severity).length;
  const others = ["warning", "note"].filter(count).map((severity) => countOf(count(severity), severity));
  return `${[count("error") > 0 ? countOf(count("error"), "error") : "No errors", ...others].join(", ")}.`;
}
