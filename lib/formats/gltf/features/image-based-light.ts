import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { type InternalTexture, InternalTextureSource } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { containerOf } from "../../../content/babylon/containers.js";
import { exempt } from "../../../content/kinds/exempt.js";
import { usesExtension } from "../gltf-file.js";
import type { GltfFeature } from "./feature.js";

const claimedSpares = new WeakSet<InternalTexture>();

/** Babylon uploads such a light to a second cube as well, and keeps no hold by which to free that. */
function freeSpareCubeWith(texture: BaseTexture, host: Scene, older: readonly InternalTexture[]): void {
  const inUse = new Set([...older, ...host.textures.map((each) => each.getInternalTexture())]);
  const spare = host
    .getEngine()
    .getLoadedTexturesCache()
    .filter((gpu) => gpu.source === InternalTextureSource.CubeRaw && gpu.width === texture.getSize().width)
    .find((gpu) => !inUse.has(gpu) && !claimedSpares.has(gpu));
  if (!spare) return;
  claimedSpares.add(spare);
  texture.onDisposeObservable.addOnce(() => spare.dispose());
}

/** EXT_lights_image_based gives its texture straight to the host. */
export const imageBasedLight: GltfFeature = ({ json, load: { host } }) => {
  if (!usesExtension(json, "EXT_lights_image_based")) return undefined;
  const older = [...host.getEngine().getLoadedTexturesCache()];
  let hostsOwn = host.environmentTexture;
  let caught: BaseTexture | null = null;
  const observer = host.onEnvironmentTextureChangedObservable.add((texture) => {
    if (texture === hostsOwn) return;
    if (texture && !caught && "updateRGBDAsync" in texture && !containerOf(texture)) {
      caught = texture;
      freeSpareCubeWith(texture, host, older);
      host.removeTexture(texture);
      host.environmentTexture = hostsOwn;
    } else hostsOwn = texture;
  });
  exempt(observer);
  return {
    afterLoader: (container) => void (container.environmentTexture = caught),
    finish: () => observer.remove(),
  };
};
