import type { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";
import type { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { isTexture, texturesHeldBy } from "../babylon/host-lists.js";
import { pluginsOf } from "../babylon/materials.js";
import { addedToHost } from "./kind.js";
import { texturesInSlotsOf } from "./textures.js";

const definesItself = (thing: object, method: string) => Object.hasOwn(Object.getPrototypeOf(thing) as object, method);

/** Babylon's standard and PBR materials, and no subclass of them. These list all of their textures. */
export function isPlainMaterial(material: Material): boolean {
  return /^(Standard|PBR\w*)Material$/.test(material.getClassName()) && definesItself(material, "getClassName");
}

/** A material does not list those of a plugin that is switched off, and a game's own plugin may list none. */
function texturesOfPlugin(plugin: MaterialPluginBase): BaseTexture[] {
  const textures = definesItself(plugin, "getActiveTextures") ? [] : texturesHeldBy([plugin]);
  plugin.getActiveTextures(textures);
  return textures;
}

export const isTextureOrMaterial = (value: unknown): boolean => isTexture(value) || "getBindedMeshes" in Object(value);

export const MATERIALS = addedToHost<Material>("materials", {
  is: (thing) => "getBindedMeshes" in thing && !("subMaterials" in thing),
  mayBeOfLoad: true,
  uses: (material) => [
    ...material.getActiveTextures(),
    ...(isPlainMaterial(material) ? [] : texturesInSlotsOf(material)),
    material.shadowDepthWrapper?.baseMaterial,
    ...pluginsOf(material).flatMap(texturesOfPlugin),
    (material as Partial<Pick<StandardMaterial, "imageProcessingConfiguration">>).imageProcessingConfiguration
      ?.colorGradingTexture,
  ],
  holds(material) {
    if (!isPlainMaterial(material)) return undefined;
    const host = material.getScene();
    const scatters = (material as Partial<Pick<PBRMaterial, "subSurface">>).subSurface?.isScatteringEnabled;
    return scatters ? [host.prePassRenderer, host.subSurfaceConfiguration] : [];
  },
});

export const MULTI_MATERIALS = addedToHost<MultiMaterial>("multiMaterials", {
  is: (thing) => "subMaterials" in thing,
  uses: (material) => material.subMaterials,
  holds: () => [],
});
