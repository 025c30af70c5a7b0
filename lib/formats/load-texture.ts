import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { throwIfAborted } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import { importAsync } from "../common/import-async.js";
import { withOverride } from "../common/override.js";
import { isHeadless } from "../content/babylon/host.js";
import { purgeFreedTextures } from "../content/babylon/textures.js";
import { lend } from "../content/kinds/exempt.js";
import type { SourceFile } from "./content-source.js";
import { fillImageAsync } from "./textures/image-texture.js";
import { fillFromUrlAsync, leaveEmpty } from "./textures/url-texture.js";

const PANORAMA_SIZE = 256;

/** A .dds says in its header whether it holds six faces. */
const isCube = ({ bytes }: SourceFile, format: string) => format === "env" || (format === "dds" && !!(bytes[113]! & 2));

/** One file as a decoded texture of the host: a cube for .env, .hdr and six-faced .dds, and otherwise a 2D texture. */
export async function loadTextureAsync(
  file: SourceFile,
  format: string,
  host: Scene,
  signal: AbortSignal,
): Promise<BaseTexture> {
  const create = await creatorFor(file, format, host);
  throwIfAborted(signal);
  const texture = lend(withOverride(host, { useDelayedTextureLoading: true }, create));
  texture.name = file.url;
  texture.onDisposeObservable.addOnce(purgerOf(texture, host));

  try {
    let isDecoded = true;
    if (texture instanceof Texture) isDecoded = await fillImageAsync(texture, file, format);
    else if (isHeadless(host)) leaveEmpty(texture);
    else isDecoded = await fillFromUrlAsync(texture, [file], format, format === "dds");
    throwIfAborted(signal);
    if (isDecoded) return texture;
    const message = `${file.url} cannot be decoded as ${format}. Export it again.`;
    throw new AddressablesError("INVALID_SCENE", message, { url: file.url });
  } catch (error) {
    texture.dispose();
    throw error;
  }
}

const purgerOf = (texture: BaseTexture, host: Scene) => () => {
  texture.releaseInternalTexture();
  purgeFreedTextures(host);
};

async function creatorFor(file: SourceFile, format: string, host: Scene): Promise<() => BaseTexture> {
  if (format === "hdr") {
    const { HDRCubeTexture } = await importAsync(() => import("@babylonjs/core/Materials/Textures/hdrCubeTexture.js"));
    return () => new HDRCubeTexture("pending", host, PANORAMA_SIZE);
  }
  if (isCube(file, format)) {
    const { CubeTexture } = await importAsync(() => import("@babylonjs/core/Materials/Textures/cubeTexture.js"));
    return () =>
      new CubeTexture("pending", host, { forcedExtension: `.${format}`, prefiltered: true, createPolynomials: true });
  }
  return () => new Texture(null, host);
}
