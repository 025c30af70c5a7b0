import type { Material } from "@babylonjs/core/Materials/material.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { meshesNamed } from "../link-nodes.js";
import type { Feature } from "./feature.js";

interface Water extends Material {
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
        for (const mesh of meshesNamed(ids, build)) material.addToRenderList(mesh);
      }),
  };
};
