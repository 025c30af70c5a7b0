import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import type { SceneContent } from "../../../content/lifecycle/scene-content.js";
import type { ContentLoad } from "../../content-load.js";
import type { GltfFile } from "../gltf-file.js";
import type { GltfModule } from "../import-loader.js";

/** The building of one glTF file. */
export interface GltfBuild extends GltfFile {
  readonly loader: GLTFFileLoader;
  readonly load: ContentLoad;
  readonly module: GltfModule;
}

export interface GltfSteps {
  /** The loader has finished. What is put in the container here is freed with it. */
  afterLoader?(container: AssetContainer): void;
  /** Adds what runs. */
  afterAdoption?(content: SceneContent): void;
  /** Comes last, after a failure too. */
  finish?(): void;
}

/**
 * Mends one thing that Babylon's loader starts too soon, leaves in the host or gets wrong outside it. It is called
 * before the loader runs, and gives nothing if the file does not need it.
 */
export type GltfFeature = (build: GltfBuild) => GltfSteps | undefined;
