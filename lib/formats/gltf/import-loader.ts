import type { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import { importWithAsync } from "../import-with.js";
import type { JsonObject } from "../../common/json.js";
import { CAMERA_MODULES, LIGHT_MODULES } from "../babylon/module-table.js";
import { usesExtension } from "./gltf-file.js";

export type GltfFileLoader = typeof GLTFFileLoader;

/** Inside a `try`, bundlers do not fail an application that has not installed this optional peer. */
async function importPeerAsync(): Promise<GltfFileLoader | { cause: unknown }> {
  try {
    const { GLTFFileLoader } = await import("@babylonjs/loaders/glTF/index.js");
    return GLTFFileLoader ?? { cause: "the module is empty" };
  } catch (cause) {
    return { cause };
  }
}

/** The loader makes its lights and cameras without registering their classes, which cloning one needs. */
function modulesForCopies(json: JsonObject) {
  const wanted = [
    json.cameras ? [CAMERA_MODULES.UniversalCamera] : [],
    usesExtension(json, "KHR_lights_punctual") ? [LIGHT_MODULES[0], LIGHT_MODULES[1], LIGHT_MODULES[2]] : [],
    usesExtension(json, "EXT_lights_ies") ? [LIGHT_MODULES[2]] : [],
    usesExtension(json, "EXT_lights_area") ? [LIGHT_MODULES[4]] : [],
  ];
  return wanted.flat().filter((module) => !!module);
}

export async function importGltfLoaderAsync(url: string, json: JsonObject): Promise<GltfFileLoader> {
  const loader = await importWithAsync(
    importPeerAsync,
    () => import("@babylonjs/core/Animations/animatable.js"),
    () => import("@babylonjs/core/Materials/standardMaterial.js"),
    () => import("@babylonjs/core/Meshes/instancedMesh.js"),
    // Without this, materials silently get no diffuse light from some environments.
    () => import("@babylonjs/core/Materials/Textures/baseTexture.polynomial.js"),
    ...modulesForCopies(json),
  );
  if (typeof loader === "function") return loader;
  const why = `glTF needs @babylonjs/loaders, which did not load (${messageOf(loader.cause)})`;
  throw new AddressablesError("MISSING_IMPORT", `${url}: ${why}. Run: npm install @babylonjs/loaders`, {
    url,
    ...loader,
  });
}
