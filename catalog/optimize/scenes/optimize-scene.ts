import { resolveReference, splitQuery } from "../../../lib/catalog/paths.js";
import { MESHOPT_EXTENSION } from "../../../lib/formats/decoders/needed-decoders.js";
import { deriveFilesAsync, type DerivedFile } from "../../build/derived-files.js";
import { isPackable } from "../../build/packed-file.js";
import type { StoredForms } from "../../build/stored-file.js";
import { compareText, sumOf } from "../../collections.js";
import type { ContentFile } from "../../source/content-file.js";
import type { ContentGraph } from "../../source/content-graph.js";
import { inspectAsync } from "../../source/inspect-file.js";
import { OPTIMIZED_KEYS, readUnchangedAsync } from "../../source/work-cache.js";
import type { ScenePartFacts } from "./embedded-images.js";
import { rewriteBabylon } from "./rewrite-babylon.js";
import { rewriteGltfAsync } from "./rewrite-gltf.js";

export interface SceneOptions {
  readonly pack: boolean;
  readonly mayUseMeshopt: boolean;
  /** Called when the work has to be done. */
  readonly onWork: () => void;
}

export interface OptimizedScene {
  readonly high: StoredForms[string];
  readonly images: readonly DerivedFile<ScenePartFacts>[];
}

const isGltf = ({ formats }: ContentFile) => formats.size === 1 && (formats.has("glb") || formats.has("gltf"));

export const isRewritable = (file: ContentFile): boolean => isPackable(file) || isGltf(file);

/** The files of a glTF's buffers, by their references. Gives nothing if one is remote, or also another scene's. */
async function ownBuffersAsync(scene: ContentFile, { files, document, cache }: ContentGraph) {
  const { references } = await inspectAsync(scene.file, scene, [...scene.formats][0]!, cache);
  const base = document.rootOf(scene.key)?.folder ?? scene.key;
  const buffers = new Map<string, ContentFile>();
  for (const { reference, kind, isFallback } of references) {
    if (kind !== "geometry" || /\.ies$/i.test(reference)) continue;
    const file = files.get(splitQuery(resolveReference(reference, base)).file);
    const isShared = [...files.values()].some((other) => other !== scene && other.dependencies.has(file?.key ?? ""));
    if (file && !isShared) buffers.set(reference, file);
    // Only meshopt's fallback buffers are left out of a rewritten file.
    else if (!isFallback || !scene.decoders.has("meshopt")) return undefined;
  }
  return buffers;
}

/** Gives nothing for a scene that would gain nothing. */
export async function optimizeSceneAsync(
  scene: ContentFile,
  graph: ContentGraph,
  { pack, mayUseMeshopt, onWork }: SceneOptions,
): Promise<OptimizedScene | undefined> {
  const buffers = isGltf(scene) ? await ownBuffersAsync(scene, graph) : new Map<string, ContentFile>();
  if (!buffers) return undefined;
  const readAsync = (file: ContentFile) => readUnchangedAsync(file.file, file);
  const readBufferAsync = (reference: string) => readAsync(buffers.get(reference)!);
  const inputs = [scene, ...buffers.values()];
  const key = `${OPTIMIZED_KEYS}scene ${pack} ${mayUseMeshopt} ${inputs.map(({ hash }) => hash.slice(0, 32)).join()}`;
  const [own, ...images] = await deriveFilesAsync<ScenePartFacts>(graph.cache, key, async () => {
    const source = await readAsync(scene);
    const parts = isGltf(scene)
      ? await rewriteGltfAsync(source, { readBufferAsync, mayUseMeshopt })
      : rewriteBabylon(source, pack);
    if (parts.length > 0) onWork();
    return parts;
  });
  if (!own || (images.length === 0 && own.size >= sumOf(inputs, ({ size }) => size))) return undefined;

  const merged = new Set(inputs.map((file) => file.key));
  const kept = [...scene.dependencies].filter((each) => !merged.has(each));
  const dependencies = [...kept, ...images.map(({ facts }) => facts.image!.key)].sort(compareText);
  const meshopt = own.facts.decoders && {
    decoders: [...new Set([...scene.decoders.keys(), "meshopt"])].sort(compareText),
    modules: [...new Set([...(scene.modules ?? []), `gltf:${MESHOPT_EXTENSION}`])],
  };
  return { high: { ...own, facts: { ...own.facts, dependencies, ...meshopt } }, images };
}
