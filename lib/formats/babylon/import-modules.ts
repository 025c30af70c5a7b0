import { InstantiationTools } from "@babylonjs/core/Misc/instantiationTools.js";
import { GetClass } from "@babylonjs/core/Misc/typeStore.js";
import { abortable } from "../../common/abort.js";
import type { ContentLoad } from "../content-load.js";
import { importNamedAsync } from "../modules/prefetch-modules.js";
import { findClassNames, importHintFor, shortClassName } from "./class-names.js";
import type { BabylonDocument, Parsed } from "./document.js";
import { modulesOfDocument } from "./modules-of-document.js";

/** Imports the Babylon modules that a file needs. Without them Babylon drops content, mostly in silence. */
export async function importModulesAsync(document: BabylonDocument, load: ContentLoad): Promise<void> {
  const classNames = findClassNames(document);
  await abortable(importNamedAsync(modulesOfDocument(document), load.host), load.signal);
  // Babylon writes kinds of post-process that no import lets it read. Each is left out, with a warning.
  const missing = [...classNames].filter((name) => !isRegistered(name) && !/^BABYLON\.\w*PostProcess$/.test(name));
  if (missing.length > 0) throw missingImport(missing, load);
}

export function isRegistered(customType: string): boolean {
  if (GetClass(customType) || InstantiationTools.RegisteredExternalClasses[customType]) return true;
  // Babylon's last resort, for pages that load it from script tags.
  const global = customType
    .split(".")
    .reduce<unknown>((scope, name) => (scope as Parsed | undefined)?.[name], globalThis);
  return typeof (global as Parsed | undefined)?.Parse === "function";
}

export function missingImport(customTypes: readonly string[], load: ContentLoad): Error {
  const needs = customTypes.map((name) => `${shortClassName(name)} (${importHintFor(name)})`).join(", ");
  return load.error(`it uses a class that the application has not imported: ${needs}.`, undefined, "MISSING_IMPORT");
}
