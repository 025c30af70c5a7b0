import { visitNested, type BabylonDocument } from "./document.js";

const CORE_CLASSES = new RegExp(
  "^BABYLON\\.(" +
    [
      "(Standard|PBR|PBRMetallicRoughness|PBRSpecularGlossiness|OpenPBR|Background|Shader|Node|GaussianSplatting)Material",
      "(|Cube|HDRCube|EXRCube|ColorGrading|Video|Procedural|NoiseProcedural)Texture",
      "(Glow|Highlight|SelectionOutline)Layer",
      "\\w*PostProcess",
      "\\w+Block",
    ].join("|") +
    ")$",
);

/** The folders of @babylonjs/materials, by class. */
const MATERIAL_LIBRARY =
  /^(Cell|Custom|Fire|Fur|Gradient|Grid|Lava|Mix|Normal|ShadowOnly|Simple|Sky|Terrain|TriPlanar|Water)Material$/;

export const isCoreClass = (customType: string): boolean => CORE_CLASSES.test(customType);

export const shortClassName = (customType: string): string => customType.replace(/^BABYLON\./, "");

/** Every `customType` that the loader will instantiate. */
export function findClassNames(document: BabylonDocument): Set<string> {
  const names = new Set<string>();
  visitNested(document, ({ customType }) => typeof customType === "string" && customType && names.add(customType));
  return names;
}

/** What an application does to register a class. */
export function importHintFor(customType: string): string {
  const className = shortClassName(customType);
  const material = MATERIAL_LIBRARY.exec(className)?.[1];
  if (material) {
    const folder = material[0]!.toLowerCase() + material.slice(1);
    return `import "@babylonjs/materials/${folder}/${folder}Material.js"`;
  }
  if (className === "PBRCustomMaterial") return 'import "@babylonjs/materials/custom/pbrCustomMaterial.js"';
  if (className.endsWith("ProceduralTexture")) return 'import "@babylonjs/procedural-textures"';
  return `import the module that calls RegisterClass(${JSON.stringify(customType)}, ...)`;
}
