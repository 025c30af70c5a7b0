import { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { GLTF2, GLTFFileLoader } from "@babylonjs/loaders/glTF/index.js";
import { abortable } from "../../common/abort.js";
import { messageOf } from "../../common/errors.js";
import { importAsync } from "../../common/import-async.js";
import type { JsonObject } from "../../common/json.js";
import { registerGltf1Lazily } from "../../content/babylon/gltf-1.js";
import type { ContentLoad } from "../content-load.js";
import { importGltfPartAsync, type MissingPackage } from "../modules/gltf-modules.js";
import { modulesOfFormat } from "../modules/needed-modules.js";
import { importNamedAsync } from "../modules/prefetch-modules.js";
import { type ExtensionRegistry, registerExtensionsLazily } from "./lazy-extensions.js";
import { modulesOfGltf } from "./modules-of-gltf.js";

/** What we use of @babylonjs/loaders. */
export interface GltfModule {
  readonly GLTFFileLoader: typeof GLTFFileLoader;
  /** Present for a file that uses KHR_interactivity, if Babylon is new enough. */
  readonly GetKHRInteractivityImportResults?: typeof GLTF2.GetKHRInteractivityImportResults;
}

/** Imports all that a file needs. Rejects with `DOWNLOAD_FAILED` if the code is installed and does not arrive. */
export async function importGltfLoaderAsync(json: JsonObject, load: ContentLoad): Promise<GltfModule> {
  const names = [...modulesOfFormat("gltf"), ...modulesOfGltf(json)];
  const modules = (await abortable(importNamedAsync(names, load.host), load.signal)) as object[];
  const missing = modules.find((module): module is MissingPackage => "cause" in module);
  if (missing) {
    const problem = `glTF needs @babylonjs/loaders, which did not load (${messageOf(missing.cause)})`;
    // Without a version, npm takes the newest, and refuses it beside Babylon 8.
    const command = `npm install @babylonjs/loaders@${parseInt(AbstractEngine.Version)}`;
    throw load.error(`${problem}. Run: ${command}`, missing.cause, "MISSING_IMPORT");
  }
  const module = Object.assign({}, ...modules) as GltfModule & ExtensionRegistry;
  registerExtensionsLazily(module);
  registerGltf1Lazily(module.GLTFFileLoader, () => importAsync(() => importGltfPartAsync("version 1")));
  return module;
}
