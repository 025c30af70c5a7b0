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
import { CATALOG_NAME } from "../source/catalog-document.js";
import type { ContentGraph } from "../source/content-graph.js";
import { looksBuilt } from "../source/list-files.js";
import { planAsync, readSourcesAsync, writeBuiltCatalog, type BuildProgress } from "./plan.js";
import { assertTypesReplaceableAsync, writeTypesAsync } from "./typed-keys.js";

/** Relative paths start from the working folder. */
export interface BuildOptions extends CheckOptions {
  /** The folder for `catalog.json` and the content-hashed files. Files of earlier builds stay in it. */
  out: string;
  /** A `.d.ts` file to write, which makes a mistyped address or label a compile error. */
  types?: string;
  /** Whether .babylon scenes are stored in the packed format. Default true. */
  pack?: boolean;
  onProgress?: (progress: BuildProgress) => void;
}

/** What a build did. */
export interface BuildResult {
  /** The absolute path of the built catalog. */
  readonly catalog: string;
  /** The SHA-256 of the built catalog, which changes whenever any content does. */
  readonly hash: string;
  /** Warnings and notes. */
  readonly diagnostics: readonly Diagnostic[];
  /** How many files the catalog needs, and their bytes. */
  readonly sourceFiles: number;
  readonly sourceBytes: number;
  /** The same once scenes are packed and identical files are stored once. */
  readonly storedFiles: number;
  readonly storedBytes: number;
  /** The work of this run. Both are 0 when nothing has changed. */
  readonly filesWritten: number;
  readonly scenesPacked: number;
}

/**
 * Builds a catalog for deployment. Rejects with a {@link BuildError} if it has errors, and then writes nothing.
 *
 * @param catalog The path of the catalog, or of the folder that holds `catalog.json`.
 * @example
 * await buildCatalogAsync("content/catalog.json", { out: "public/content" });
 */
export async function buildCatalogAsync(catalog: string, options: BuildOptions): Promise<BuildResult> {
  assertBuildOptions(options);
  return buildFromAsync(await readSourcesAsync(catalog, options), options);
}

/** @internal */
export function assertBuildOptions(options: Partial<BuildOptions> | undefined): void {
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
    diagnostics,
    sourceFiles: graph.files.size,
    sourceBytes: sumOf(graph.files.values(), (file) => file.size),
    storedFiles: plan.files.length,
    storedBytes: sumOf(plan.files, (file) => file.size),
    filesWritten,
    scenesPacked: plan.scenesPacked,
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
