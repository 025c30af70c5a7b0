import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { noteContainerObservers } from "../content/babylon/container-observers.js";
import { HOST_LISTS, hostsOwnObjects, isCachedByBabylon, listOf } from "../content/babylon/host-lists.js";
import { SceneContent } from "../content/lifecycle/scene-content.js";
import { soundPart } from "./babylon/features/sounds.js";

/** Makes content of a container that was built elsewhere: by Babylon's loaders, or by the application. */
export function adoptContainer(container: AssetContainer, { isEntered = false } = {}): SceneContent {
  const environment = container.environmentTexture;
  if (environment && !container.textures.includes(environment)) container.textures.push(environment);
  container.environmentTexture = null;
  container.populateRootNodes();

  const content = new SceneContent(container, { isEntered });
  content.camera = container.cameras[0] ?? null;
  content.environment = environment;
  for (const sound of container.sounds ?? []) content.addPart(soundPart(sound, content.host, sound.autoplay));
  return content;
}

/** Makes content of what the host holds now, apart from what serves the host as a whole. */
export function adoptHost(host: Scene): SceneContent {
  noteContainerObservers(host);
  const container = new AssetContainer(host);
  const hostWide = hostsOwnObjects(host);
  const sampled = new Set(host.materials.flatMap((material) => material.getActiveTextures()));
  for (const texture of host.textures) {
    if (texture.isRenderTarget ? !sampled.has(texture) : isCachedByBabylon(texture)) hostWide.add(texture);
  }
  for (const node of host.getNodes()) hostWide.delete(node);
  for (const name of HOST_LISTS.filter((name) => name !== "postProcesses")) {
    for (const item of listOf(host, name)) if (!hostWide.has(item)) listOf(container, name).push(item);
  }
  const content = adoptContainer(container, { isEntered: true });
  content.camera = host.activeCamera ?? content.camera;
  return content;
}
