import { statSync } from "node:fs";
import path from "node:path";
import { isRemote, splitFileName, splitQuery } from "../../lib/catalog/paths.js";
import { writeBuiltCatalog } from "../build/built-catalog.js";
import { filesAtSetting, indexOfBuilt } from "../build/download-sizes.js";
import { planAsync, readSourcesAsync, type BuildPlan, type PlanOptions } from "../build/plan.js";
import type { StoredFile } from "../build/stored-file.js";
import { compareText, groupBy, sumOf } from "../collections.js";
import { BuildError, isError, type Diagnostic } from "../diagnostic.js";
import { realPathOf } from "../disk.js";
import type { ContentGraph } from "../source/content-graph.js";
import { listContentAsync } from "../source/list-files.js";
import { TextureMemory } from "./texture-memory.js";

export interface SizedFile {
  readonly path: string;
  readonly bytes: number;
}

/** A build scene or an entry, with all that it needs. Sizes are as built, but for `sourceBytes`. */
export interface Item {
  readonly name: string;
  /** The item's own file comes first. */
  readonly files: readonly (SizedFile & { readonly isShared: boolean })[];
  readonly sourceBytes: number;
  readonly storedBytes: number;
  readonly sharedBytes: number;
}

/** What one item costs a player at one setting of the game. */
export interface Cost {
  readonly name: string;
  /** A quality, "original" or "preview". It is empty for content that is not optimized. */
  readonly setting: string;
  readonly downloadBytes: number;
  /** An estimate of what its textures take on the GPU. */
  readonly gpuBytes: number;
}

/** Each list has its largest member first. */
export interface Analysis {
  readonly items: readonly Item[];
  /** In the order of `items`. */
  readonly costs: readonly Cost[];
  /** Stored files that several items need, under one name or several. */
  readonly shared: readonly (SizedFile & { readonly users: readonly string[] })[];
  /** Identical source files, which a build stores once. */
  readonly duplicates: readonly { readonly paths: readonly string[]; readonly bytes: number }[];
  /** What is stored but counts towards no item, by its kind, such as the "low" copies of textures. */
  readonly extras: readonly { readonly kind: string; readonly files: number; readonly bytes: number }[];
  readonly unused: readonly SizedFile[];
  readonly remote: readonly string[];
  readonly sourceBytes: number;
  readonly storedBytes: number;
  readonly diagnostics: readonly Diagnostic[];
}

export const titleOf = ({ name, setting }: Cost): string => (setting ? `${name} (${setting})` : name);

const largestFirst = (first: { bytes: number }, second: { bytes: number }) => second.bytes - first.bytes;

/** Measures a catalog as it would be built. Missing textures and sounds are warnings; any other fault rejects. */
export async function analyzeAsync(catalog: string, options: PlanOptions): Promise<Analysis> {
  const graph = await readSourcesAsync(catalog, { ...options, allowMissing: true });
  if (graph.diagnostics.some(isError)) throw new BuildError(graph.diagnostics);
  const plan = await planAsync(graph, options);
  const { storedAs, files: storedFiles } = plan;

  const needs = [...nameItems(graph)].map(([key, name]) => {
    const { dependencies, fallbacks, decoders } = graph.files.get(key)!;
    const read = [...dependencies].filter((each) => !fallbacks.has(each));
    const keys = [...new Set([key, ...read, ...[...decoders.values()].flat()])];
    // Identical files are downloaded once, and go by the first of their names.
    const stored = groupBy(keys, (source) => storedAs.get(source)!);
    return { name, keys, stored };
  });
  const uses = needs.flatMap(({ name, stored }) => [...stored].map(([file, keys]) => ({ name, file, path: keys[0]! })));
  const usesByFile = groupBy(uses, (use) => use.file);
  const isShared = (file: StoredFile) => usesByFile.get(file)!.length > 1;

  const items = needs.map(({ name, keys, stored }): Item => {
    const files = [...stored].map(([file, names]) => ({ path: names[0]!, bytes: file.size, isShared: isShared(file) }));
    return {
      name,
      files: [files[0]!, ...files.slice(1).sort(largestFirst)],
      sourceBytes: sumOf(keys, (key) => graph.files.get(key)!.size),
      storedBytes: sumOf(files, (file) => file.bytes),
      sharedBytes: sumOf(files, (file) => (file.isShared ? file.bytes : 0)),
    };
  });
  const shared = [...usesByFile]
    .filter(([file]) => isShared(file))
    .map(([file, users]) => ({ path: users[0]!.path, bytes: file.size, users: users.map((user) => user.name) }));
  const duplicates = [...groupBy(graph.files.values(), (file) => file.hash).values()]
    .filter((files) => files.length > 1)
    .map((files) => ({ paths: files.map((file) => file.key).sort(compareText), bytes: files[0]!.size }));
  items.sort((first, second) => second.storedBytes - first.storedBytes);

  return {
    items,
    costs: await costsOfAsync(items, graph, plan),
    shared: shared.sort(largestFirst),
    duplicates: duplicates.sort(largestFirst),
    extras: sumExtras(graph, plan, new Set(usesByFile.keys())).sort(largestFirst),
    unused: (await findUnusedAsync(graph)).sort(largestFirst),
    remote: [...new Set(graph.document.uses.map((use) => use.path).filter(isRemote))],
    sourceBytes: sumOf(graph.files.values(), (file) => file.size),
    storedBytes: sumOf(storedFiles, (file) => file.size),
    diagnostics: [...graph.diagnostics, ...(plan.optimized?.diagnostics ?? [])],
  };
}

async function costsOfAsync(items: readonly Item[], graph: ContentGraph, plan: BuildPlan): Promise<Cost[]> {
  const built = indexOfBuilt(writeBuiltCatalog(graph.document.tidy(), graph, plan));
  const memory = new TextureMemory(graph, plan);
  const settings = plan.optimized
    ? (["original", "high", "medium", "low", "preview"] as const)
    : (["original"] as const);
  const costs: Cost[] = [];
  for (const { name, files } of items) {
    for (const setting of settings) {
      const needed = filesAtSetting(built, [files[0]!.path], setting);
      const downloadBytes = sumOf(needed, ({ size = 0 }) => size);
      costs.push({
        name,
        setting: plan.optimized ? setting : "",
        downloadBytes,
        gpuBytes: await memory.ofAsync(needed),
      });
    }
  }
  return costs;
}

/** Each local file that the catalog names, by its first address or else by its name as a build scene. */
function nameItems({ document }: ContentGraph): Map<string, string> {
  const { entries, buildScenes } = document.tidy();
  const named = [...entries, ...buildScenes.map((scene) => ({ address: splitFileName(scene).name, path: scene }))];
  const names = new Map<string, string>();
  for (const { address, path: tidy } of named) {
    const { file } = splitQuery(tidy);
    if (!isRemote(file) && !names.has(file)) names.set(file, address);
  }
  return names;
}

function sumExtras({ files }: ContentGraph, { storedAs, files: all }: BuildPlan, counted: ReadonlySet<StoredFile>) {
  const kinds = new Map<string, string>();
  for (const { copies, fallbacks } of files.values()) {
    for (const [name, key] of copies) kinds.set(key, `"${name}" copies of textures`);
    for (const key of fallbacks) kinds.set(key, "glTF fallbacks");
  }
  const extras = new Map<StoredFile, string>();
  for (const [key, file] of storedAs) {
    if (files.has(key) && !counted.has(file)) extras.set(file, kinds.get(key) ?? "Sounds of sound nodes");
  }
  for (const file of all)
    if (!counted.has(file) && !extras.has(file)) extras.set(file, "Compressed and optimized forms");
  return [...groupBy(extras.keys(), (file) => extras.get(file)!)].map(([kind, stored]) => {
    return { kind, files: stored.length, bytes: sumOf(stored, (file) => file.size) };
  });
}

async function findUnusedAsync({ document, files }: ContentGraph): Promise<SizedFile[]> {
  const used = new Set([realPathOf(document.file), ...[...files.values()].map(({ file }) => file)]);
  return (await listContentAsync(document.folder)).flatMap((name) => {
    const file = realPathOf(path.join(document.folder, name));
    return used.has(file) ? [] : [{ path: name, bytes: statSync(file).size }];
  });
}
