import type { JsonObject } from "../../common/json.js";
import { objectsIn } from "../babylon/document.js";

/** The loader does not register the classes of its lights and cameras, which cloning needs, nor import picking. */
const CORE_BY_EXTENSION = new Map([
  ["KHR_lights_punctual", ["light:0", "light:1", "light:2"]],
  ["EXT_lights_ies", ["light:2"]],
  ["EXT_lights_area", ["light:4"]],
  ["KHR_materials_transmission", ["list:renderTargets"]],
  ["KHR_interactivity", ["core:picking"]],
]);

/** The names of the code that this glTF file needs, besides what every one does. */
export function modulesOfGltf(json: JsonObject): string[] {
  const used: unknown[] = Array.isArray(json.extensionsUsed) ? json.extensionsUsed : [];
  return [
    ...(json.cameras ? ["camera:UniversalCamera"] : []),
    ...(objectsIn(json.animations).length > 0 ? ["gltf:animations", "core:animationGroups"] : []),
    ...used.map(String).flatMap((name) => [`gltf:${name}`, ...(CORE_BY_EXTENSION.get(name) ?? [])]),
  ];
}
