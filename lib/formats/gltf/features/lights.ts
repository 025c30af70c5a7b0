import type { Light } from "@babylonjs/core/Lights/light.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { dropLight } from "../../../content/babylon/meshes.js";
import { mostLightsIn, raiseLightLimits, takesLights } from "../../../content/lifecycle/light-limits.js";
import type { SceneContent } from "../../../content/lifecycle/scene-content.js";
import type { ContentLoad } from "../../content-load.js";
import type { GltfFeature } from "./feature.js";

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
  return { afterAdoption: (content) => letMaterialsTakeAllLights(content, load) };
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

function letMaterialsTakeAllLights(content: SceneContent, load: ContentLoad): void {
  const most = mostLightsIn(load.host);
  const own = content.container.lights.length;
  const problem = `it has ${own} lights, and this device can light a mesh with only ${most} of them.`;
  if (own > most) load.warnOfMissing(problem, { isAdvice: true });
  content.takesAllLights = true;
  raiseLightLimits(content, own + load.stayingLights.length);
}
