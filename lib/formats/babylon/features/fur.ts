import { withOverride } from "../../../common/override.js";
import type { BabylonDocument, Parsed } from "../document.js";
import type { Feature } from "./feature.js";

/** A `FurMaterial` makes its shells as postponed work. This gives the content their materials. */
export const fur: Feature = (build) => {
  const { document, host, load } = build;
  const furs = document.materials.filter(({ customType }) => customType === "BABYLON.FurMaterial");
  if (furs.length === 0) return undefined;
  for (const parsed of furs) forgetShellMaterials(parsed, document);
  // The shells' texture is painted on a canvas.
  if (load.isHeadless) for (const parsed of furs) parsed.sourceMeshName = undefined;
  return {
    afterNodes: () =>
      build.eachAsync("material", furs.slice(0, 1), () => {
        const used = new Set(host.meshes.flatMap(({ material }) => material ?? []));
        const unlisted = [...used].filter(
          (material) => material.getClassName() === "FurMaterial" && !host.materials.includes(material),
        );
        // Babylon pops each from the list and leaves it its place, so that disposing it would remove another material.
        for (const material of unlisted) {
          withOverride(host, { materials: [...host.materials, material] }, () => host.removeMaterial(material));
          host.addMaterial(material);
        }
      }),
  };
};

/** `SceneSerializer` saves the shells and never their materials, which is no fault of the file. */
function forgetShellMaterials({ name, quality }: Parsed, { meshes, materials }: BabylonDocument): void {
  for (const mesh of meshes) {
    const id = mesh.materialId;
    const isShell =
      typeof id === "string" && id.startsWith(`${name}`) && Number(id.slice(name?.length)) < Number(quality);
    if (isShell && !materials.some((material) => material.id === id))
      mesh.materialId = mesh.materialUniqueId = undefined;
  }
}
