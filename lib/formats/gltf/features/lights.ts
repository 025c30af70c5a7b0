import type { Light } from "@babylonjs/core/Lights/light.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { dropLight } from "../../../content/babylon-internals.js";
import type { ContentLoad } from "../../content-load.js";
import type { GltfFeature } from "./feature.js";

/** A shader has a uniform block for each light, and these for the scene, the mesh and the material. */
const OTHER_UNIFORM_BLOCKS = 3;

const takesLights = (material: Material): material is Material & { maxSimultaneousLights: number } =>
  "maxSimultaneousLights" in material;

/** Babylon's loader lets all materials in the host take all lights in the host. Here the file's are in neither. */
export const lights: GltfFeature = ({ loader, load }) => {
  // The first mesh is the root, which the loader keeps disabled until it has built all.
  loader.onMeshLoadedObservable.addOnce((root) => {
    const observer = root.onEnabledStateChangedObservable.add((isEnabled) => {
      if (!isEnabled) return;
      observer.remove();
      keepLightsOffHost(root);
      keepLightLimitsOf(load.host);
    });
  });
  return { afterLoader: (container) => letMaterialsTakeAllLights(container, load) };
};

/** Enabling a light gives it to every mesh of the host. */
function keepLightsOffHost(root: AbstractMesh): void {
  const own = root.getDescendants(false, (node): node is Light => "canAffectMesh" in node);
  for (const light of own) for (const mesh of root.getScene().meshes) dropLight(mesh, light);
}

/** The loader raises them straight after it has enabled the root. */
function keepLightLimitsOf(host: Scene): void {
  const limits = host.materials
    .filter(takesLights)
    .map((material) => [material, material.maxSimultaneousLights] as const);
  queueMicrotask(() => {
    for (const [material, limit] of limits)
      if (material.maxSimultaneousLights !== limit) material.maxSimultaneousLights = limit;
  });
}

function letMaterialsTakeAllLights(container: AssetContainer, load: ContentLoad): void {
  const most = mostLightsIn(load.host);
  const own = container.lights.length;
  if (own > most)
    load.warnOfMissing(`it has ${own} lights, and this device can light a mesh with only ${most} of them.`);
  const count = Math.min(own + load.stayingLights.length, most);
  for (const material of container.materials.filter(takesLights)) {
    material.maxSimultaneousLights = Math.max(material.maxSimultaneousLights, count);
  }
}

/** With more, a shader does not compile. Under WebGPU Babylon keeps to the limit by itself. */
function mostLightsIn(host: Scene): number {
  const engine = host.getEngine();
  const gl = engine.supportsUniformBuffers && !engine.isWebGPU && engine.getRenderingCanvas()?.getContext("webgl2");
  // A lost context answers null.
  const blocks = gl && (gl.getParameter(gl.MAX_VERTEX_UNIFORM_BLOCKS) as number | null);
  return blocks ? blocks - OTHER_UNIFORM_BLOCKS : Infinity;
}
