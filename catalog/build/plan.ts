import { splitFileName } from "../../lib/catalog/paths.js";
import { AddressablesError } from "../../lib/common/errors.js";
import type { CheckOptions } from "../check-options.js";
import { compareText } from "../collections.js";
import { displayPath } from "../diagnostic.js";
import { optimizeAsync, type Optimized } from "../optimize/optimize.js";
import { readOptimizeOptions, type OptimizeOptions } from "../optimize/options.js";
import { CatalogDocument } from "../source/catalog-document.js";
import { ContentGraph } from "../source/content-graph.js";
import { WorkCache } from "../source/work-cache.js";
import type { BuildProgress } from "./build-progress.js";
import { storeCompressedAsync } from "./compressed-file.js";
import { isPackable, PACKED_EXTENSION, storePackedAsync } from "./packed-file.js";
import { storeAsItIs, type StoredFile, type StoredForms } from "./stored-file.js";

/** Formats that compress well, and that most hosts do not compress. */
const SENT_AS_IS = /^(babylon\w*|glb|gltf|bin|dds|hdr|exr|ktx|tga|bmp|wav|3dl)$/;

/** @internal */
export interface PlanOptions extends CheckOptions {
  pack?: boolean;
  optimize?: boolean | OptimizeOptions;
  onProgress?: (progress: BuildProgress) => void;
}

/** @internal What a build will put out, wherever that is. */
export interface BuildPlan {
  /** By source path. Identical files share one. */
  readonly storedAs: ReadonlyMap<string, StoredFile>;
  readonly forms: ReadonlyMap<string, StoredForms>;
  readonly files: readonly StoredFile[];
  readonly optimized?: Optimized;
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

/** @internal Decides how each file is stored. It packs and optimizes what has changed. */
export async function planAsync(graph: ContentGraph, options: PlanOptions): Promise<BuildPlan> {
  const { pack = true, optimize, onProgress } = options;
  const { cache } = graph;
  const rules = readOptimizeOptions(optimize);
  const sources = [...graph.files.values()].sort((first, second) => compareText(first.key, second.key));
  const storedAs = new Map(sources.map((source) => [source.key, storeAsItIs(source)]));
  const plan = { scenesPacked: 0 };

  const scenes = pack ? sources.filter(isPackable) : [];
  for (const [done, scene] of scenes.entries()) {
    onProgress?.({ phase: "packing", done, total: scenes.length, path: scene.key });
    const packed = await storePackedAsync(scene, cache, () => plan.scenesPacked++);
    if (packed) storedAs.set(scene.key, packed);
  }
  const optimized = rules && (await optimizeAsync(graph, sources, { rules, pack, onProgress }));
  for (const [key, stored] of optimized?.addedFiles ?? []) if (!storedAs.has(key)) storedAs.set(key, stored);

  const forms = new Map(optimized?.forms);
  for (const [key, stored] of storedAs) {
    const { extension } = splitFileName(stored.name);
    // Decoders are read as they are stored.
    const isContent = !!graph.files.get(key)?.formats.size;
    const isWorthTrying = extension === PACKED_EXTENSION || (rules && isContent && SENT_AS_IS.test(extension));
    const compressed = isWorthTrying && !forms.get(key)?.high && (await storeCompressedAsync(stored, cache));
    if (compressed) forms.set(key, { ...forms.get(key), compressed });
  }
  await cache.saveAsync();

  // Identical files are stored once, under the first of their names.
  const byHash = new Map<string, StoredFile>();
  const allForms = [...forms.values()].flatMap((each) => Object.values(each));
  for (const stored of [...storedAs.values(), ...allForms])
    if (!byHash.has(stored.hash)) byHash.set(stored.hash, stored);
  for (const [key, { hash }] of storedAs) storedAs.set(key, byHash.get(hash)!);
  return Object.assign(plan, { storedAs, forms, files: [...byHash.values()], optimized });
}
