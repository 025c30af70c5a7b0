import { registerTextureLoader } from "@babylonjs/core/Materials/Textures/Loaders/textureLoaderManager.js";
import type { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import { finishCubeUpload } from "../../content/babylon/textures.js";
import type { Decoder } from "./decoder.js";

/** An image that is ready for the GPU. */
export interface Transcoded {
  readonly width: number;
  readonly height: number;
  readonly hasMipmaps: boolean;
  readonly isCompressed: boolean;
  upload(this: void): void;
}

type Transcode = (
  decoder: Decoder,
  bytes: Uint8Array,
  texture: InternalTexture,
  options: unknown,
) => Promise<Transcoded>;

/**
 * Gives Babylon a loader for an extension that no file has, so that its own loaders and their settings stay as they
 * are. Returns the function that says which decoder to use, and gives that extension back.
 */
export function defineTextureLoader(extension: string, transcodeAsync: Transcode): (decoder: Decoder) => string {
  let current: Decoder | undefined;
  const transcode = (data: ArrayBufferView, texture: InternalTexture, options?: unknown) =>
    transcodeAsync(current!, new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice(), texture, options);

  const register = () =>
    registerTextureLoader(extension, () => ({
      supportCascades: false,
      loadData(data, texture, done, options) {
        transcode(data, texture, options)
          .then((image) => done(image.width, image.height, image.hasMipmaps, image.isCompressed, image.upload))
          .catch(() => done(0, 0, false, false, () => {}, true));
      },
      loadCubeData(data, texture, _createPolynomials, onLoad, onError) {
        transcode(data as ArrayBufferView, texture)
          .then((image) => {
            image.upload();
            finishCubeUpload(texture, image.hasMipmaps);
            onLoad?.();
          })
          .catch((error) => onError?.("The cube cannot be transcoded.", error));
      },
    }));

  return (decoder) => {
    if (!current) register();
    current = decoder;
    return extension;
  };
}
