import type { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import { importWithAsync } from "../../common/import-async.js";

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

export async function importGltfLoaderAsync(url: string): Promise<GltfFileLoader> {
  const loader = await importWithAsync(
    importPeerAsync,
    () => import("@babylonjs/core/Animations/animatable.js"),
    () => import("@babylonjs/core/Materials/standardMaterial.js"),
    () => import("@babylonjs/core/Meshes/instancedMesh.js"),
  );
  if (typeof loader === "function") return loader;
  const why = `glTF needs @babylonjs/loaders, which did not load (${messageOf(loader.cause)})`;
  throw new AddressablesError("MISSING_IMPORT", `${url}: ${why}. Run: npm install @babylonjs/loaders`, {
    url,
    ...loader,
  });
}
