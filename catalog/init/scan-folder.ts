import path from "node:path";
import { formatOf, fromDiskPath, resolveReference, splitQuery, toDiskPath } from "../../lib/catalog/paths.js";
import { isBuiltInSceneFormat } from "../../lib/formats/custom-formats.js";
import { isTextureFormat } from "../../lib/formats/format-kinds.js";
import type { CatalogDocument } from "../source/catalog-document.js";
import { detectRoot } from "../source/detect-root.js";
import type { FileFinder } from "../source/file-finder.js";
import { inspectAsync } from "../source/inspect-file.js";
import { globAsync, listContentAsync } from "../source/list-files.js";
import type { WorkCache } from "../source/work-cache.js";
import type { NewFile } from "./find-moves.js";

export interface InitOptions {
  /** Globs of files to add besides scenes and JSON, relative to the folder. */
  include?: readonly string[];
  exclude?: readonly string[];
}

export interface ScannedFile extends NewFile {
  /**
   * `"entry"`: it should have an address. `"loose"`: a texture that no scene uses, which code may want.
   * `"other"`: a scene's dependency, an excluded file, or no content at all.
   */
  readonly role: "entry" | "loose" | "other";
  /** For a scene: the root that it needs, if that is not the one it has. */
  readonly newRoot?: string;
}

/** JSON that belongs to tools, where the folder is a project's own. */
const TOOL_JSON = /^(?:package(?:-lock)?|[jt]sconfig(?:\..+)?|.+\.schema)\.json$/i;

/** The files of a folder, in a fixed order, and the paths of those that links lead out of it. */
export async function scanFolderAsync(
  document: CatalogDocument,
  finder: FileFinder,
  cache: WorkCache,
  { include = [], exclude = [] }: InitOptions,
): Promise<{ files: ScannedFile[]; outside: string[] }> {
  const folder = finder.root;
  const toPaths = (names: string[]) => new Set(names.map(fromDiskPath));
  const included = toPaths(await globAsync(folder, include));
  const excluded = toPaths(await globAsync(folder, exclude));
  const isWanted = (key: string) => {
    const format = formatOf(key);
    const isData = format === "json" && !TOOL_JSON.test(path.posix.basename(key));
    return !excluded.has(key) && (included.has(key) || isData || isBuiltInSceneFormat(format));
  };

  const hashes = new Map<string, string>();
  const dependencies = new Set<string>();
  const newRoots = new Map<string, string | undefined>();
  const outside: string[] = [];
  for (const key of toPaths(await listContentAsync(folder))) {
    const found = finder.find(toDiskPath(key));
    if (found.kind === "outside" && isWanted(key)) outside.push(key);
    if (!("spelling" in found)) continue;
    const digest = await cache.digestAsync(found.file);
    hashes.set(key, digest.hash);
    cache.set(`content of ${key}`, digest.hash);
    if (!isBuiltInSceneFormat(formatOf(key))) continue;
    const { references } = await inspectAsync(found.file, digest, formatOf(key), cache);
    const root = document.rootOf(key)?.folder;
    const newRoot = detectRoot(key, references, finder, root);
    newRoots.set(key, newRoot);
    for (const { reference } of references) {
      dependencies.add(splitQuery(resolveReference(reference, newRoot ?? root ?? key)).file.toLowerCase());
    }
  }

  const roleOf = (key: string): ScannedFile["role"] => {
    if (dependencies.has(key.toLowerCase()) && !included.has(key)) return "other";
    if (isWanted(key)) return "entry";
    return isTextureFormat(formatOf(key)) && !excluded.has(key) ? "loose" : "other";
  };
  const files = [...hashes].map(([key, hash]) => ({ path: key, hash, role: roleOf(key), newRoot: newRoots.get(key) }));
  return { files, outside };
}
