// glTF knows no limit of lights for a material, and Babylon's own loader lets each take all that the host has.
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { SceneContent } from "./scene-content.js";

/** A shader has a uniform block for each light, and these for the scene, the mesh and the material. */
const OTHER_UNIFORM_BLOCKS = 3;

export const takesLights = (material: Material): material is Material & { maxSimultaneousLights: number } =>
  "maxSimultaneousLights" in material;

/** If the content takes all lights, lets its materials take this many, or as many as the device can. */
export function raiseLightLimits({ takesAllLights, container, host }: SceneContent, count: number): void {
  const tooLow = (takesAllLights ? container.materials : [])
    .filter(takesLights)
    .filter((material) => material.maxSimultaneousLights < count);
  if (tooLow.length === 0) return;
  const limit = Math.min(count, mostLightsIn(host));
  for (const material of tooLow) if (material.maxSimultaneousLights < limit) material.maxSimultaneousLights = limit;
}

/** With more, a shader does not compile. Under WebGPU Babylon keeps to the limit by itself. */
export function mostLightsIn(host: Scene): number {
  const engine = host.getEngine();
  const gl = engine.supportsUniformBuffers && !engine.isWebGPU && engine.getRenderingCanvas()?.getContext("webgl2");
  // A lost context answers null.
  const blocks = gl && (gl.getParameter(gl.MAX_VERTEX_UNIFORM_BLOCKS) as number | null);
  return blocks ? blocks - OTHER_UNIFORM_BLOCKS : Infinity;
}
