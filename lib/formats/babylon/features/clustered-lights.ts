import type { ClusteredLightContainer } from "@babylonjs/core/Lights/Clustered/clusteredLightContainer.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import { objectsIn } from "../document.js";
import type { Feature } from "./feature.js";

/** Puts lights in their clusters. Until then they are built and linked as any light is. */
export const clusteredLights: Feature = (build) => {
  // An engine that cannot draw clusters keeps them as plain lights.
  if (build.load.isHeadless || !build.document.lights.some((light) => light.clusteredLights)) return undefined;
  return {
    afterNodes(built) {
      const objects = new Map(built.map(({ parsed, object }) => [parsed, object]));
      return build.eachAsync("light", build.document.lights, (parsed) => {
        const cluster = objects.get(parsed) as ClusteredLightContainer;
        for (const member of objectsIn(parsed.clusteredLights)) cluster.addLight(objects.get(member) as Light);
      });
    },
  };
};
