import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { delay } from "../../common/abort.js";
import { blobOf } from "../../common/blobs.js";
import { Patience } from "../../common/patience.js";
import { nextTask } from "../../common/time-slicer.js";
import { isHeadless } from "../../content/babylon/host.js";
import { recheckFrozenMaterials } from "../../content/babylon/meshes.js";
import { followSource, isFreed, movePixels, uploadOptionsOf } from "../../content/babylon/textures.js";
import { contentsOf } from "../../content/lifecycle/listed-content.js";
import { previewIdOf, type SourceFile } from "../content-source.js";
import { decodeBitmapAsync } from "./decode-bitmap.js";
import { fileToKeep } from "./image-texture.js";
import { objectUrlAfterPreview, objectUrlOf } from "./object-urls.js";

/** Babylon's decoder of an .env reports some failures to nobody. */
const PATIENCE_MS = 30_000;
const CHECK_MS = 20;

/** One replacement at a time, so that no frame waits for two uploads and few decoded images are in memory. */
let lastReplacement: Promise<unknown> = Promise.resolve();

/** Those of prefabs and held scenes are in no host. */
function usersOf(shared: InternalTexture): BaseTexture[] {
  const lists = shared
    .getEngine()
    .scenes.flatMap((host) => [host, ...[...contentsOf(host)].map(({ container }) => container)]);
  return lists.flatMap(({ textures }) => textures.filter((texture) => texture.getInternalTexture() === shared));
}

/** A GPU texture that shows a preview, for all the textures that share it. */
export class ShownPreview {
  readonly #previewUrl: string;

  /** @param fileIds Those of its full files: one, or a cube's six in their order. */
  constructor(
    private readonly host: Scene,
    private readonly texture: InternalTexture,
    readonly fileIds: readonly string[],
  ) {
    this.#previewUrl = texture.url;
  }

  /** False once it has been freed, or replaced for another scene. */
  get isInUse(): boolean {
    return this.texture.url === this.#previewUrl && !isFreed(this.texture);
  }

  /** Rejects if the files cannot be decoded. The preview then stays. */
  replaceAsync(files: readonly SourceFile[]): Promise<void> {
    const replacing = lastReplacement.then(nextTask).then(() => {
      if (this.isInUse) return this.texture.isCube ? this.#replaceCubeAsync(files) : this.#replaceImageAsync(files[0]!);
    });
    lastReplacement = replacing.catch(() => {});
    return replacing;
  }

  async #replaceImageAsync({ id, bytes }: SourceFile): Promise<void> {
    const { texture } = this;
    const engine = texture.getEngine();
    const { useSRGBBuffer, creationFlags } = uploadOptionsOf(texture);
    const image = blobOf(bytes);
    const bitmap = await decodeBitmapAsync(image, texture.invertY, engine);
    const url = texture.url.replace(previewIdOf(id), id);
    const create = (onError: () => void) =>
      engine.createTexture(
        url,
        !texture.generateMipMaps,
        texture.invertY,
        null,
        texture.samplingMode,
        null,
        onError,
        bitmap ?? image,
        null,
        null,
        null,
        undefined,
        undefined,
        creationFlags,
        useSRGBBuffer,
      );
    await this.#takePixelsAsync(create, url, fileToKeep(bytes, engine)).finally(() => bitmap?.close());
  }

  async #replaceCubeAsync(files: readonly SourceFile[]): Promise<void> {
    const { texture } = this;
    const engine = texture.getEngine();
    const urls = files.map((file) => objectUrlAfterPreview(file, previewIdOf(file.id)));
    if (!urls.every((url) => url !== undefined)) return;
    const faces = urls.length === 6 ? urls : [];
    const { extension, lodScale, lodOffset, useSRGBBuffer } = uploadOptionsOf(texture);
    const create = (onError: () => void) =>
      engine.createCubeTexture(
        urls.join(),
        null,
        faces,
        !texture.generateMipMaps,
        null,
        onError,
        undefined,
        extension,
        false,
        lodScale,
        lodOffset,
        null,
        undefined,
        useSRGBBuffer,
        null,
      );
    await this.#takePixelsAsync(create, urls.join(), faces);
    // How blurred a reflection is depends on the cube's size, which a frozen material has read once.
    for (const scene of engine.scenes) scene.meshes.forEach(recheckFrozenMaterials);
  }

  async #takePixelsAsync(
    create: (onError: () => void) => InternalTexture,
    url: string,
    restoreFrom: Blob | Uint8Array | string[],
  ) {
    if (!this.isInUse) return;
    let hasFailed = false;
    const full = create(() => (hasFailed = true));
    const { texture, host } = this;
    // No other load may find this one and share it, since it is about to end.
    const cache = host.getEngine().getLoadedTexturesCache();
    if (cache.includes(full)) cache.splice(cache.indexOf(full), 1);
    // After a lost context the preview is not ready either, until it has been restored.
    const isSettled = () => hasFailed || !this.isInUse || (full.isReady && texture.isReady);
    const patience = new Patience(PATIENCE_MS);
    while (!isSettled() && !patience.hasRunOut()) await delay(CHECK_MS);
    if (!hasFailed && this.isInUse && isSettled()) {
      movePixels(full, texture, restoreFrom);
      texture.url = url;
      for (const user of usersOf(texture)) followSource(user, texture);
      return;
    }
    if (!host.getEngine().isDisposed) full.dispose();
    if (this.isInUse) throw new Error("The full texture cannot be decoded. Build the catalog again.");
  }
}

/** The GPU textures that show the previews of these files. */
export function findShownPreviews(host: Scene, fileIds: readonly string[]): ShownPreview[] {
  if (host.isDisposed || isHeadless(host)) return [];
  const byObjectUrl = new Map(fileIds.map((id) => [objectUrlOf(previewIdOf(id)), id]));
  return host
    .getEngine()
    .getLoadedTexturesCache()
    .flatMap((texture) => {
      const ids = texture.isCube
        ? texture.url.split(",").map((url) => byObjectUrl.get(url))
        : [fileIds.find((id) => texture.url.startsWith(`data:${previewIdOf(id)}`))];
      return ids.every((id) => id !== undefined) ? new ShownPreview(host, texture, ids) : [];
    });
}
