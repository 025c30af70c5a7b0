import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { abortable } from "../common/abort.js";
import { AutomaticOwnership } from "../content/automatic/automatic-ownership.js";
import type { SceneContent } from "../content/lifecycle/scene-content.js";
import { adoptContainer } from "./adopt-container.js";
import type { ContentLoad } from "./content-load.js";
import { customLoaderFor } from "./custom-formats.js";
import { whenDecodedAsync } from "./textures/when-decoded.js";

/** Loads a format that the application registered. */
export async function loadCustomAsync(load: ContentLoad): Promise<SceneContent> {
  const { host, url, signal, source } = load;
  const loader = customLoaderFor(source.format);
  if (!loader) {
    const remedy = 'Give its entry a "format" of "babylon", "glb" or "gltf", or call registerSceneFormat.';
    throw load.error(`"${source.format}" is not a scene format. ${remedy}`);
  }
  const build = () =>
    loader({
      host,
      url,
      signal,
      bytes: load.main.bytes,
      readAsync: async (reference) => (await source.readAsync(reference)).bytes,
      warn: (message) => load.warn(message),
    });
  // The loader may ignore its signal, so a cancelled load does not wait for it.
  const content = await abortable(
    AutomaticOwnership.of(host).duringLoadAsync(async () => takeOver(await build(), load)),
    signal,
  );
  source.seal();
  const decoded = content.container.textures.map(async (texture) => {
    if (load.isHeadless || texture.isRenderTarget || (await whenDecodedAsync(texture, signal))) return;
    load.warn(`the texture "${texture.name}" cannot be loaded.`);
  });
  await load.compileAsync(content, load.alongside(Promise.all(decoded)));
  return content;
}

function takeOver(container: unknown, load: ContentLoad): SceneContent {
  if (!(container instanceof AssetContainer) || container.scene !== load.host) {
    const problem = `the loader of "${load.source.format}" must return an AssetContainer of the host.`;
    throw load.error(problem, undefined, "INVALID_ARGUMENT");
  }
  // A loader that left its objects in the host must not make a held scene show.
  const content = adoptContainer(container, { isEntered: true });
  content.leave();
  if (load.signal.aborted) content.dispose();
  return load.own(content);
}
