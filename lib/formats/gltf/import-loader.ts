import type { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { messageOf } from "../../common/errors.js";
import type { ContentLoad } from "../content-load.js";

export type GltfFileLoader = typeof GLTFFileLoader;

/** Imports the optional peer. Inside a `try`, bundlers do not fail an application that has not installed it. */
export async function importGltfLoaderAsync(load: ContentLoad): Promise<GltfFileLoader> {
  try {
    const [{ GLTFFileLoader }] = await Promise.all([
      import("@babylonjs/loaders/glTF/glTFFileLoader.js"),
      import("@babylonjs/loaders/glTF/2.0/index.js"),
      import("@babylonjs/core/Animations/animatable.js"),
      import("@babylonjs/core/Materials/standardMaterial.js"),
      import("@babylonjs/core/Meshes/instancedMesh.js"),
    ]);
    if (GLTFFileLoader) return GLTFFileLoader;
    throw new Error("the module is empty");
  } catch (cause) {
    const message = `glTF files need @babylonjs/loaders, which did not load (${messageOf(cause)}). Run: npm install @babylonjs/loaders`;
    throw load.error(message, cause, "MISSING_IMPORT");
  }
}
