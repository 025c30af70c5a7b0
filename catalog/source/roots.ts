// Games on version 0.1.0 refuse an entry with a root, and look for a scene's files beside the scene. So a build moves
// the root to the scene's record, and lists each of the files a second time, under the alias that those games ask for.
import { quote } from "../../lib/catalog/names.js";
import { fileKeyOf, isRemote } from "../../lib/catalog/paths.js";
import { isBuiltInSceneFormat } from "../../lib/formats/custom-formats.js";
import type { Diagnostic } from "../diagnostic.js";
import type { CatalogDocument } from "./catalog-document.js";
import type { ContentFile } from "./content-file.js";

/** The roots that a build moves to records, by the scene's key: those of scenes whose files it finds and stores. */
export function recordedRoots(document: CatalogDocument): Map<string, string> {
  const roots = new Map<string, string>();
  for (const { path, format } of document.uses) {
    const root = document.rootOf(path)?.folder;
    if (root && !isRemote(root) && !isRemote(path) && isBuiltInSceneFormat(format)) roots.set(fileKeyOf(path), root);
  }
  return roots;
}

/** Where a root would keep those games from reading the built catalog, or would give them a wrong file. */
export function checkRoots(document: CatalogDocument, files: ReadonlyMap<string, ContentFile>): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const recorded = recordedRoots(document);
  for (const key of new Set(document.uses.map((use) => fileKeyOf(use.path)))) {
    const root = document.rootOf(key);
    if (!root || recorded.has(key)) continue;
    diagnostics.push({
      ...document.placeOf(root.at),
      severity: "warning",
      message: `A build cannot store the files of ${quote(key)} through this root, so games on version 0.1.0 of the library will refuse the built catalog.`,
      suggestion: "If such games are in use, give a root only to a local .babylon or glTF file, and make it local too.",
    });
  }

  const fileAt = new Map(files);
  for (const scene of files.values()) {
    for (const [alias, key] of scene.aliases) {
      const wanted = files.get(key);
      if (!wanted) continue;
      const other = fileAt.get(alias) ?? wanted;
      fileAt.set(alias, other);
      if (other.hash === wanted.hash) continue;
      diagnostics.push({
        ...document.placeOf(document.rootOf(scene.key)!.at),
        severity: "error",
        message: `Games on version 0.1.0 of the library would look for ${quote(key)} of ${quote(scene.key)} at ${quote(alias)}, and get ${quote(other.key)}.`,
        suggestion: "Move the scene file to a folder of its own, or rename one of the two files.",
      });
    }
  }
  return diagnostics;
}
