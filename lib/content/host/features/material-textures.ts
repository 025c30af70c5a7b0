import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { textureSlotsOf } from "../../kinds/textures.js";
import type { Owner } from "../../ownership/owner.js";
import { endsWith } from "./ends-with.js";
import { isDisposedWith } from "./held-objects.js";

/**
 * A material with a disposed texture is never ready, so its meshes would vanish. This takes the textures of leaving
 * scenes out of the materials that stay, and tells which those were.
 */
export function dropLeavingTextures(host: Scene, leaving: readonly Owner[]): [Material, BaseTexture][] {
  const dropped: [Material, BaseTexture][] = [];
  for (const material of host.materials.filter((each) => !endsWith(leaving, each))) {
    for (const texture of new Set(material.getActiveTextures())) {
      if (!isDisposedWith(leaving, texture)) continue;
      for (const name of textureSlotsOf(material)) {
        if (Reflect.get(material, name) === texture) Reflect.set(material, name, null);
      }
      dropped.push([material, texture]);
    }
  }
  return dropped;
}
