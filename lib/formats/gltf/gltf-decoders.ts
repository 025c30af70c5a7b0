import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import type { ContentLoad } from "../content-load.js";
import type { StoredDecoders } from "../content-source.js";
import { importDecoderAsync } from "../decoders/import-decoder.js";
import { decodersOfGltf, DRACO_EXTENSION, findKtx2Images, MESHOPT_EXTENSION } from "../decoders/needed-decoders.js";
import type { GltfFile } from "./gltf-file.js";

/** Gives one loader its decoders. No other loader is affected. */
export type GiveDecoders = (loader: GLTFFileLoader) => void;

/** Babylon sends the true type to its own decoder, whatever the extension. */
const TRANSCODED_TYPE = "image/x-addressables-ktx2";

/** Starts the decoders that a file needs. The loader cannot be stopped, so it must not have to wait for one. */
export async function prepareDecodersAsync(gltf: GltfFile, load: ContentLoad): Promise<GiveDecoders> {
  const needed = decodersOfGltf(gltf.json);
  const stored = { ...load.main.decoders!, signal: load.signal };
  const givers = await Promise.all([
    needed.includes("draco") ? prepareDracoAsync(stored) : undefined,
    needed.includes("meshopt") ? prepareMeshoptAsync(stored) : undefined,
    needed.includes("ktx2") && !load.isHeadless ? prepareKtx2Async(stored, gltf) : undefined,
  ]);
  return (loader) => givers.forEach((give) => give?.(loader));
}

async function prepareDracoAsync(stored: StoredDecoders): Promise<GiveDecoders> {
  const dracoDecoder = await (await importDecoderAsync("draco")).prepareAsync(stored);
  return (loader) =>
    loader.onExtensionLoadedObservable.add((extension) => {
      const draco = extension as { name: string; dracoDecoder?: typeof dracoDecoder };
      if (draco.name === DRACO_EXTENSION) draco.dracoDecoder ??= dracoDecoder;
    });
}

async function prepareMeshoptAsync(stored: StoredDecoders): Promise<GiveDecoders> {
  const giveDecoder = await (await importDecoderAsync("meshopt")).prepareAsync(stored);
  return (loader) =>
    loader.onExtensionLoadedObservable.add((extension) => {
      if (extension.name === MESHOPT_EXTENSION) giveDecoder(extension);
    });
}

async function prepareKtx2Async(stored: StoredDecoders, { json }: GltfFile): Promise<GiveDecoders | undefined> {
  const extension = await (await importDecoderAsync("ktx2")).prepareAsync(stored);
  if (extension === ".ktx2") return undefined;
  return (loader) => {
    // A missing image has been replaced with a PNG by now.
    for (const image of findKtx2Images(json)) if (image.mimeType !== "image/png") image.mimeType = TRANSCODED_TYPE;
    loader.onTextureLoadedObservable.add((texture) => {
      if ((texture as Texture).mimeType === TRANSCODED_TYPE) extendNextUrl(texture as Texture, extension);
    });
  };
}

/** The loader announces a texture before it gives it a URL, by whose end Babylon picks the decoder. */
function extendNextUrl(texture: Texture, extension: string): void {
  const updateURL = texture.updateURL.bind(texture);
  texture.updateURL = (url, ...rest) => {
    Reflect.deleteProperty(texture, "updateURL");
    updateURL(url + extension, ...rest);
  };
}
