// A factory given to `RegisterMaterialPlugin` runs as each material is made, so also in isolation. A texture that it
// makes may be that material's alone, or one for all materials. Only its next call shows which.
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Material } from "@babylonjs/core/Materials/material.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { pluginsOf } from "../babylon/materials.js";
import { HostState } from "./host-state.js";

/** What is known of one field of one kind of plugin. */
interface PluginField {
  texturesMade: number;
  /** A material got a texture that was not made for it. */
  isShared: boolean;
  /** The first texture, if its material ended while it could still have been for all. */
  unclaimed?: BaseTexture;
}

interface MadeTexture {
  readonly texture: BaseTexture;
  readonly material: Material;
  readonly field: PluginField | undefined;
}

class PluginFields {
  readonly byName = new Map<string, PluginField>();
}

const isForEachMaterial = (field: PluginField) => field.texturesMade > 1 && !field.isShared;

/**
 * Watches the factories until the returned function is called, which must be outside isolation. That gives the textures
 * that belong to the host: all that the factories made, but for those known to be one material's.
 */
export function watchPluginFactories(host: Scene): () => BaseTexture[] {
  const onCreated = Material.OnEventObservable;
  if (!onCreated.hasObservers()) return () => [];
  const made: MadeTexture[] = [];
  // A factory can make a material itself.
  const counts: number[] = [];
  const observers = [
    onCreated.add(() => counts.push(host.textures.length), undefined, true),
    onCreated.add((material) => made.push(...noteTextures(host, material, host.textures.slice(counts.pop())))),
  ];
  return () => {
    for (const observer of observers) observer.remove();
    return made.filter(settleOnHost).map(({ texture }) => texture);
  };
}

function noteTextures(host: Scene, material: Material, textures: BaseTexture[]): MadeTexture[] {
  const fields = HostState.of(host).part(PluginFields).byName;
  const fieldOf = new Map<BaseTexture, PluginField>();
  for (const plugin of pluginsOf(material)) {
    for (const [key, texture] of Object.entries(plugin) as [string, BaseTexture | undefined][]) {
      if (!texture?.getInternalTexture) continue;
      const name = `${plugin.name} ${key}`;
      const field = fields.get(name) ?? { texturesMade: 0, isShared: false };
      fields.set(name, field);
      if (textures.includes(texture)) field.texturesMade++;
      else field.isShared = true;
      fieldOf.set(texture, field);
    }
  }
  return textures.map((texture) => ({ texture, material, field: fieldOf.get(texture) }));
}

/** Whether the host gets a texture. If that is only for want of knowing, it is freed once it proves to be unshared. */
function settleOnHost({ texture, material, field }: MadeTexture): boolean {
  if (!field || field.isShared) return true;
  if (isForEachMaterial(field)) {
    field.unclaimed?.dispose();
    field.unclaimed = undefined;
    return false;
  }
  endIfUnshared(texture, field, material);
  return true;
}

function endIfUnshared(texture: BaseTexture, field: PluginField, material: Material): void {
  material.onDisposeObservable.addOnce(() => {
    if (isForEachMaterial(field)) texture.dispose();
    else field.unclaimed = texture;
  });
  // A factory that replaces a texture which the application has disposed does not make one for each material.
  texture.onDisposeObservable.addOnce(() => void (field.texturesMade === 1 && field.texturesMade--));
}
