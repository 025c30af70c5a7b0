import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { AddressablesError } from "../../lib/common/errors.js";
import type { CheckOptions } from "../check-options.js";
import { sumOf } from "../collections.js";
import { BuildError, displayPath, isError, type Diagnostic } from "../diagnostic.js";
import {
  assertReplaceableAsync,
  isWithin,
  realPathOf,
  removeAbandonedAsync,
  sha256,
  writeAtomicallyAsync,
  writeGeneratedAsync,
} from "../disk.js";
import { readOptimizeOptions, type OptimizeOptions } from "../optimize/options.js";
import { CATALOG_NAME } from "../source/catalog-document.js";
import type { ContentGraph } from "../source/content-graph.js";
import { looksBuilt } from "../source/list-files.js";
import type { BuildProgress } from "./build-progress.js";
import { writeBuiltCatalog } from "./built-catalog.js";
import { downloadSizesOf, indexOfBuilt, type DownloadSizes } from "./download-sizes.js";
import { planAsync, readSourcesAsync } from "./plan.js";
import { assertTypesReplaceableAsync, writeTypesAsync } from "./typed-keys.js";

/** Options of {@link buildCatalogAsync}. Relative paths start from the working directory. */
export interface BuildOptions extends CheckOptions {
  /**
   * The folder for `catalog.json` and the content-hashed files. It must not contain source files. Files of earlier
   * builds stay in it.
   */
  out: string;
  /** A `.d.ts` file to write, which makes a mistyped address or label a compile error. By default none is written. */
  types?: string;
  /** Whether .babylon scenes are stored in the packed format. Default true. */
  pack?: boolean;
  /**
   * Whether to store smaller forms of textures, environments and glTF files too, which games then download. They may
   * differ a little from their sources. It needs the packages sharp and meshoptimizer. Default false.
   */
  optimize?: boolean | OptimizeOptions;
  /** Called as the build reaches each file, in each of its phases. */
  onProgress?: (progress: BuildProgress) => void;
}

/** What a build did. */
export interface BuildResult {
  /** The absolute path of the built catalog. */
  readonly catalog: string;
  /** The SHA-256 of the built catalog, which changes whenever any content does. */
  readonly hash: string;
  /** The warnings and notes. A build with errors rejects instead. */
  readonly diagnostics: readonly Diagnostic[];
  /** The number of source files that the catalog needs. */
  readonly sourceFiles: number;
  /** The total size of the source files, in bytes. */
  readonly sourceBytes: number;
  /** The number of files that the built catalog refers to. Identical files count once. */
  readonly storedFiles: number;
  /** The total size of the stored files, in bytes: after packing, and before any compression by the server. */
  readonly storedBytes: number;
  /** The number of stored files that this run wrote, not counting the catalog. It is 0 if nothing has changed. */
  readonly filesWritten: number;
  /** The number of scenes that this run packed, not counting those found in the build cache. */
  readonly scenesPacked: number;
  /** Present if the build was asked to optimize. */
  readonly optimized?: {
    /** The number of files that this run optimized, not counting those found in the build cache. */
    readonly files: number;
    /** What a game downloads for the whole catalog. */
    readonly downloadBytes: DownloadSizes;
  };
}

/**
 * Builds a catalog for deployment, as `babylon-addressables build` does. It checks the content, packs .babylon scenes,
 * and writes content-hashed files and a `catalog.json` to `options.out`.
 *
 * @param catalog The path of the source catalog, or of the folder that holds `catalog.json`.
 * @throws A {@link BuildError} if the catalog or its content has errors. No output is written.
 * @throws `INVALID_ARGUMENT` if `out` is omitted or contains source files, if the catalog is already built, or if the
 * build would replace a catalog or declarations file that no build wrote.
 * @throws `MISSING_IMPORT` if `optimize` needs a package that is not installed. The message has the command to run.
 * @example
 * ```ts
 * const result = await buildCatalogAsync("content/catalog.json", { out: "public/content" });
 * for (const warning of result.diagnostics) console.warn(formatDiagnostic(warning));
 * ```
 */
export async function buildCatalogAsync(catalog: string, options: BuildOptions): Promise<BuildResult> {
  assertBuildOptions(options);
  return buildFromAsync(await readSourcesAsync(catalog, options), options);
}

/** @internal */
export function assertBuildOptions(options: Partial<BuildOptions> | undefined): void {
  readOptimizeOptions(options?.optimize);
  if (typeof options?.out === "string" && options.out !== "") return;
  throw new AddressablesError("INVALID_ARGUMENT", "A build needs the output folder, as `out`.");
}

/** @internal */
export async function buildFromAsync(graph: ContentGraph, options: BuildOptions): Promise<BuildResult> {
  const { diagnostics, document, cache } = graph;
  if (diagnostics.some(isError)) throw new BuildError(diagnostics);
  const out = path.resolve(options.out);
  const builtCatalog = path.join(out, CATALOG_NAME);
  assertApartFromSources(out, graph);
  await assertReplaceableAsync(builtCatalog, looksBuilt);
  if (options.types) await assertTypesReplaceableAsync(options.types);

  const plan = await planAsync(graph, options);
  let filesWritten = 0;
  for (const [done, stored] of plan.files.entries()) {
    options.onProgress?.({ phase: "writing", done, total: plan.files.length, path: stored.name });
    const target = path.join(out, stored.name);
    if (existsSync(target) && (await cache.digestAsync(target)).hash === stored.hash) continue;
    await writeAtomicallyAsync(target, await stored.readAsync());
    filesWritten++;
  }

  const tidy = document.tidy();
  const text = writeBuiltCatalog(tidy, graph, plan);
  if (options.types) await writeTypesAsync(options.types, tidy);
  // Last, so that no catalog ever names a file that is not there.
  await writeGeneratedAsync(builtCatalog, text, looksBuilt);
  await removeAbandonedAsync(out);
  await cache.saveAsync();
  return {
    catalog: builtCatalog,
    hash: sha256(text),
    diagnostics: [...diagnostics, ...(plan.optimized?.diagnostics ?? [])],
    sourceFiles: graph.files.size,
    sourceBytes: sumOf(graph.files.values(), (file) => file.size),
    storedFiles: plan.files.length,
    storedBytes: sumOf(plan.files, (file) => file.size),
    filesWritten,
    scenesPacked: plan.scenesPacked,
    ...(plan.optimized && {
      optimized: {
        files: plan.optimized.fileCount,
        downloadBytes: downloadSizesOf(indexOfBuilt(text), graph.entryKeys),
      },
    }),
  };
}

/** @internal Throws unless the output is a folder of its own. It may lie inside the catalog's. */
export function assertApartFromSources(out: string, graph: ContentGraph): void {
  const real = realPathOf(out);
  const refuse = (problem: string) =>
    new AddressablesError("INVALID_ARGUMENT", `The output ${displayPath(out)} ${problem}. Choose a folder of its own.`);
  if (existsSync(real) && !statSync(real).isDirectory()) throw refuse("is a file");
  const { document, files } = graph;
  const catalog = path.join(document.folder, path.basename(document.file));
  const sources = [catalog, realPathOf(catalog), ...[...files.values()].map(({ file }) => file)];
  const held = sources.find((file) => isWithin(real, file));
  if (held) throw refuse(`holds the source file ${displayPath(held)}`);
}
