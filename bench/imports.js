// What an application must import for one scene, and no more. Each item is a line of its main script.
import { readFileSync } from "node:fs";
import path from "node:path";

const core = (name) => `import "@babylonjs/core/${name}.js";`;
const STAGE = JSON.stringify(path.join(import.meta.dirname, "apps/stage.js"));

export const isGltf = (file) => /\.(glb|gltf)$/i.test(file);

function readJson(file) {
  const bytes = readFileSync(file);
  const text = /\.glb$/i.test(file) ? bytes.subarray(20, 20 + bytes.readUInt32LE(12)) : bytes;
  return JSON.parse(new TextDecoder().decode(text));
}

/** What no loader imports by itself. Both sides get these. */
export function sharedImports(file) {
  if (isGltf(file)) return [];
  const { materials = [], physicsEnabled } = readJson(file);
  const physics = `import { CannonJSPlugin } from "@babylonjs/core/Physics/v1/Plugins/cannonJSPlugin.js";
    import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
    import "@babylonjs/core/Physics/v1/physicsEngineComponent.js";
    import "@babylonjs/core/Physics/v1/physicsImpostor.js";
    import * as CANNON from "cannon-es";
    import { host } from ${STAGE};
    window.CANNON = CANNON;
    host.enablePhysics(null, new CannonJSPlugin());`;
  return [
    materials.some(({ customType }) => customType === "BABYLON.SkyMaterial") &&
      'import "@babylonjs/materials/sky/skyMaterial.js";',
    physicsEnabled && physics,
  ].filter(Boolean);
}

function gltfImports(file) {
  const { extensionsUsed = [], animations } = readJson(file);
  const meshopt = `import { MeshoptCompression } from "@babylonjs/core/Meshes/Compression/meshoptCompression.js";
    MeshoptCompression.Configuration = { decoder: { url: "/decoders/meshopt_decoder.js" } };`;
  return [
    'import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";',
    core("Materials/PBR/pbrMaterial"),
    core("Meshes/instancedMesh"),
    animations && core("Animations/animatable"),
    ...extensionsUsed.map((name) => `import "@babylonjs/loaders/glTF/2.0/Extensions/${name}.js";`),
    extensionsUsed.includes("EXT_meshopt_compression") && meshopt,
  ];
}

function babylonImports(file) {
  const scene = readJson(file);
  // Otherwise Babylon's loader drops a file's shadows, and would be timed on less work.
  const shadows = `import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
    import { RegisterShadowGeneratorSceneComponent } from "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";
    RegisterShadowGeneratorSceneComponent(ShadowGenerator);`;
  const text = JSON.stringify([scene.materials, scene.meshes?.map(({ type }) => type)]);
  return [
    ...["Loading/Plugins/babylonFileLoader", "Meshes/transformNode", "Meshes/instancedMesh"].map(core),
    ...["Animations/animatable", "Animations/animation", "Materials/fresnelParameters"].map(core),
    text.includes("PBRMetallicRoughnessMaterial") && core("Materials/PBR/pbrMetallicRoughnessMaterial"),
    text.includes("colorCurves") && core("Materials/colorCurves"),
    text.includes("imageProcessingConfiguration") && core("Materials/imageProcessingConfiguration"),
    text.includes("BABYLON.ShaderMaterial") && core("Materials/shaderMaterial"),
    text.includes("GroundMesh") && core("Meshes/groundMesh"),
    text.includes("LinesMesh") && core("Meshes/linesMesh"),
    scene.createDefaultSkybox && core("Helpers/sceneHelpers"),
    scene.environmentTexture && core("Materials/Textures/baseTexture.polynomial"),
    scene.particleSystems?.length && core("Particles/particleSystemComponent"),
    scene.particleSystems?.length && core("Particles/particleSystem"),
    scene.shadowGenerators?.length && shadows,
  ];
}

/** The imports of a lean application that gives this file to Babylon's own loader. */
export function stockImports(file) {
  return [...(isGltf(file) ? gltfImports(file) : babylonImports(file)).filter(Boolean), ...sharedImports(file)];
}
