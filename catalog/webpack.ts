import path from "node:path";
import type { Compilation, Compiler, sources } from "webpack";
import { AddressablesError, messageOf } from "../lib/common/errors.js";
import { assertApartFromSources } from "./build/build.js";
import { writeBuiltCatalog } from "./build/built-catalog.js";
import { planAsync, readSourcesAsync } from "./build/plan.js";
import { preloadedNames, withPreloadLinks } from "./build/preload-links.js";
import { writeTypesAsync } from "./build/typed-keys.js";
import type { CheckOptions } from "./check-options.js";
import { formatPlace, isError, printable, type Diagnostic } from "./diagnostic.js";
import { readOptimizeOptions, type OptimizeOptions } from "./optimize/options.js";
import { CATALOG_NAME } from "./source/catalog-document.js";
import type { ContentGraph } from "./source/content-graph.js";

const NAME = "AddressablesPlugin";

/** Options of {@link AddressablesPlugin}. `catalog`, `types` and `root` are relative to webpack's `context`. */
export interface AddressablesPluginOptions extends CheckOptions {
  /** The path of the source catalog. */
  catalog: string;
  /** The folder for `catalog.json` and its files, relative to webpack's `output.path`. Default `"content"`. */
  out?: string;
  /**
   * A `.d.ts` file to write before modules are compiled, which makes a mistyped address or label a compile error. By
   * default none is written.
   */
  types?: string;
  /** Whether .babylon scenes are stored in the packed format. Default true. */
  pack?: boolean;
  /** As the option of `buildCatalogAsync`: also store smaller forms that may differ a little. Default false. */
  optimize?: boolean | OptimizeOptions;
  /**
   * Adds `<link rel="preload">` for the catalog and one scene's own file to each HTML page of the compilation. `true`
   * means the first build scene, and a string is an address or a build scene's name. Default false.
   */
  preload?: boolean | string;
}

interface Outcome {
  graph?: ContentGraph;
  failure?: unknown;
  /** Absent after an error, so that the output of the last good build stays. */
  built?: { catalog: string; files: Map<string, sources.Source>; preloaded: string[] };
  /** What optimizing has to say. */
  remarks?: readonly Diagnostic[];
}

/**
 * A webpack plugin that builds a catalog as part of the compilation. In watch mode it builds again whenever the content
 * changes. Errors in the content become compilation errors, with file, line and column.
 *
 * @example
 * ```ts
 * import { AddressablesPlugin } from "babylon-addressables/webpack";
 *
 * export default {
 *   // Emits content/catalog.json and the files that it lists.
 *   plugins: [new AddressablesPlugin({ catalog: "content/catalog.json" })],
 * };
 * ```
 */
export class AddressablesPlugin {
  /** Creates the plugin. Throws `INVALID_ARGUMENT` if `catalog` is missing, `out` is absolute or `optimize` is bad. */
  constructor(private readonly options: AddressablesPluginOptions) {
    if (typeof options?.catalog !== "string") {
      throw new AddressablesError("INVALID_ARGUMENT", `${NAME} needs the path of the catalog, as \`catalog\`.`);
    }
    readOptimizeOptions(options.optimize);
    if (path.isAbsolute(options.out ?? "")) {
      throw new AddressablesError(
        "INVALID_ARGUMENT",
        `${NAME}'s \`out\` is a folder within output.path. Make it relative.`,
      );
    }
  }

  /** Adds the plugin's hooks to a compiler. webpack calls this for you. */
  apply(compiler: Compiler): void {
    let outcome: Outcome = {};
    // Before the compilation, so that a type checker in it reads the new declarations.
    const build = async () => {
      outcome = await this.buildAsync(compiler, outcome);
    };
    compiler.hooks.run.tapPromise(NAME, build);
    compiler.hooks.watchRun.tapPromise(NAME, build);
    compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
      this.watch(compilation, outcome);
      report(compilation, outcome);
      this.emit(compilation, outcome);
    });
  }

  private get out(): string {
    return (this.options.out ?? "content").replaceAll("\\", "/");
  }

  private async buildAsync(compiler: Compiler, previous: Outcome): Promise<Outcome> {
    const resolve = (file: string) => path.resolve(compiler.context, file);
    const { catalog, root, types, pack, optimize, preload, allowMissing } = this.options;
    let graph;
    try {
      graph = await readSourcesAsync(resolve(catalog), { root: root && resolve(root), allowMissing });
      if (graph.diagnostics.some(isError)) return { graph };
      assertApartFromSources(path.join(compiler.outputPath, this.out), graph);
      const plan = await planAsync(graph, { pack, optimize });
      // Webpack knows an asset that it has written by its Source object, and does not write that again.
      const files = new Map<string, sources.Source>();
      for (const stored of plan.files) {
        const known = previous.built?.files.get(stored.name);
        files.set(stored.name, known ?? new compiler.webpack.sources.RawSource(Buffer.from(await stored.readAsync())));
      }
      const tidy = graph.document.tidy();
      if (types) await writeTypesAsync(resolve(types), tidy);
      const text = writeBuiltCatalog(tidy, graph, plan);
      const preloaded = preload ? preloadedNames(text, preload) : [];
      return { graph, built: { catalog: text, files, preloaded }, remarks: plan.optimized?.diagnostics };
    } catch (failure) {
      return { graph, failure };
    }
  }

  private watch(compilation: Compilation, { graph }: Outcome): void {
    compilation.fileDependencies.add(
      graph?.document.file ?? path.resolve(compilation.compiler.context, this.options.catalog),
    );
    for (const { file } of graph?.files.values() ?? []) compilation.fileDependencies.add(file);
    for (const file of graph?.finder.missing ?? []) compilation.missingDependencies.add(file);
  }

  private emit(compilation: Compilation, { built }: Outcome): void {
    if (!built) return;
    const { Compilation, sources } = compilation.compiler.webpack;
    // The dev server tells pages of a compilation only when its hash is new.
    compilation.hooks.fullHash.tap(NAME, (hash) => void hash.update(built.catalog));
    // After the minimizers, since a file changed by one would no longer match its hash.
    compilation.hooks.processAssets.tap(
      { name: NAME, stage: Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_HASH + 1 },
      () => {
        for (const [name, source] of built.files) {
          compilation.emitAsset(path.posix.join(this.out, name), source, { immutable: true, minimized: true });
        }
        const catalog = new sources.RawSource(built.catalog);
        compilation.emitAsset(path.posix.join(this.out, CATALOG_NAME), catalog, { minimized: true });
        if (built.preloaded.length > 0) this.addPreloadLinks(compilation, built.preloaded);
      },
    );
  }

  private addPreloadLinks(compilation: Compilation, names: readonly string[]): void {
    const { WebpackError, sources } = compilation.compiler.webpack;
    const { publicPath } = compilation.outputOptions;
    const base = typeof publicPath === "string" && /^(\/|https?:)/.test(publicPath) ? publicPath : undefined;
    let hasPage = false;
    for (const { name: page, source, info } of compilation.getAssets()) {
      // Content that happens to be a page must keep its hash.
      if (!/\.html$/i.test(page) || info.immutable) continue;
      const urlOf = (file: string) =>
        base ? base.replace(/\/?$/, "/") + file : path.posix.relative(path.posix.dirname(page), file);
      const text = source.source().toString();
      const linked = withPreloadLinks(
        text,
        names.map((name) => urlOf(path.posix.join(this.out, name))),
      );
      hasPage ||= linked !== text;
      compilation.updateAsset(page, new sources.RawSource(linked));
    }
    if (hasPage) return;
    const message = `${NAME}: preload found no HTML page with a </head> in the output. Make one with html-webpack-plugin.`;
    compilation.warnings.push(new WebpackError(message));
  }
}

function report(compilation: Compilation, { graph, failure, remarks = [] }: Outcome): void {
  const { WebpackError } = compilation.compiler.webpack;
  const toWebpackError = ({ message, suggestion, ...place }: Diagnostic) =>
    Object.assign(new WebpackError(`${printable(message)}\n${printable(suggestion)}`), {
      name: NAME,
      file: formatPlace(place),
      hideStack: true,
    });
  if (failure !== undefined) compilation.errors.push(new WebpackError(`${NAME}: ${messageOf(failure)}`));
  for (const diagnostic of [...(graph?.diagnostics ?? []), ...remarks]) {
    if (diagnostic.severity === "error") compilation.errors.push(toWebpackError(diagnostic));
    else if (diagnostic.severity === "warning") compilation.warnings.push(toWebpackError(diagnostic));
    else compilation.getLogger(NAME).info(printable(`${diagnostic.message} ${diagnostic.suggestion}`));
  }
}
