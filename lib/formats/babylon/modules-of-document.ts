import { formatOf } from "../format-kinds.js";
import {
  CAMERA_MODULES,
  CLASS_MODULES,
  FEATURE_MODULES,
  LIGHT_MODULES,
  LIST_MODULES,
  MESH_MODULES,
  SHADER_MODULES,
  type Modules,
} from "../modules/module-table.js";
import { modulesOfFormat } from "../modules/needed-modules.js";
import { findClassNames, shortClassName } from "./class-names.js";
import {
  type BabylonDocument,
  hasActions,
  isCascaded,
  lightsIn,
  nodesIn,
  objectsIn,
  type Parsed,
  visitNested,
} from "./document.js";
import type { FileUse } from "./file-references.js";
import { SHADER_STAGES, shaderNameOf } from "./shader-paths.js";

const SHADERS_BY_CLASS = new Map([
  ["StandardMaterial", ["standard"]],
  ["BackgroundMaterial", ["background"]],
  // The table that these materials share is decoded as an environment is.
  ["PBRMaterial", ["pbr", "environment"]],
  ["PBRMetallicRoughnessMaterial", ["pbr", "environment"]],
  ["PBRSpecularGlossinessMaterial", ["pbr", "environment"]],
]);

/** The names of the code that a .babylon file needs. The runtime and the build both ask this. */
export function modulesOfDocument(document: BabylonDocument): string[] {
  const names = new Set<string>();
  const want = (group: string, modules: Modules, key: unknown) => {
    const isKnown = Object.hasOwn(modules, String(key));
    if (isKnown) names.add(`${group}:${String(key)}`);
    return isKnown;
  };
  const features = Object.keys(FEATURE_MODULES);
  const wantFeatures = (object: Parsed) => features.forEach((key) => object[key] && names.add(`feature:${key}`));

  const classNames = [...findClassNames(document)].map(shortClassName);
  if (document.createDefaultSkybox) classNames.push(document.isPBR === false ? "StandardMaterial" : "PBRMaterial");
  if (usesStandardMaterial(document)) classNames.push("StandardMaterial");
  for (const name of classNames) {
    want("class", CLASS_MODULES, name);
    for (const shaders of SHADERS_BY_CLASS.get(name) ?? []) names.add(`shaders:${shaders}`);
  }
  for (const light of lightsIn(document)) want("light", LIGHT_MODULES, light.type);
  for (const camera of document.cameras) {
    if (!want("camera", CAMERA_MODULES, camera.type)) names.add("camera:UniversalCamera");
    wantFeatures(camera);
  }
  for (const mesh of document.meshes) {
    want("mesh", MESH_MODULES, mesh.type);
    for (const each of [mesh, ...objectsIn(mesh.instances)]) wantFeatures(each);
  }
  for (const material of document.materials) {
    for (const stage of SHADER_STAGES) want("shader", SHADER_MODULES, `${shaderNameOf(material, stage)}.${stage}`);
  }
  visitNested(document, wantFeatures);
  return [...names, ...modulesOfLists(document)];
}

/** The code that decodes a file's textures. A built catalog may store them in other formats, and so leaves this out. */
export function modulesOfTextures(uses: readonly FileUse[]): string[] {
  return uses.flatMap(({ references }) => modulesOfFormat(formatOf(references[0]!)));
}

/** A mesh with no material is drawn with the host's default one. */
function usesStandardMaterial({ materials, meshes }: BabylonDocument): boolean {
  const isBare = (mesh: Parsed) => !mesh.materialId && !!(mesh.positions ?? mesh.geometryId ?? mesh.delayLoadingFile);
  return materials.some(({ customType }) => !customType) || meshes.some(isBare);
}

function modulesOfLists(document: BabylonDocument): string[] {
  const { shadowGenerators, particleSystems } = document;
  const nodes = nodesIn(document);
  const isUsed = (list: string) =>
    list === "actions" ? [document, ...nodes].some(hasActions) : objectsIn(document[list]).length > 0;
  const isBlurred = (shadows: Parsed) =>
    shadows.useBlurExponentialShadowMap || shadows.useBlurCloseExponentialShadowMap;
  return [
    ...Object.keys(LIST_MODULES).flatMap((list) => (isUsed(list) ? `list:${list}` : [])),
    ...(nodes.some((node) => node.physicsImpostor) ? ["list:impostors"] : []),
    ...(shadowGenerators.length > 0 ? ["shaders:shadows", "list:renderTargets"] : []),
    ...(shadowGenerators.some(isCascaded) ? ["list:cascadedShadows"] : []),
    ...(shadowGenerators.some(isBlurred) ? ["shaders:blur"] : []),
    ...(particleSystems.length > 0 ? ["shaders:particles"] : []),
  ];
}
