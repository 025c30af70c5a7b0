import { catalogOf, type StoredFile } from "../catalog/catalog-index.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { throwIfAborted } from "../common/abort.js";
import { AddressablesError, withKey } from "../common/errors.js";
import { forEachAsync } from "../common/for-each-async.js";
import { importAsync } from "../common/import-async.js";
import { BACKGROUND_PRIORITY, LivePriority } from "../common/live-priority.js";
import { isCachedAsync, removeFilesAsync } from "../delivery/cache-upkeep.js";
import { FileBatch, isTolerable } from "../delivery/file-batch.js";
import { isBuiltInSceneFormat } from "../formats/custom-formats.js";
import { isTextureFormat } from "../formats/format-kinds.js";
import { keyOf, locateAll, priorityOf, progressReporter, type Keys } from "./requests.js";
import type { Call, Runtime } from "./runtime.js";
import { MAIN_FILE_SHARE } from "./scene-files.js";
import { decoderFilesAsync } from "./stored-decoders.js";
import type { KeyListOptions, RequestOptions } from "./types.js";

/** How many cached files are read into memory at once, to check them. */
const CONCURRENT_CHECKS = 4;

/** A file, and the asset that needs it. */
interface Need {
  readonly file: StoredFile;
  readonly location: ResourceLocation;
  /** A scene loads without this file, with a warning. */
  readonly isOptional?: boolean;
}

/** One need for each file: the first that cannot do without it. */
function distinct(needs: readonly Need[]): Need[] {
  const byId = new Map<string, Need>();
  for (const need of needs)
    if (!byId.has(need.file.id) || byId.get(need.file.id)?.isOptional) byId.set(need.file.id, need);
  return [...byId.values()];
}

/** Without a build, only the scene file itself says what else it needs. */
const isUnlistedScene = ({ file, location }: Need) =>
  !file.hash && file.path === location.path && isBuiltInSceneFormat(location.format);

/** Moves files into and out of the cache without building anything. */
export class Downloads {
  /** What the scene files of a hand-written catalog were found to need when they were downloaded. */
  private readonly discovered = new WeakMap<ResourceLocation, Need[]>();
  /** The ids of optional files that could not be had. They have no size. */
  private readonly unavailable = new Set<string>();

  constructor(private readonly runtime: Runtime) {}

  async sizeAsync({ catalogs, signal }: Call, keys: Keys, options?: KeyListOptions): Promise<number> {
    const { cache, settings } = this.runtime.delivery;
    let size = 0;
    const needs = await this.needsWithDecodersAsync(locateAll(catalogs, keys, options));
    await forEachAsync(needs, settings.maxConcurrent, async (need) => {
      throwIfAborted(signal);
      if ((need.isOptional && this.unavailable.has(need.file.id)) || (await isCachedAsync(cache, need.file))) return;
      const fileSize = need.file.size ?? (await this.askSizeAsync(need, signal));
      size += fileSize;
    });
    return size;
  }

  async removeAsync({ catalogs }: Call, keys: Keys, options?: KeyListOptions): Promise<void> {
    const locations = locateAll(catalogs, keys, options);
    const needed = this.needsOf(locations).map(({ file }) => file);
    // The game may have had another quality when it downloaded them.
    const files = [...needed, ...locations.flatMap((location) => catalogOf(location).possibleFilesFor(location.path))];
    const { cache } = this.runtime.delivery;
    if (cache) await removeFilesAsync(cache, files);
  }

  async downloadAsync({ catalogs, signal }: Call, keys: Keys, options?: RequestOptions & KeyListOptions) {
    const { delivery } = this.runtime;
    const locations = locateAll(catalogs, keys, options);
    const report = progressReporter(options);
    const batch: FileBatch = new FileBatch(delivery, priorityOf(options, BACKGROUND_PRIORITY), signal, () =>
      report(batch.meter),
    );
    const attempted = new Set<string>();
    const arrived: StoredFile[] = [];
    const missingAsync = async (needs: Need[]) => {
      const absent = new Set(needs.filter(({ file }) => !attempted.has(file.id)));
      // Reading a file drops it if it is damaged, which is better found out while there is a connection.
      await forEachAsync(absent, CONCURRENT_CHECKS, async (need) => {
        throwIfAborted(signal);
        const bytes = await delivery.cache?.readAsync(need.file);
        if (bytes) absent.delete(need);
        if (bytes && isUnlistedScene(need) && !this.discovered.has(need.location))
          await this.discoverAsync(need, bytes);
      });
      for (const { file } of absent) batch.expect(file);
      return [...absent];
    };
    const fetchAllAsync = (needs: Need[]) =>
      forEachAsync(needs, delivery.settings.maxConcurrent, async (need) => {
        attempted.add(need.file.id);
        if (await this.fetchAsync(batch, need)) arrived.push(need.file);
      });

    try {
      const listed = await missingAsync(await this.needsWithDecodersAsync(locations));
      const scenes = listed.filter(isUnlistedScene);
      if (scenes.length > 0) batch.meter.ceiling = MAIN_FILE_SHARE;
      await fetchAllAsync(scenes);
      const rest = await missingAsync(this.needsOf(locations).filter(({ file }) => !file.hash));
      batch.meter.ceiling = 1;
      await fetchAllAsync(distinct([...listed.filter(({ file }) => file.hash), ...rest]));
      await Promise.all([this.warnIfNotKeptAsync(arrived), prefetchCodeAsync(locations)]);
      throwIfAborted(signal);
      report(batch.meter, true);
    } finally {
      batch.close();
    }
  }

  private needsOf(locations: readonly ResourceLocation[]): Need[] {
    const needs = locations.flatMap((location): Need[] => [
      ...this.runtime.pipeline.filesOf(location).map((file) => ({ file, location })),
      ...(this.discovered.get(location) ?? []),
    ]);
    return distinct(needs);
  }

  /** Many assets share a decoder, so removing one asset leaves it. */
  private async needsWithDecodersAsync(locations: readonly ResourceLocation[]): Promise<Need[]> {
    const decoders = locations.map(async (location) =>
      (await decoderFilesAsync(location, this.runtime.pipeline.filesOf(location)[0]!)).map((file) => ({
        file,
        location,
      })),
    );
    return distinct([...(await Promise.all(decoders)).flat(), ...this.needsOf(locations)]);
  }

  /** Whether the file arrived. One that a load would go on without is a warning. */
  private async fetchAsync(batch: FileBatch, need: Need): Promise<boolean> {
    const { delivery } = this.runtime;
    const { file, location } = need;
    try {
      const bytes = await batch.readAsync(file, file.path === location.path ? location.format : undefined);
      if (isUnlistedScene(need)) await this.discoverAsync(need, bytes);
      else if (!file.hash && location.format === "json") this.runtime.pipeline.parseJson({ ...file, bytes });
      if (!(await isCachedAsync(delivery.cache, file))) await delivery.cache?.writeAsync(file, bytes);
      await delivery.cache?.writes.get(file.id)?.done;
      this.unavailable.delete(file.id);
      return true;
    } catch (thrown) {
      const error = withKey(thrown, keyOf(location));
      if (!(error instanceof AddressablesError)) throw error;
      if (error.code === "INVALID_SCENE") delivery.distrust(file);
      if (!need.isOptional || !isTolerable(error, file)) throw error;
      this.unavailable.add(file.id);
      this.runtime.warn(error);
      return false;
    } finally {
      batch.release(file);
    }
  }

  private async discoverAsync({ location }: Need, bytes: Uint8Array): Promise<void> {
    const { inspectSceneFile } = await importAsync(() => import("../formats/inspect-scene-file.js"));
    const { format, url, path } = location;
    const { references } = inspectSceneFile(bytes, format, url, this.runtime.delivery.settings.limits);
    const catalog = catalogOf(location);
    const needs = references
      .filter(({ isFallback }) => !isFallback)
      .map(({ reference, kind }) => {
        const isOptional = kind !== "geometry";
        const file = catalog[isOptional ? "optionalFileAt" : "fileAt"](catalog.resolve(reference, path), url);
        return { file, location, isOptional };
      });
    this.discovered.set(location, needs);
  }

  /** At least 1, so that a total of 0 always means that everything is there. */
  private async askSizeAsync({ file, location }: Need, signal: AbortSignal): Promise<number> {
    let declared = 0;
    try {
      await this.runtime.delivery.network.fetchAsync({
        file,
        limit: "maxFileBytes",
        // A range makes the server count the bytes as they are, not compressed.
        init: { method: "HEAD", headers: { range: "bytes=0-" } },
        priority: new LivePriority(),
        signal,
        report: (progress) => (declared = progress.declared ?? 0),
      });
    } catch (error) {
      // Servers, and signed URLs, may refuse HEAD for a file that they have.
      const { status } = error as AddressablesError;
      if ((!status || status === 404) && !(file.isExpendable && isTolerable(error, file)))
        throw withKey(error, keyOf(location));
    }
    return Math.max(declared, 1);
  }

  private async warnIfNotKeptAsync(files: readonly StoredFile[]): Promise<void> {
    const { cache } = this.runtime.delivery;
    let lost = 0;
    for (const file of cache ? files : []) if (!(await isCachedAsync(cache, file))) lost++;
    if (lost === 0) return;
    const message = `${lost} of ${files.length} downloaded files did not fit in the cache, and will be fetched again when needed. Free some storage, or raise cache.maxMemoryBytes.`;
    this.runtime.warn(new AddressablesError("LIMIT_EXCEEDED", message));
  }
}

/** What is downloaded for offline play must not then need a script that is fetched on demand. */
async function prefetchCodeAsync(locations: readonly ResourceLocation[]): Promise<void> {
  if (locations.some(({ format }) => isTextureFormat(format)))
    await importAsync(() => import("../formats/load-texture.js"));
}
