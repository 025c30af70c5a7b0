// The decoders' uses of members that Babylon marks internal. Classes are passed in, so that their code stays lazy.
import type { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import type { IDecodedData } from "@babylonjs/core/Materials/Textures/ktx2decoderTypes.js";
import type { KhronosTextureContainer2 } from "@babylonjs/core/Misc/khronosTextureContainer2.js";
import type { GLTFLoader } from "@babylonjs/loaders/glTF/2.0/glTFLoader.js";

/** Whether `DracoDecoder.Default` or `MeshoptCompression.Default` exists. Reading that would make it. */
export const hasDefaultInstance = (codec: object): boolean => !!(codec as { _Default?: unknown })._Default;

/** Whether Babylon has set up its KTX2 decoder. After that it ignores its settings. */
export function hasKtx2Decoder(container: typeof KhronosTextureContainer2): boolean {
  const state = container as unknown as { _WorkerPoolPromise?: unknown; _DecoderModulePromise?: unknown };
  return !!(state._WorkerPoolPromise ?? state._DecoderModulePromise);
}

/** The loader that one of Babylon's glTF extensions works for. */
export const gltfLoaderOf = (extension: object): GLTFLoader | undefined =>
  (extension as { _loader?: GLTFLoader })._loader;

/**
 * Uploads as Babylon's KTX2 loader does, without its constructor, which sets up the global decoder.
 * `extension` picks the loader after a lost context.
 */
export function uploadKtx2(
  container: typeof KhronosTextureContainer2,
  image: IDecodedData,
  texture: InternalTexture,
  extension: string,
): void {
  const uploader = container.prototype as unknown as { _createTexture(image: IDecodedData, to: InternalTexture): void };
  uploader._createTexture.call({ _engine: texture.getEngine() }, image, texture);
  texture._extension = extension;
}

/** What Babylon's texture loaders do once a cube has its faces. */
export function finishCubeUpload(texture: InternalTexture, hasMipmaps: boolean): void {
  const engine = texture.getEngine() as unknown as {
    _setCubeMapTextureParams(texture: InternalTexture, hasMipmaps: boolean): void;
  };
  engine._setCubeMapTextureParams(texture, hasMipmaps);
  texture.isReady = true;
  texture.onLoadedObservable.notifyObservers(texture);
  texture.onLoadedObservable.clear();
}
