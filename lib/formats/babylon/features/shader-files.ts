import { ShaderStore } from "@babylonjs/core/Engines/shaderStore.js";
import { Tools } from "@babylonjs/core/Misc/tools.js";
import { abortable } from "../../../common/abort.js";
import type { ContentLoad } from "../../content-load.js";
import { labelOf, type BabylonDocument, type Parsed } from "../document.js";
import { SHADER_STAGES, shaderNameOf } from "../shader-paths.js";
import type { Feature } from "./feature.js";

const STORE_KEYS = { vertex: ["VertexShader"], fragment: ["FragmentShader", "PixelShader"] };

const DRAWS_NOTHING = {
  vertexSource: "attribute vec3 position; void main() { gl_Position = vec4(position, 1.0); }",
  fragmentSource: "void main() { gl_FragColor = vec4(0.0); discard; }",
};

/** Looks for the shader files of each `ShaderMaterial`. Babylon tells nobody of one that is missing, and waits on. */
export const shaderFiles: Feature = ({ document, load }) => {
  const materials = document.materials.filter(
    // A shader language other than 0 is WGSL, which has a store and a repository of its own.
    ({ customType, options }) => customType === "BABYLON.ShaderMaterial" && !(options as Parsed | null)?.shaderLanguage,
  );
  if (materials.length === 0 || load.isHeadless) return undefined;
  const ids = usedMaterialIds(document);
  const used = materials.filter(({ id, name, uniqueId }) => ids.has(id ?? name) || ids.has(uniqueId));
  // Only once the file's modules are imported, which may put shaders in the store.
  return { beforeMaterials: () => abortable(Promise.all(used.map((each) => checkAsync(each, load))), load.signal) };
};

async function checkAsync(material: Parsed, load: ContentLoad): Promise<void> {
  const findMissing = (url: string) =>
    Tools.LoadFileAsync(url, false).then(
      () => [],
      () => [url],
    );
  const missing = (await Promise.all(urlsOf(material).map(findMissing))).flat();
  if (missing.length === 0) return;
  const remedy = "Serve its shaders there, or put them in Effect.ShadersStore.";
  load.warn(`the material ${labelOf(material)} draws nothing, because ${missing[0]} cannot be read. ${remedy}`);
  material.shaderPath = DRAWS_NOTHING;
}

/** What Babylon will request for a material. */
function urlsOf(material: Parsed): string[] {
  return SHADER_STAGES.flatMap((stage) => {
    const name = shaderNameOf(material, stage);
    if (!name || STORE_KEYS[stage].some((key) => ShaderStore.ShadersStore[name + key])) return [];
    const isUrl = /^[./]|http/.test(name);
    return `${isUrl ? "" : ShaderStore.ShadersRepository}${name}.${stage}.fx`;
  });
}

/** Babylon asks for no shaders of the rest. */
function usedMaterialIds({ meshes, multiMaterials }: BabylonDocument): Set<unknown> {
  const ofMeshes = meshes.flatMap((mesh) => [mesh.materialId, mesh.materialUniqueId]);
  const ofParts = multiMaterials.flatMap((each) => [each.materials, each.materialsUniqueIds].flat());
  return new Set([...ofMeshes, ...ofParts].filter(Boolean));
}
