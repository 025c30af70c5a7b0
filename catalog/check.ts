import { quote } from "../lib/catalog/names.js";
import { isRemote, tidyPath, toDiskPath } from "../lib/catalog/paths.js";
import type { CheckOptions } from "./check-options.js";
import type { Diagnostic } from "./diagnostic.js";
import { CatalogDocument } from "./source/catalog-document.js";
import { ContentGraph } from "./source/content-graph.js";
import { FileFinder } from "./source/file-finder.js";
import { WorkCache } from "./source/work-cache.js";

/**
 * Finds every fault of a catalog and of the files that it needs. For a built catalog, it finds stored files that are
 * missing or changed. Faults are the result, and do not reject.
 *
 * @param catalog The path of the catalog, or of the folder that holds `catalog.json`.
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
  for (const [key, { url, hash }] of Object.entries(document.catalog.files ?? {})) {
    if (isRemote(tidyPath(url))) continue;
    const found = finder.find(toDiskPath(tidyPath(url)));
    if (found.kind === "exact" && (await cache.digestAsync(found.file)).hash === hash) continue;
    diagnostics.push({
      ...document.placeOf(["files", key, "url"]),
      severity: "error",
      message: `${quote(url)}, which stores ${quote(key)}, ${found.kind === "exact" ? "has changed" : "is missing"}.`,
      suggestion: "Build the source catalog again.",
    });
  }
  return diagnostics;
}
