import type { RenderTargetWrapper } from "@babylonjs/core/Engines/renderTargetWrapper.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import type { IDecodedData } from "@babylonjs/core/Materials/Textures/ktx2decoderTypes.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { KhronosTextureContainer2 } from "@babylonjs/core/Misc/khronosTextureContainer2.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";

export const isFreed = (texture: InternalTexture): boolean => texture._references <= 0;

/** NullEngine never takes a freed texture out of its cache, so that a server would gather them for good. */
export function purgeFreedTextures(host: Scene): void {
  const cache = host.getEngine().getLoadedTexturesCache();
  for (let at = cache.length - 1; at >= 0; at--) if (isFreed(cache[at]!)) cache.splice(at, 1);
}

/**
 * Textures of one image share a GPU texture, and with it their sampling mode and `gammaSpace`. Until the returned
 * function is called, new textures do not find those of these.
 */
export function stopSharingImages(textures: readonly BaseTexture[]): () => void {
  const images = textures.flatMap((texture) => texture.getInternalTexture() ?? []).filter(({ url }) => url);
  const cache = images[0]?.getEngine().getLoadedTexturesCache() ?? [];
  const hidden = cache.filter((image) => images.includes(image));
  for (const image of hidden) cache.splice(cache.indexOf(image), 1);
  return () => void cache.push(...hidden.filter((image) => !isFreed(image) && !cache.includes(image)));
}

/** The ids that a parsed mirror or probe would look up in the whole host at its first frame. */
export function takeWaitingRenderList(target: RenderTargetTexture): string[] | undefined {
  const ids = target._waitingRenderList;
  target._waitingRenderList = undefined;
  return ids;
}

/** Has a texture keep its file for a lost context, in place of the pixels or bytes that it was given. */
export function keepForContextLoss(texture: Texture, file: Blob | Uint8Array): void {
  // Babylon's serializer embeds no blob. With this flag it reads the pixels back instead.
  Object.assign(texture, { _buffer: file, _forceSerialize: true });
  const uploaded = texture.getInternalTexture();
  if (uploaded?._buffer) uploaded._buffer = file;
}

/** Gives a texture the source that its GPU texture has now. Babylon finds what to share with a clone by that. */
export function followSource(texture: BaseTexture, { url, _buffer, _files }: InternalTexture): void {
  Object.assign(texture, texture.isCube ? { url, _files } : { url, _buffer });
}

/** What a GPU texture was made with, besides its public fields. */
export function uploadOptionsOf(texture: InternalTexture) {
  const { _useSRGBBuffer, _creationFlags, _lodGenerationScale, _lodGenerationOffset, _extension } = texture;
  return {
    useSRGBBuffer: _useSRGBBuffer,
    creationFlags: _creationFlags,
    lodScale: _lodGenerationScale,
    lodOffset: _lodGenerationOffset,
    extension: _extension,
  };
}

/**
 * Gives `target` the pixels of `source`, which ends. Every texture that shares `target` shows them, and no material
 * hears of a change. `restoreFrom` is what to load again after a lost context: an image, or the URLs of six faces.
 */
export function movePixels(
  source: InternalTexture,
  target: InternalTexture,
  restoreFrom: Blob | Uint8Array | string[],
): void {
  const { width, height, baseWidth, baseHeight } = source;
  const formerPixels = target._hardwareTexture;
  source._swapAndDie(target, false);
  Object.assign(target, { width, height, baseWidth, baseHeight, _cachedCoordinatesMode: null });
  Object.assign(target, { _cachedWrapU: null, _cachedWrapV: null, _cachedAnisotropicFilteringLevel: null });
  if (Array.isArray(restoreFrom)) target._files = restoreFrom;
  else if (target._buffer) target._buffer = restoreFrom;
  Object.assign(source, { _lodTextureHigh: null, _lodTextureMid: null, _lodTextureLow: null });
  Object.assign(source, { _hardwareTexture: formerPixels, _irradianceTexture: null }).dispose();
}

/** A panorama that a material's parser made has no listener for a damaged file, and would never say that it failed. */
export function markWhenPanoramaFails(panorama: BaseTexture): void {
  Object.assign(panorama, { _onError: () => Object.assign(panorama, { _loadingError: true }) });
}

/** A procedural texture frees its pixels, and not the framebuffer that draws them. Other textures are left alone. */
export function freeFramebufferWith(texture: BaseTexture | null): void {
  if (!texture || !("_rtWrapper" in texture)) return;
  texture.onDisposeObservable.addOnce(() => (texture._rtWrapper as RenderTargetWrapper | null)?.dispose(true));
}

/** In older versions a disposed mirror goes on observing its host's image processing. Other things are left alone. */
export function stopObservingImageProcessing(thing: object): void {
  (thing as { _imageProcessingConfigChangeObserver?: Observer<unknown> })._imageProcessingConfigChangeObserver?.remove(
    true,
  );
}

/** Whether Babylon has set up its KTX2 decoder. After that it ignores its settings. */
export function hasKtx2Decoder(container: typeof KhronosTextureContainer2): boolean {
  const state = container as unknown as { _WorkerPoolPromise?: unknown; _DecoderModulePromise?: unknown };
  return !!(state._WorkerPoolPromise ?? state._DecoderModulePromise);
}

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
