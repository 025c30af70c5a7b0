import { isRemote, resolveReference, toDiskPath } from "../../lib/catalog/paths.js";
import type { FileReference } from "../../lib/formats/inspect-scene-file.js";
import type { FileFinder } from "./file-finder.js";

/** Where Babylon Editor 4 keeps the files of its scenes: beside a scene, or beside the scene's folder. */
const EDITOR_FOLDER = "_assets/";

/**
 * The nearest `_assets` folder from which more of a scene's files are found than are found now. A `root` that is
 * remote, or that leads to any of the files, is the author's choice and stays.
 */
export function detectRoot(
  sceneKey: string,
  references: readonly FileReference[],
  finder: FileFinder,
  root?: string,
): string | undefined {
  const countFoundFrom = (from: string) =>
    references
      .map(({ reference }) => resolveReference(reference, from))
      .filter((key) => !isRemote(key) && "spelling" in finder.find(toDiskPath(key))).length;

  const foundNow = countFoundFrom(root ?? sceneKey);
  if (foundNow === references.length || (root && (isRemote(root) || foundNow > 0))) return undefined;
  const folders = sceneKey.split("/").slice(0, -1);
  for (let depth = folders.length; depth >= 0; depth--) {
    const candidate = [...folders.slice(0, depth), EDITOR_FOLDER].join("/");
    if (countFoundFrom(candidate) > foundNow) return candidate;
  }
  return undefined;
}
