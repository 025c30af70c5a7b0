import { catalogOf, type CatalogIndex, type StoredFile } from "../catalog/catalog-index.js";
import { EXACT_FORMS, FORMS_BY_QUALITY, PREVIEW_FORM } from "../catalog/forms.js";
import { fileKeyOf, formatOf } from "../catalog/paths.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { delay } from "../common/abort.js";
import type { AddressablesError } from "../common/errors.js";
import type { Delivery } from "../delivery/delivery.js";
import { isTolerable, type FileBatch } from "../delivery/file-batch.js";
import { previewIdOf, type SourceFile, type StoredDecoders } from "../formats/content-source.js";
import { isTextureFormat } from "../formats/format-kinds.js";
import { readStoredAsync, type StoredRead } from "./read-stored.js";

/** The part of the download for a main file whose dependencies are unknown. A .glb seldom has any. */
export const MAIN_FILE_SHARE = 0.35;
const UNSEALED_SHARE = 0.9;
/** The longest that textures wait for code. */
const MOST_HEAD_START_MS = 700;

/** The preview of a texture, if it has one that is smaller. */
export function previewOf(full: StoredFile, catalog: CatalogIndex): StoredFile | undefined {
  const preview = full.record?.forms?.[PREVIEW_FORM];
  return preview && preview.size < full.size! ? catalog.fileAt(full.path, undefined, [PREVIEW_FORM]) : undefined;
}

/** Decides which stored file each of one scene's references stands for, and reads it. */
export class SceneFiles {
  /** By the URL that warnings name. */
  readonly delivered = new Map<string, StoredRead>();
  /** The textures that were given as previews, by the URL that warnings name. */
  readonly previewed = new Map<string, StoredFile>();
  decoders?: StoredDecoders;
  readonly #catalog: CatalogIndex;
  /** By path. */
  readonly #listed: Map<string, StoredFile>;
  /** By path, since of two identical files only one may be fit for a preview. */
  readonly #previews = new Map<string, StoredFile>();

  /** By id, what each file that is not requested at once waits for. */
  readonly #turns = new Map<string, Promise<unknown>>();

  /** @param files The scene's own file, and then those that a built catalog lists for it. */
  constructor(
    private readonly location: ResourceLocation,
    private readonly files: readonly StoredFile[],
    private readonly delivery: Delivery,
    private readonly batch: FileBatch,
  ) {
    this.#catalog = catalogOf(location);
    this.#listed = new Map(files.map((file) => [fileKeyOf(file.path), file]));
    if (!files[0]!.hash) batch.meter.ceiling = location.format === "glb" ? UNSEALED_SHARE : MAIN_FILE_SHARE;
  }

  get hasPreviews(): boolean {
    return this.#previews.size > 0;
  }

  /** The files that the load is known to need. */
  get firstFiles(): StoredFile[] {
    return this.files.map((file) => this.#previews.get(fileKeyOf(file.path)) ?? file);
  }

  /** Takes the preview of each texture that would have to be downloaded. */
  async preferPreviewsAsync(): Promise<void> {
    const choosing = this.files.slice(1).map(async (full) => {
      const preview = previewOf(full, this.#catalog);
      if (preview && !(await this.delivery.isAtHandAsync(full))) this.#previews.set(fileKeyOf(full.path), preview);
    });
    await Promise.all(choosing);
  }

  /**
   * Requests the `firstFiles`. No shader can compile until `code` has arrived, and few servers put it ahead of images.
   * So all textures but the largest, which keeps the link busy, give it a head start.
   */
  prefetch(code: Promise<unknown> | undefined): void {
    const { firstFiles, batch } = this;
    const textures = firstFiles.filter(({ path }) => code && isTextureFormat(formatOf(path)));
    const waiting = textures.sort((first, second) => second.size! - first.size!).slice(1);
    if (code && waiting.length > 0) {
      const timer = new AbortController();
      const turn = Promise.race([code, delay(MOST_HEAD_START_MS, timer.signal)]).finally(() => timer.abort());
      for (const { id } of waiting) if (id !== textures[0]!.id) this.#turns.set(id, turn);
      void turn.then(() => waiting.forEach((file) => batch.prefetch(file)));
    }
    for (const file of firstFiles) if (!this.#turns.has(file.id)) batch.prefetch(file);
  }

  readMainAsync(): Promise<SourceFile> {
    return this.#readAsync(this.files[0]!, this.location.format);
  }

  async readAsync(reference: string): Promise<SourceFile> {
    return this.#readAsync(this.#find(reference, "fileAt"));
  }

  async readOptionalAsync(reference: string): Promise<SourceFile | AddressablesError> {
    let file;
    try {
      file = this.#find(reference, "optionalFileAt");
      return await (this.#previews.has(fileKeyOf(file.path)) ? this.#readPreviewAsync(file) : this.#readAsync(file));
    } catch (error) {
      if (isTolerable(error, file)) return error;
      throw error;
    }
  }

  /** A file that the build has not listed for this scene is read as it is, since nothing says what it is for. */
  #find(reference: string, method: "fileAt" | "optionalFileAt"): StoredFile {
    const path = this.#catalog.resolve(reference, this.location.path);
    const own = this.#catalog[method](path, this.location.url);
    if (!own.record) return own;
    return { ...(this.#listed.get(fileKeyOf(path)) ?? this.#catalog.fileAt(path, undefined, EXACT_FORMS)), path };
  }

  async #readPreviewAsync(full: StoredFile): Promise<SourceFile> {
    const preview = { ...this.#previews.get(fileKeyOf(full.path))!, path: full.path };
    const file = await this.#readAsync(preview);
    if (file.id !== preview.id) return file;
    this.previewed.set(file.url, full);
    return { ...file, id: previewIdOf(full.id), readFullAsync: () => this.#readAsync(full) };
  }

  async #readAsync(wanted: StoredFile, format?: string): Promise<SourceFile> {
    const { delivery, batch } = this;
    const catalog = this.#catalog;
    if (format === undefined) batch.meter.ceiling = Math.max(batch.meter.ceiling, UNSEALED_SHARE);
    if (this.#turns.has(wanted.id)) await this.#turns.get(wanted.id);
    const substitutes = FORMS_BY_QUALITY.low;
    const read = await readStoredAsync(wanted, { catalog, delivery, batch, substitutes, format });
    const url = catalog.urlOf(wanted.path);
    this.delivered.set(url, read);
    const { id, record } = read.file;
    return { url, id, bytes: read.bytes, format: record?.format, isBuilt: !!record, decoders: this.decoders };
  }
}
