import type { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import type { ContentLoad } from "../content-load.js";
import type { GltfFile } from "./gltf-file.js";

/** Gives a loader its decoders. So far they are the ones that Babylon is configured with. */
export type GiveDecoders = (loader: GLTFFileLoader) => void;

export const prepareDecodersAsync: (gltf: GltfFile, load: ContentLoad) => Promise<GiveDecoders> = () =>
  Promise.resolve(() => {});
