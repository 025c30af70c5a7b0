import type { Scene } from "@babylonjs/core/scene.js";
import { catalogOf, type StoredFile } from "../catalog/catalog-index.js";
import { formatOf } from "../catalog/paths.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { AddressablesError, withKey } from "../common/errors.js";
import { parseJson } from "../common/json.js";
import type { LivePriority } from "../common/live-priority.js";
import { decodeText } from "../common/text.js";
import type { SceneContent } from "../content/scene-content.js";
import type { Delivery } from "../delivery/delivery.js";
import { FileBatch, isTolerable } from "../delivery/file-batch.js";
import type { ContentOptions } from "../formats/content-load.js";
import type { ContentSource, SourceFile, StoredDecoders } from "../formats/content-source.js";
import type { ContentExtension } from "../formats/extensions/extension.js";
import { isTextureFormat } from "../formats/format-kinds.js";
import { loadContentAsync } from "../formats/load-content.js";
import { keyOf, type LoadProgress } from "./requests.js";
import { requestDecoders } from "./stored-decoders.js";

/** The part of the bar for building, decoding and compiling. */
const BUILD_SHARE = 0.1;
/** The part of the download for a main file whose dependencies are unknown. A .glb seldom has any. */
export const MAIN_FILE_SHARE = 0.35;
const UNSEALED_SHARE = 0.9;

export interface SceneRequest extends Pick<
  ContentOptions,
  "signal" | "strict" | "budgetMs" | "nextState" | "onWarning"
> {
  /** What the caller asked for. Errors and warnings carry it. */
  readonly key: string | number;
  readonly priority: LivePriority;
  readonly onProgress: (progress: LoadProgress) => void;
}

type FileRequest = Pick<SceneRequest, "signal" | "priority" | "onProgress">;

const isUnreadable = (error: unknown) => error instanceof AddressablesError && error.code === "INVALID_SCENE";

/** From a location to what its files hold. Scenes, prefabs and plain assets all come this way. */
export class LoadPipeline {
  constructor(
    private readonly delivery: Delivery,
    private readonly extensions: () => readonly ContentExtension[],
  ) {}

  parseJson({ bytes, url }: SourceFile): unknown {
    return parseJson(decodeText(bytes), url, "INVALID_SCENE", this.delivery.settings.limits.maxJsonDepth);
  }

  /** A location's own file and those that a built catalog lists for it, as the copies that the extensions prefer. */
  filesOf(location: ResourceLocation, host?: Scene): StoredFile[] {
    try {
      const copies = this.extensions().flatMap((extension) => extension.preferredCopies?.(host) ?? []);
      return catalogOf(location).filesFor(location.path, copies);
    } catch (error) {
      throw withKey(error, keyOf(location));
    }
  }

  /** The size of `filesOf`, as far as the catalog states it. */
  statedBytesOf(location: ResourceLocation, host?: Scene): number {
    return this.filesOf(location, host).reduce((sum, { size }) => sum + (size ?? 0), 0);
  }

  /** Downloads an asset that is one file, and converts it. */
  async readAsync<T>(location: ResourceLocation, request: FileRequest, convert: (file: SourceFile) => T | Promise<T>) {
    const { delivery } = this;
    const batch: FileBatch = new FileBatch(delivery, request.priority, request.signal, () =>
      request.onProgress(progressOf(batch, 0)),
    );
    let file;
    try {
      file = catalogOf(location).fileAt(location.path);
      batch.expect(file);
      const decoders = requestDecoders(location, batch, request.signal);
      const bytes = await batch.readAsync(file, location.format);
      return await convert({ url: location.url, id: file.id, bytes, decoders });
    } catch (error) {
      if (file && isUnreadable(error)) delivery.distrust(file);
      throw withKey(error, keyOf(location));
    } finally {
      batch.close();
    }
  }

  /** Downloads and builds a scene or a prefab. `bytes` is the size of its files. */
  async buildAsync(location: ResourceLocation, host: Scene, request: SceneRequest) {
    const { delivery } = this;
    const { signal, priority, key } = request;
    const catalog = catalogOf(location);
    let built = 0;
    const report = () => request.onProgress(progressOf(batch, built));
    const batch = new FileBatch(delivery, priority, signal, report);
    const endReservation = delivery.network.queue.reserve(priority);
    /** By the URL that warnings name. */
    const delivered = new Map<string, StoredFile>();
    const blamed = new Set<string | undefined>();
    let decoders: StoredDecoders | undefined;

    const readAsync = async (file: StoredFile, isMain: boolean): Promise<SourceFile> => {
      const url = catalog.urlOf(file.path);
      if (!isMain) batch.meter.ceiling = Math.max(batch.meter.ceiling, UNSEALED_SHARE);
      const bytes = await batch.readAsync(file, isMain ? location.format : undefined);
      delivered.set(url, file);
      return { url, id: file.id, bytes, decoders };
    };
    const source: ContentSource = {
      format: location.format,
      readMainAsync: async () => readAsync(catalog.fileAt(location.path), true),
      readAsync: async (reference) =>
        readAsync(catalog.fileAt(catalog.resolve(reference, location.path), location.url), false),
      readOptionalAsync: async (reference) => {
        let file;
        try {
          file = catalog.optionalFileAt(catalog.resolve(reference, location.path), location.url);
          return await readAsync(file, false);
        } catch (error) {
          if (isTolerable(error, file)) return error;
          throw error;
        }
      },
      seal: () => {
        endReservation();
        batch.meter.ceiling = 1;
        batch.meter.advance();
      },
    };

    try {
      const files = this.filesOf(location, host);
      if (!files[0]?.hash) batch.meter.ceiling = location.format === "glb" ? UNSEALED_SHARE : MAIN_FILE_SHARE;
      for (const file of files) batch.expect(file);
      decoders = requestDecoders(location, batch, signal);
      for (const file of files) batch.prefetch(file);
      batch.meter.advance();
      const content = await loadContentAsync(source, host, {
        ...request,
        extensions: this.extensions(),
        limits: delivery.settings.limits,
        onWarning: (warning) => {
          if (warning.url !== location.url) blamed.add(warning.url);
          request.onWarning(withKey(warning, key));
        },
        onBuildProgress: (fraction) => {
          if (fraction > built) built = Math.min(fraction, 1);
          report();
        },
      });
      for (const [url, file] of delivered) {
        if (blamed.has(url)) delivery.distrust(file);
        // Babylon keeps a texture's bytes anyway, for a lost context. While it does, other scenes can have them too.
        else if (isTextureFormat(formatOf(file.path))) whenDisposed(content, batch.keep(file));
      }
      const { loadedBytes } = batch.meter;
      request.onProgress({ fraction: 1, loadedBytes, totalBytes: loadedBytes });
      return { content, bytes: loadedBytes };
    } catch (error) {
      if (isUnreadable(error)) for (const file of delivered.values()) delivery.distrust(file);
      throw withKey(error, key);
    } finally {
      endReservation();
      batch.close();
    }
  }
}

/** A function of its own, so that the observer keeps nothing of the load alive. */
export function whenDisposed(content: SceneContent, callback: () => unknown): void {
  content.onDisposeObservable.add(() => callback());
}

function progressOf({ meter }: FileBatch, built: number): LoadProgress {
  const fraction = meter.fraction * (1 - BUILD_SHARE + BUILD_SHARE * built);
  return { fraction, loadedBytes: meter.loadedBytes, totalBytes: meter.totalBytes };
}
