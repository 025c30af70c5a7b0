import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { throwIfAborted } from "../common/abort.js";
import type { ContentLoad } from "./content-load.js";
import { customLoaderFor } from "./custom-formats.js";
import { SceneContent } from "../content/scene-content.js";
import { whenDecodedAsync } from "./textures/when-decoded.js";

/** Loads a format that the application registered. */
export async function loadCustomAsync(load: ContentLoad): Promise<SceneContent> {
  const { host, url, signal, source } = load;
  const loader = customLoaderFor(source.format);
  if (!loader) {
    const remedy = 'Give its entry a "format" of "babylon", "glb" or "gltf", or call registerSceneFormat.';
    throw load.error(`"${source.format}" is not a scene format. ${remedy}`);
  }
  const container = await loader({
    host,
    url,
    signal,
    bytes: load.main.bytes,
    readAsync: async (reference) => (await source.readAsync(reference)).bytes,
    warn: (message) => load.warn(message),
  });
  source.seal();
  if (!(container instanceof AssetContainer) || container.scene !== host) {
    throw load.error(
      `the loader of "${source.format}" must return an AssetContainer of the host.`,
      undefined,
      "INVALID_ARGUMENT",
    );
  }
  const content = load.own(SceneContent.adopt(container));
  // A loader that left its objects in the host must not make a held scene show.
  content.isEntered = true;
  content.leave();
  throwIfAborted(signal);
  const decoded = container.textures.map(async (texture) => {
    if (load.isHeadless || texture.isRenderTarget || (await whenDecodedAsync(texture, signal))) return;
    load.warn(`the texture "${texture.name}" cannot be loaded.`);
  });
  await load.compileAsync(content, load.alongside(Promise.all(decoded)));
  return content;
}
