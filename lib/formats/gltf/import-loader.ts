import type { GLTF2, GLTFFileLoader } from "@babylonjs/loaders/glTF/index.js";
import { messageOf } from "../../common/errors.js";
import { importAsync, importWithAsync } from "../../common/import-async.js";
import type { JsonObject } from "../../common/json.js";
import { CAMERA_MODULES, LIGHT_MODULES } from "../babylon/module-table.js";
import { usesExtension } from "./gltf-file.js";

/** What we use of @babylonjs/loaders. */
export interface GltfModule {
  readonly GLTFFileLoader: typeof GLTFFileLoader;
  readonly GetKHRInteractivityImportResults: typeof GLTF2.GetKHRInteractivityImportResults;
}

/** The application has not installed @babylonjs/loaders. */
export interface MissingPackage {
  readonly cause: unknown;
}

/**
 * Node and webpack give a missing package a code, and browsers and Vite quote its name. A chunk that fails to download
 * has neither: its error names a URL.
 */
function isMissingPackage(error: unknown): boolean {
  const { code } = Object(error) as { code?: unknown };
  return String(code).endsWith("MODULE_NOT_FOUND") || /["'\u201c]@babylonjs\/loaders/.test(messageOf(error));
}

/** Inside a `try`, bundlers do not fail an application that has not installed this optional peer. */
async function importPeerAsync(): Promise<GltfModule | MissingPackage> {
  try {
    const { GLTFFileLoader, GLTF2 } = await import("@babylonjs/loaders/glTF/index.js");
    if (!GLTFFileLoader) return { cause: "the module is empty" };
    return { GLTFFileLoader, GetKHRInteractivityImportResults: GLTF2.GetKHRInteractivityImportResults };
  } catch (cause) {
    if (isMissingPackage(cause)) return { cause };
    throw cause;
  }
}

/** Rejects with `DOWNLOAD_FAILED` if the code is installed and does not arrive. */
export function importGltfLoaderAsync(): Promise<GltfModule | MissingPackage> {
  return importWithAsync(
    importPeerAsync,
    () => import("@babylonjs/core/Animations/animatable.js"),
    () => import("@babylonjs/core/Materials/standardMaterial.js"),
    () => import("@babylonjs/core/Meshes/instancedMesh.js"),
    // Without this, materials silently get no diffuse light from some environments.
    () => import("@babylonjs/core/Materials/Textures/baseTexture.polynomial.js"),
  );
}

/** The loader does not register the classes of its lights and cameras, which cloning needs, nor import picking. */
export async function importModulesForFileAsync(json: JsonObject): Promise<void> {
  const wanted = [
    json.cameras ? [CAMERA_MODULES.UniversalCamera] : [],
    usesExtension(json, "KHR_lights_punctual") ? [LIGHT_MODULES[0], LIGHT_MODULES[1], LIGHT_MODULES[2]] : [],
    usesExtension(json, "EXT_lights_ies") ? [LIGHT_MODULES[2]] : [],
    usesExtension(json, "EXT_lights_area") ? [LIGHT_MODULES[4]] : [],
    usesExtension(json, "KHR_interactivity") ? [() => import("@babylonjs/core/Culling/ray.js")] : [],
  ];
  await Promise.all(wanted.flat().flatMap((module) => (module ? importAsync(module) : [])));
}
