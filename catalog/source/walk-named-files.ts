import { resolveReference, splitQuery } from "../../lib/catalog/paths.js";
import type { Inspection } from "./inspect-file.js";
import type { NamedFile } from "./named-file.js";

/**
 * Visits the files that a scene names, and those that they name. Scenes may name each other in a cycle.
 * @param base The scene's root, or else its key. The paths in its assets and inner scenes start from there too.
 * @param visitAsync Gives the named file as inspected, to have its own names visited.
 */
export async function walkNamedFilesAsync<Namer extends { readonly key: string; readonly inspection: Inspection }>(
  scene: Namer,
  base: string,
  visitAsync: (named: NamedFile, key: string, namer: Namer) => Promise<Namer | undefined>,
): Promise<void> {
  const namers = new Map([[`babylon ${scene.key}`, scene]]);
  for (const namer of namers.values()) {
    for (const named of namer.inspection.namedFiles) {
      const key = splitQuery(resolveReference(named.reference, named.isBesideNamer ? namer.key : base)).file;
      const inner = await visitAsync(named, key, namer);
      const identity = `${named.format} ${key}`;
      if (inner && !namers.has(identity)) namers.set(identity, inner);
    }
  }
}
