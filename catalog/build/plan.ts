import { CATALOG_VERSION, type CatalogFile } from "../../lib/catalog/catalog-format.js";
import { fileKeyOf } from "../../lib/catalog/paths.js";
import { AddressablesError } from "../../lib/common/errors.js";
import type { CheckOptions } from "../check-options.js";
import { compareText } from "../collections.js";
import { displayPath } from "../diagnostic.js";
import { CatalogDocument, type TidyCatalog } from "../source/catalog-document.js";
import { ContentGraph } from "../source/content-graph.js";
import { recordedRoots } from "../source/roots.js";
import { WorkCache } from "../source/work-cache.js";
import { isPackable, storeAsItIs, storePackedAsync, type StoredFile } from "./stored-file.js";

/** The progress of a build, as passed to `onProgress`. */
export interface BuildProgress {
  /** The current phase. A build reads the sources, packs scenes, and then writes the output. */
  readonly phase: "reading" | "packing" | "writing";
  /** The number of files finished in this phase. */
  readonly done: number;
  /** The number of files in this phase. */
  readonly total: number;
  /** The file that is about to be processed: its source path or, while writing, its stored name. */
  readonly path: string;
}

/** @internal */
export interface PlanOptions extends CheckOptions {
  pack?: boolean;
  onProgress?: (progress: BuildProgress) => void;
}

/** @internal What a build will put out, wherever that is. */
export interface BuildPlan {
  /** By source path. Identical files share one. */
  readonly storedAs: ReadonlyMap<string, StoredFile>;
  readonly files: readonly StoredFile[];
  /** How many scenes have been packed, as opposed to found packed in the cache. */
  scenesPacked: number;
}

/** @internal Reads a source catalog and follows it to all its files. */
export async function readSourcesAsync(catalog: string, options: PlanOptions): Promise<ContentGraph> {
  const document = await CatalogDocument.readAsync(catalog);
  assertNotBuilt(document);
  const graph = new ContentGraph(document, await WorkCache.openAsync(document.file), options);
  await graph.followAsync((done, total, path) => options.onProgress?.({ phase: "reading", done, total, path }));
  await graph.cache.saveAsync();
  return graph;
}

/** @internal */
export function assertNotBuilt({ isBuilt, file }: CatalogDocument): void {
  if (!isBuilt) return;
  const message = `${displayPath(file)} is a built catalog. Name the one that it was built from.`;
  throw new AddressablesError("INVALID_ARGUMENT", message, { url: file });
}

/** @internal Decides how each file is stored, and packs the scenes that have changed. */
export async function planAsync(graph: ContentGraph, { pack = true, onProgress }: PlanOptions): Promise<BuildPlan> {
  const sources = [...graph.files.values()].sort((first, second) => compareText(first.key, second.key));
  const scenes = pack ? sources.filter(isPackable) : [];
  const storedAs = new Map<string, StoredFile>();
  const files: StoredFile[] = [];
  const plan = { storedAs, files, scenesPacked: 0 };

  const packed = new Map<string, StoredFile | undefined>();
  for (const [done, scene] of scenes.entries()) {
    onProgress?.({ phase: "packing", done, total: scenes.length, path: scene.key });
    packed.set(scene.key, await storePackedAsync(scene, graph.cache, () => plan.scenesPacked++));
  }
  await graph.cache.saveAsync();

  const byHash = new Map<string, StoredFile>();
  for (const source of sources) {
    const stored = packed.get(source.key) ?? storeAsItIs(source);
    if (!byHash.has(stored.hash)) {
      byHash.set(stored.hash, stored);
      files.push(stored);
    }
    storedAs.set(source.key, byHash.get(stored.hash)!);
  }
  return plan;
}

/** @internal The built catalog: plain JSON with one item a line, so that two builds compare well. */
export function writeBuiltCatalog(catalog: TidyCatalog, graph: ContentGraph, plan: BuildPlan): string {
  const roots = recordedRoots(graph.document);
  const records = new Map<string, CatalogFile>();
  for (const [key, { name, hash, size }] of plan.storedAs) {
    const file = graph.files.get(key)!;
    const dependencies = [...file.dependencies].sort(compareText);
    // They stay among the dependencies, so that a game on version 0.1.0 still downloads them for offline play.
    const fallbacks = dependencies.filter((each) => file.fallbacks.has(each));
    const originals = dependencies.filter(
      (each) => graph.files.get(each)!.copies.size > 0 && !file.replaceable.has(each),
    );
    const copies = [...file.copies].sort(([first], [second]) => compareText(first, second));
    const decoders = [...file.decoders.keys()].sort(compareText);
    const root = roots.get(key);
    records.set(key, {
      url: name,
      hash,
      size,
      ...(dependencies.length > 0 && { dependencies }),
      ...(fallbacks.length > 0 && { fallbacks }),
      ...(originals.length > 0 && { originals }),
      ...(copies.length > 0 && { copies: Object.fromEntries(copies) }),
      ...(decoders.length > 0 && { decoders }),
      ...(root && { root }),
    });
  }
  for (const key of plan.storedAs.keys()) {
    for (const [alias, target] of graph.files.get(key)!.aliases) {
      const stored = plan.storedAs.get(target);
      if (stored && !records.has(alias)) records.set(alias, { url: stored.name, hash: stored.hash, size: stored.size });
    }
  }
  const files = [...records].map(([key, record]) => `${JSON.stringify(key)}:${JSON.stringify(record)}`);
  const entries = catalog.entries.map((entry) =>
    roots.has(fileKeyOf(entry.path)) ? { ...entry, root: undefined } : entry,
  );
  const lines = (items: readonly string[]) => (items.length > 0 ? `\n${items.join(",\n")}\n` : "");
  const list = (items: readonly unknown[]) => `[${lines(items.map((item) => JSON.stringify(item)))}]`;
  const members = [
    `"version":${CATALOG_VERSION}`,
    `"buildScenes":${list(catalog.buildScenes)}`,
    `"entries":${list(entries)}`,
    `"files":{${lines(files)}}`,
  ];
  return `{${lines(members)}}\n`;
}
