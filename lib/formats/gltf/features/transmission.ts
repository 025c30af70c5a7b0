import { holdTransmission, showThroughGlass } from "../../../content/host/transmission.js";
import { usesExtension } from "../gltf-file.js";
import type { GltfFeature } from "./feature.js";

const EXTENSIONS = ["KHR_materials_transmission", "KHR_materials_diffuse_transmission"];

export const transmission: GltfFeature = ({ json, load: { host } }) => {
  if (!EXTENSIONS.some((name) => usesExtension(json, name))) return undefined;
  return {
    afterLoader: ({ materials }) => showThroughGlass(host, materials),
    finish: holdTransmission(host),
  };
};
