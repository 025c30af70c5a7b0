import { quote } from "../lib/catalog/names.js";
import { isRemote, tidyPath, toDiskPath } from "../lib/catalog/paths.js";
import type { CheckOptions } from "./check-options.js";
import type { Diagnostic } from "./diagnostic.js";
import { CatalogDocument } from "./source/catalog-document.js";
import { ContentGraph } from "./source/content-graph.js";
import { FileFinder } from "./source/file-finder.js";
import { WorkCache } from "./source/work-cache.js";

/**
 * Checks a catalog and every file that it needs, as `babylon-addressables check` does. For a built catalog, it checks
 * that each stored file exists and matches its hash.
 *
 * @param catalog The path of the catalog, or of the folder that holds `catalog.json`.
 * @returns Every error, warning and note. Errors in the content, even a missing catalog, do not reject the promise.
 * @throws `INVALID_ARGUMENT` if `options.root` does not contain the catalog.
 * @example
 * ```ts
 * const diagnostics = await checkCatalogAsync("content/catalog.json");
 * for (const each of diagnostics) console.log(formatDiagnostic(each));
 * if (diagnostics.some(({ severity }) => severity === "error")) process.exitCode = 1;
 * ```
 */
export async function checkCatalogAsync(catalog: string, options: CheckOptions = {}): Promise<Diagnostic[]> {
  const document = await CatalogDocument.readAsync(catalog);
  const cache = await WorkCache.openAsync(document.file);
  if (document.isBuilt) return checkBuiltAsync(document, cache, options);
  const graph = await new ContentGraph(document, cache, options).followAsync();
  await cache.saveAsync();
  return graph.diagnostics;
}

async function checkBuiltAsync(document: CatalogDocument, cache: WorkCache, { root }: CheckOptions) {
  const diagnostics = [...document.diagnostics];
  if (diagnostics.length > 0) return diagnostics;
  const finder = new FileFinder(document.folder, root);
  const stored = Object.entries(document.catalog.files ?? {}).flatMap(([key, record]) => [
    { ...record, key, at: [key] },
    ...Object.entries(record.forms ?? {}).map(([name, form]) => ({ ...form, key, at: [key, "forms", name] })),
  ]);
  for (const { key, at, url, hash } of stored) {
    if (isRemote(tidyPath(url))) continue;
    const found = finder.find(toDiskPath(tidyPath(url)));
    if (found.kind === "exact" && (await cache.digestAsync(found.file)).hash === hash) continue;
    diagnostics.push({
      ...document.placeOf(["files", ...at, "url"]),
      severity: "error",
      message: `${quote(url)}, which stores ${quote(key)}, ${found.kind === "exact" ? "has changed" : "is missing"}.`,
      suggestion: "Build the source catalog again.",
    });
  }
  return diagnostics;
}
