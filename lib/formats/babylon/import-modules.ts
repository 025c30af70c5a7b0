import { InstantiationTools } from "@babylonjs/core/Misc/instantiationTools.js";
import { GetClass } from "@babylonjs/core/Misc/typeStore.js";
import { abortable } from "../../common/abort.js";
import { importAsync } from "../../common/import-async.js";
import type { ContentLoad } from "../content-load.js";
import { findClassNames, importHintFor, shortClassName } from "./class-names.js";
import { lightsIn, objectsIn, visitNested, type BabylonDocument, type Parsed } from "./document.js";
import {
  CAMERA_MODULES,
  CLASS_MODULES,
  FEATURE_MODULES,
  LIGHT_MODULES,
  MESH_MODULES,
  SHADER_MODULES,
  type Modules,
} from "./module-table.js";
import { SHADER_STAGES, shaderNameOf } from "./shader-paths.js";

/** Imports the Babylon modules that a file needs. Without them Babylon drops content, mostly in silence. */
export async function importModulesAsync(document: BabylonDocument, load: ContentLoad): Promise<void> {
  const wanted = new Set<() => Promise<unknown>>();
  const want = (modules: Modules, key: unknown) => {
    const module = Object.hasOwn(modules, String(key)) && modules[String(key)];
    if (module) wanted.add(module);
    return !!module;
  };
  const features = Object.keys(FEATURE_MODULES);
  const wantFeatures = (object: Parsed) => features.forEach((key) => object[key] && want(FEATURE_MODULES, key));

  const classNames = findClassNames(document);
  for (const name of classNames) want(CLASS_MODULES, shortClassName(name));
  for (const light of lightsIn(document)) want(LIGHT_MODULES, light.type);
  for (const camera of document.cameras) {
    if (!want(CAMERA_MODULES, camera.type)) want(CAMERA_MODULES, "UniversalCamera");
    wantFeatures(camera);
  }
  for (const mesh of document.meshes) {
    want(MESH_MODULES, mesh.type);
    for (const each of [mesh, ...objectsIn(mesh.instances)]) wantFeatures(each);
  }
  for (const material of document.materials) {
    for (const stage of SHADER_STAGES) want(SHADER_MODULES, `${shaderNameOf(material, stage)}.${stage}`);
  }
  visitNested(document, wantFeatures);
  if (document.createDefaultSkybox && document.isPBR !== false) want(CLASS_MODULES, "PBRMaterial");

  await abortable(Promise.all([...wanted].map(importAsync)), load.signal);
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
