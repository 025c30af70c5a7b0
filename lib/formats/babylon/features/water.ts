import type { Material } from "@babylonjs/core/Materials/material.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { removeAll } from "../../../content/host-lists.js";
import type { ScenePart } from "../../../content/scene-part.js";
import { meshesNamed } from "../link-nodes.js";
import type { Feature } from "./feature.js";

interface Water extends Material {
  readonly reflectionTexture: RenderTargetTexture | null;
  readonly refractionTexture: RenderTargetTexture | null;
  addToRenderList(mesh: AbstractMesh): void;
}

/** Tells each `WaterMaterial` what it reflects. By itself it would search the whole host, when it is first compiled. */
export const water: Feature = (build) => {
  const lists = build.document.materials
    .filter(({ customType, renderList }) => customType === "BABYLON.WaterMaterial" && Array.isArray(renderList))
    .map((parsed) => ({ name: parsed.name, parsed, ids: (parsed.renderList as unknown[]).splice(0) }));
  if (lists.length === 0) return undefined;
  return {
    afterNodes: () =>
      build.eachAsync("material", lists, ({ parsed, ids }) => {
        const material = build.materials.get(parsed) as Water;
        for (const mesh of meshesNamed(ids, build)) {
          material.addToRenderList(mesh);
          build.content.addPart(reflectedPart(material, mesh));
        }
      }),
  };
};

function stopReflecting({ reflectionTexture, refractionTexture }: Water, mesh: AbstractMesh): void {
  for (const target of [reflectionTexture, refractionTexture]) removeAll(target?.renderList ?? [], new Set([mesh]));
}

/** Instances of a prefab share its material, which shows their meshes in place of the prefab's own. */
function reflectedPart(material: Water, original: AbstractMesh): ScenePart {
  return {
    subject: original,
    start() {},
    copyFor: (copy) => ({
      subject: copy,
      start() {
        if (!original.getScene().meshes.includes(original)) stopReflecting(material, original);
        material.addToRenderList(copy as AbstractMesh);
      },
      stop: () => stopReflecting(material, copy as AbstractMesh),
    }),
  };
}
