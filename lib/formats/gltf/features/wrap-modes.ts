import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { GltfFeature } from "./feature.js";

/** A texture that finds its image on the GPU takes the wrap modes of whichever texture drew that image last. */
export const wrapModes: GltfFeature = ({ loader }) => {
  const authored = new Map<BaseTexture, Pick<BaseTexture, "wrapU" | "wrapV">>();
  loader.onTextureLoadedObservable.add((texture) =>
    authored.set(texture, { wrapU: texture.wrapU, wrapV: texture.wrapV }),
  );
  return { afterLoader: () => authored.forEach((modes, texture) => Object.assign(texture, modes)) };
};
