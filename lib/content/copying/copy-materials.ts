// Instances share their materials, apart from those that an animation or an action changes.
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";
import type { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { override } from "../../common/override.js";
import { changedPropertiesOf } from "./changed-properties.js";
import type { Copies } from "./copies.js";
import { copyMetadata, copyPlainValues } from "./copy-values.js";

export function copyAnimatedMaterials(container: AssetContainer, copies: Copies): void {
  const animated = changedPropertiesOf(container);
  const textures = container.textures.filter((texture) => animated.has(texture));
  for (const texture of textures) copyTexture(texture, copies);
  for (const material of container.materials) {
    if (animated.has(material) || textures.some((texture) => material.hasTexture(texture)))
      copyMaterial(material, copies);
  }
  for (const multi of container.multiMaterials) {
    if (multi.subMaterials.some((part) => copies.has(part))) copyMultiMaterial(multi, copies);
  }
}

/** The copy shares the image on the GPU. */
function copyTexture(source: BaseTexture, copies: Copies): void {
  const copy = source.clone();
  if (copy) copies.add(source, copy).name = source.name;
}

const isPlugin = (value: unknown): value is MaterialPluginBase => "registerForExtraEvents" in Object(value);

function copyMaterial(source: Material, copies: Copies): void {
  // Babylon would clone the material's textures, and load its plugins' textures anew by their names.
  const restores = [...new Set(source.getActiveTextures())].map((texture) =>
    override(texture, { clone: () => copies.of(texture), serialize: () => null }),
  );
  try {
    const copy = copies.add(source, source.clone(source.name)!);
    for (const [key, value] of Object.entries(source)) {
      if (isPlugin(value)) value.copyTo(Reflect.get(copy, key) as MaterialPluginBase);
    }
    copyPlainValues(source, copy);
    copyMetadata(source, copy);
  } finally {
    for (const restore of restores) restore();
  }
}

function copyMultiMaterial(source: MultiMaterial, copies: Copies): void {
  const copy = copies.add(source, source.clone(source.name));
  copy.id = source.id;
  copy.subMaterials = source.subMaterials.map((part) => copies.of(part));
}
