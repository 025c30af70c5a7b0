import type { StoredFile } from "../catalog/catalog-index.js";
import { limitExceeded } from "../catalog/limit-exceeded.js";
import { AddressablesError } from "../common/errors.js";
import type { LivePriority } from "../common/live-priority.js";
import { isCachedAsync } from "./cache-upkeep.js";
import { FileCache } from "./file-cache.js";
import { HeldFiles } from "./held-files.js";
import { describeFile, IS_HTML_PAGE, isHtmlPage, isIntactAsync } from "./integrity.js";
import { Network, type FileProgress, type NetworkResult } from "./network.js";
import type { DeliverySettings } from "./options.js";
import { SharedWork, type Share, type WorkContext } from "./shared-work.js";

export type Bytes = Uint8Array<ArrayBuffer>;

/** The URL with its accents decomposed, as files that were saved on macOS often have them. */
function decomposed(url: string): string {
  return url.replace(/^[^?]*/, (file) =>
    file.replace(/(?:%[89A-F][\dA-F])+/g, (run) => encodeURI(decodeURI(run).normalize("NFD"))),
  );
}

/** Turns files into bytes: from whoever holds them now, from the cache, or from the network. */
export class Delivery {
  readonly network: Network;
  readonly cache: FileCache | undefined;
  readonly files = new SharedWork<Bytes, FileProgress>();
  readonly held = new HeldFiles();
  /** How many scene switchers use this. Their hosts can share no built asset, so they share its file. */
  keepersOfUnhashed = 0;
  /** URLs whose last answer was bad, and may have been kept by the HTTP cache. */
  private readonly suspects = new Set<string>();

  constructor(
    readonly settings: DeliverySettings,
    defaultCacheName: string,
  ) {
    const { cache } = settings;
    this.network = new Network(settings);
    this.cache = cache ? new FileCache(cache.name ?? defaultCacheName, cache.maxMemoryBytes) : undefined;
  }

  /** Until the share is released, other requests for the file get the same download and the same bytes. */
  request(file: StoredFile, priority: LivePriority, onProgress?: (progress: FileProgress) => void): Share<Bytes> {
    return this.files.join(file.id, { priority, onProgress }, (context) => this.obtainAsync(file, context));
  }

  /** Whether the file can be had without the network. */
  async isAtHandAsync(file: StoredFile): Promise<boolean> {
    return this.held.has(file.id) || isCachedAsync(this.cache, file);
  }

  /** Makes sure that a file which proved unusable is fetched afresh. One with a hash is what it should be. */
  distrust(file: StoredFile): void {
    if (file.hash) return;
    this.files.byId.delete(file.id);
    this.held.drop(file.id);
    this.cache?.dropFromMemory(file.id);
    this.suspects.add(file.url);
  }

  private async obtainAsync(file: StoredFile, context: WorkContext<FileProgress>): Promise<Bytes> {
    const { limits, retries } = this.settings;
    if ((file.size ?? 0) > limits.maxFileBytes) throw limitExceeded(file.url, limits, "maxFileBytes");
    const held = this.held.has(file.id) ? await this.held.readAsync(file.id) : undefined;
    const cached = held ?? (await this.cache?.readAsync(file));
    if (cached) return cached;
    context.report({ url: file.url, loaded: 0 });
    let mayRetry = retries > 0;
    for (let mayResume = true; ; mayResume = false) {
      const { bytes, wasResumed } = await this.fetchAsync(file, context, mayResume);
      if (await isIntactAsync(file, bytes)) {
        this.suspects.delete(file.url);
        if (file.hash || this.keepersOfUnhashed > 0) void this.cache?.writeAsync(file, bytes);
        return bytes;
      }
      this.suspects.add(file.url);
      // Parts that do not fit together say nothing about the file on the server, so that costs no retry.
      if (wasResumed) continue;
      if (mayRetry) {
        mayRetry = false;
        continue;
      }
      const mismatch = "does not match its hash. Upload it again, and check that no server or proxy alters it.";
      const message = `${describeFile(file)} ${isHtmlPage(bytes) ? IS_HTML_PAGE : mismatch}`;
      throw new AddressablesError("INTEGRITY", message, { url: file.url });
    }
  }

  private async fetchAsync(
    file: StoredFile,
    context: WorkContext<FileProgress>,
    mayResume: boolean,
  ): Promise<NetworkResult> {
    const cache = this.suspects.has(file.url) ? "reload" : file.mayBeStale ? "no-cache" : "default";
    const fetchFrom = (url: string) =>
      this.network.fetchAsync({
        ...context,
        file: { ...file, url },
        limit: "maxFileBytes",
        init: { cache },
        mayResume,
      });
    try {
      return await fetchFrom(file.url);
    } catch (error) {
      const { status } = error as AddressablesError;
      if (status) this.suspects.add(file.url);
      if (status !== 404 || file.path === file.path.normalize("NFD")) throw error;
      return fetchFrom(decomposed(file.url)).catch(() => Promise.reject(error as Error));
    }
  }
}
