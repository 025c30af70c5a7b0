import type { Scene } from "@babylonjs/core/scene.js";
import { catalogOf, type StoredFile } from "../catalog/catalog-index.js";
import { EXACT_FORMS, FORMS_BY_QUALITY } from "../catalog/forms.js";
import { formatOf } from "../catalog/paths.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { onAbort } from "../common/abort.js";
import { AddressablesError, withKey } from "../common/errors.js";
import { parseJson } from "../common/json.js";
import type { LivePriority } from "../common/live-priority.js";
import { decodeText } from "../common/text.js";
import { isHeadless } from "../content/babylon/host.js";
import { type SceneContent, whenDisposed } from "../content/lifecycle/scene-content.js";
import type { Delivery } from "../delivery/delivery.js";
import { FileBatch } from "../delivery/file-batch.js";
import type { ContentOptions } from "../formats/content-load.js";
import type { ContentSource, SourceFile } from "../formats/content-source.js";
import type { ContentExtension } from "../formats/extensions/extension.js";
import { isTextureFormat } from "../formats/format-kinds.js";
import { loadContentAsync } from "../formats/load-content.js";
import { modulesOfFormat } from "../formats/modules/needed-modules.js";
import { prefetchModulesAsync } from "../formats/modules/prefetch-modules.js";
import { readStoredAsync } from "./read-stored.js";
import { keyOf, type LoadProgress } from "./requests.js";
import { previewOf, SceneFiles } from "./scene-files.js";
import { requestDecoders } from "./stored-decoders.js";
import { importShownPreviewsAsync, streamTexturesAsync } from "./stream-textures.js";
import type { TextureSettings } from "./texture-options.js";
import type { AssetType } from "./types.js";

/** The part of the bar for building, decoding and compiling. */
const BUILD_SHARE = 0.1;

export interface SceneRequest extends Pick<
  ContentOptions,
  "signal" | "strict" | "budgetMs" | "nextState" | "onWarning"
> {
  /** What the caller asked for. Errors and warnings carry it. */
  readonly key: string | number;
  readonly priority: LivePriority;
  readonly onProgress: (progress: LoadProgress) => void;
  /** Hears of what goes wrong after the load has ended. */
  readonly onLateWarning: (warning: AddressablesError) => void;
  /** Holds all files for as long as the content lasts, so that it can be built again. */
  readonly holdsFiles?: boolean;
}

type FileRequest = Pick<SceneRequest, "signal" | "priority" | "onProgress">;

const isUnreadable = (error: unknown) => error instanceof AddressablesError && error.code === "INVALID_SCENE";

/** From a location to what its files hold. Scenes, prefabs and plain assets all come this way. */
export class LoadPipeline {
  readonly #lifetime = new AbortController();

  constructor(
    private readonly delivery: Delivery,
    private readonly textures: TextureSettings,
    private readonly extensions: () => readonly ContentExtension[],
  ) {}

  parseJson({ bytes, url }: SourceFile): unknown {
    return parseJson(decodeText(bytes), url, "INVALID_SCENE", this.delivery.settings.limits.maxJsonDepth);
  }

  /** A location's own file and those that a built catalog lists for it, at the game's quality and as the extensions prefer. */
  filesOf(location: ResourceLocation, host?: Scene): StoredFile[] {
    try {
      const copies = this.extensions().flatMap((extension) => extension.preferredCopies?.(host) ?? []);
      return catalogOf(location).filesFor(location.path, { copies, forms: this.textures.forms });
    } catch (error) {
      throw withKey(error, keyOf(location));
    }
  }

  /** What a load will download of `filesOf`, as far as the catalog states it. */
  statedBytesOf(location: ResourceLocation, host?: Scene): number {
    const sizeOf = (file: StoredFile, at: number) =>
      ((this.textures.streams && at > 0 && previewOf(file, catalogOf(location))) || file).size ?? 0;
    return this.filesOf(location, host).reduce((sum, file, at) => sum + sizeOf(file, at), 0);
  }

  /**
   * Downloads an asset that is one file, and converts it. Only a texture may differ from its source, and its file
   * is held until the signal aborts.
   */
  async readAsync<T>(
    location: ResourceLocation,
    type: AssetType,
    request: FileRequest,
    convert: (file: SourceFile) => T | Promise<T>,
  ) {
    const { delivery } = this;
    const { format, path, url } = location;
    const catalog = catalogOf(location);
    const batch: FileBatch = new FileBatch(delivery, request.priority, request.signal, () =>
      request.onProgress(progressOf(batch, 0)),
    );
    const [forms, substitutes] =
      type === "texture" ? [this.textures.forms, FORMS_BY_QUALITY.low] : [EXACT_FORMS, EXACT_FORMS];
    let wanted;
    try {
      wanted = catalog.fileAt(path, undefined, forms);
      batch.expect(wanted);
      const decoders = requestDecoders(location, wanted, batch, request.signal);
      const read = await readStoredAsync(wanted, { catalog, delivery, batch, substitutes, format });
      const { id, record } = read.file;
      const converted = await convert({ url, id, bytes: read.bytes, format: record?.format, decoders });
      if (type === "texture") onAbort(request.signal, delivery.held.hold(id, read.storedBytes));
      return converted;
    } catch (error) {
      if (wanted && isUnreadable(error)) delivery.distrust(wanted);
      throw withKey(error, keyOf(location));
    } finally {
      batch.close();
    }
  }

  /** Downloads and builds a scene or a prefab. `bytes` is the size of its files. */
  async buildAsync(location: ResourceLocation, host: Scene, request: SceneRequest) {
    const { delivery } = this;
    const { signal, priority, key } = request;
    let built = 0;
    const report = () => request.onProgress(progressOf(batch, built));
    const batch = new FileBatch(delivery, priority, signal, report);
    const endReservation = delivery.network.queue.reserve(priority);
    const blamed = new Set<string | undefined>();
    let files: SceneFiles | undefined;
    try {
      const listed = this.filesOf(location, host);
      const code = prefetchModulesAsync(modulesFor(location, listed), host);
      files = new SceneFiles(location, listed, delivery, batch);
      if (this.textures.streams) await files.preferPreviewsAsync();
      for (const file of files.firstFiles) batch.expect(file);
      files.decoders = requestDecoders(location, listed[0]!, batch, signal);
      files.prefetch(isHeadless(host) ? undefined : code);
      if (files.hasPreviews) importShownPreviewsAsync().catch(() => {});
      batch.meter.advance();
      const seal = () => {
        endReservation();
        batch.meter.ceiling = 1;
        batch.meter.advance();
      };
      const content = await loadContentAsync(sourceOf(files, location.format, seal), host, {
        ...request,
        extensions: this.extensions(),
        limits: delivery.settings.limits,
        onWarning: (warning, isAdvice) => {
          if (warning.url !== location.url) blamed.add(warning.url);
          request.onWarning(withKey(warning, key), isAdvice);
        },
        onBuildProgress: (fraction) => {
          if (fraction > built) built = Math.min(fraction, 1);
          report();
        },
      });
      for (const [url, { file, storedBytes }] of files.delivered) {
        // A texture keeps its file anyway, for a lost context. While it does, other scenes can have that too.
        const isHeld = request.holdsFiles || isTextureFormat(formatOf(file.path));
        if (blamed.has(url)) delivery.distrust(file);
        else if (isHeld) whenDisposed(content, delivery.held.hold(file.id, storedBytes));
      }
      if (files.previewed.size > 0) this.#stream(files.previewed, content, request);
      const { loadedBytes } = batch.meter;
      request.onProgress({ fraction: 1, loadedBytes, totalBytes: loadedBytes });
      return { content, bytes: loadedBytes, fileIds: [...files.delivered.values()].map(({ file }) => file.id) };
    } catch (error) {
      if (isUnreadable(error)) for (const { file } of files?.delivered.values() ?? []) delivery.distrust(file);
      throw withKey(error, key);
    } finally {
      endReservation();
      batch.close();
    }
  }

  /** Stops the downloads that go on after their loads. */
  dispose(): void {
    this.#lifetime.abort();
  }

  /** Apart from `buildAsync`, so that the closure keeps nothing of the load. */
  #stream(previewed: SceneFiles["previewed"], content: SceneContent, { key, onLateWarning }: SceneRequest): void {
    content.streaming = streamTexturesAsync(previewed, content, {
      delivery: this.delivery,
      signal: this.#lifetime.signal,
      onWarning: (warning) => onLateWarning(withKey(warning, key)),
    });
  }
}

const sourceOf = (files: SceneFiles, format: string, seal: () => void): ContentSource => ({
  format,
  readMainAsync: () => files.readMainAsync(),
  readAsync: (reference) => files.readAsync(reference),
  readOptionalAsync: (reference) => files.readOptionalAsync(reference),
  seal,
});

/** The code that a scene is known to need before any of its files has arrived. */
function modulesFor({ format }: ResourceLocation, files: readonly StoredFile[]): string[] {
  const ofFiles = files.flatMap(({ path, record }) => [
    ...(record?.modules ?? []),
    ...modulesOfFormat(record?.format ?? formatOf(path)),
  ]);
  return [...modulesOfFormat(format), ...ofFiles];
}

function progressOf({ meter }: FileBatch, built: number): LoadProgress {
  const fraction = meter.fraction * (1 - BUILD_SHARE + BUILD_SHARE * built);
  return { fraction, loadedBytes: meter.loadedBytes, totalBytes: meter.totalBytes };
}
