import { messageOf } from "../../common/errors.js";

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

/**
 * Imports one part of @babylonjs/loaders, or what a glTF extension needs of it. The whole package is several times as
 * large as most files need, so the common extensions are imported one by one.
 *
 * It is one `switch` because only inside a `try` do bundlers not fail an application that lacks this optional peer.
 */
export async function importGltfPartAsync(name: string): Promise<object | MissingPackage> {
  try {
    switch (name) {
      case "loader": {
        const { GLTFFileLoader } = await import("@babylonjs/loaders/glTF/glTFFileLoader.js");
        return GLTFFileLoader ? { GLTFFileLoader } : { cause: "the module is empty" };
      }
      case "version 1":
        return await import("@babylonjs/loaders/glTF/1.0/index.js");
      case "version 2":
        return await import("@babylonjs/loaders/glTF/2.0/glTFLoader.js");
      case "registry":
        return await import("@babylonjs/loaders/glTF/2.0/glTFLoaderExtensionRegistry.js");
      case "lazy extensions":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/dynamic.js");
      case "extras":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/ExtrasAsMetadata.js");
      case "materials":
        return await import("@babylonjs/loaders/glTF/2.0/pbrMaterialLoadingAdapter.js");
      case "animations":
        return await import("@babylonjs/loaders/glTF/2.0/glTFLoaderAnimation.js");
      case "EXT_mesh_gpu_instancing":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/EXT_mesh_gpu_instancing.js");
      case "EXT_meshopt_compression":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/EXT_meshopt_compression.js");
      case "EXT_texture_webp":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/EXT_texture_webp.js");
      case "KHR_draco_mesh_compression":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_draco_mesh_compression.js");
      case "KHR_lights_punctual":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_lights_punctual.js");
      case "KHR_materials_clearcoat":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_clearcoat.js");
      case "KHR_materials_emissive_strength":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_emissive_strength.js");
      case "KHR_materials_ior":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_ior.js");
      case "KHR_materials_sheen":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_sheen.js");
      case "KHR_materials_specular":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_specular.js");
      case "KHR_materials_transmission":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_transmission.js");
      case "KHR_materials_unlit":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_unlit.js");
      case "KHR_materials_volume":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_volume.js");
      case "KHR_mesh_quantization":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_mesh_quantization.js");
      case "KHR_texture_basisu":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_texture_basisu.js");
      case "KHR_texture_transform":
        return await import("@babylonjs/loaders/glTF/2.0/Extensions/KHR_texture_transform.js");
      default:
        return await import("@babylonjs/loaders/glTF/2.0/index.js");
    }
  } catch (cause) {
    if (isMissingPackage(cause)) return { cause };
    throw cause;
  }
}
