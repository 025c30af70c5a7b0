import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { CatalogIndex } from "../catalog/catalog-index.js";
import { CatalogSet } from "../catalog/catalog-set.js";
import { assertCatalog } from "../catalog/parse-catalog.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { onAbort, throwIfAborted } from "../common/abort.js";
import { AddressablesError, messageOf } from "../common/errors.js";
import { LivePriority } from "../common/live-priority.js";
import { Delivery } from "../delivery/delivery.js";
import { openCatalogAsync, withoutQuery } from "../delivery/fetch-catalog.js";
import { settingsFrom } from "../delivery/options.js";
import { pageUrl, toAbsoluteUrl } from "../delivery/platform.js";
import { SharedWork } from "../delivery/shared-work.js";
import type { AddressablesOptions, CatalogSource, InspectedAsset } from "./types.js";

/** One count on something loaded. Counts on the same thing have the same `id`. */
export interface Hold extends Pick<InspectedAsset, "type" | "bytes"> {
  readonly id: object;
  readonly location: ResourceLocation;
  readonly holder: string;
  /** Absent for a scene, which its manager unloads. */
  readonly release?: () => void;
}

/** Runs the application's code, which must not break ours. */
export function callListener(listener: () => void): void {
  try {
    listener();
  } catch (error) {
    Logger.Error(`A listener of Addressables threw: ${messageOf(error)}`);
  }
}

/** The state behind one `Addressables`, which its features share. */
export class Runtime {
  readonly delivery: Delivery;
  readonly onWarningObservable = new Observable<AddressablesError>();
  readonly holds = new Set<Hold>();
  /** The main catalog's `baseUrl` option, absolute. */
  readonly baseUrl: string | undefined;
  /** Replaced whole by an update, so that work under way keeps the one it began with. */
  catalogs: CatalogSet | undefined;
  private isDisposed = false;
  private readonly url: string | undefined;
  private readonly opening = new SharedWork<void>();
  private readonly operations = new Set<AbortController>();

  constructor(
    private readonly source: CatalogSource,
    options: AddressablesOptions,
  ) {
    if (!source) throw new AddressablesError("INVALID_ARGUMENT", "Addressables needs a catalog: a URL or an object.");
    const asFolder = (url: string) => withoutQuery(url).replace(/\/?$/, "/");
    this.baseUrl = options.baseUrl ? asFolder(toAbsoluteUrl(options.baseUrl)) : undefined;
    this.url = typeof source === "string" || source instanceof URL ? toAbsoluteUrl(source) : undefined;
    const cacheName = withoutQuery(this.url ?? `${this.baseUrl ?? ""} ${globalThis.location?.pathname}`);
    this.delivery = new Delivery(settingsFrom(options), cacheName);
  }

  /** The catalogs of this moment. Throws if they have not arrived. */
  get current(): CatalogSet {
    this.assertNotDisposed();
    if (this.catalogs) return this.catalogs;
    const { source, url } = this;
    if (url) throw new AddressablesError("NOT_LOADED", `${url} has not arrived. Await initializeAsync().`, { url });
    assertCatalog(source, undefined, this.delivery.settings.limits);
    const baseUrl = this.baseUrl ?? pageUrl() ?? toAbsoluteUrl("./");
    return (this.catalogs = new CatalogSet([new CatalogIndex(source, { baseUrl, revision: 0 })]));
  }

  /** Callers share one request, which stops when all of them have given up. */
  async catalogsAsync(signal: AbortSignal): Promise<CatalogSet> {
    const { url, baseUrl } = this;
    if (url && !this.catalogs) {
      const { result, release } = this.opening.join(url, { priority: new LivePriority() }, async ({ signal }) => {
        const request = { url, baseUrl, revision: 0, signal };
        const main = await openCatalogAsync(this.delivery, request, (warning) => this.warn(warning));
        this.catalogs ??= new CatalogSet([main]);
      });
      await result.finally(onAbort(signal, release)).finally(release);
    }
    throwIfAborted(signal);
    return this.current;
  }

  /** Runs one call of the API. Its signal is aborted by the caller's, by `dispose`, or by the work itself. */
  async runAsync<T>(outer: AbortSignal | undefined, work: (signal: AbortSignal, abort: () => void) => Promise<T>) {
    this.assertNotDisposed();
    throwIfAborted(outer);
    const controller = new AbortController();
    const stopListening = onAbort(outer, () => controller.abort(outer?.reason));
    this.operations.add(controller);
    try {
      return await work(controller.signal, () => controller.abort());
    } catch (error) {
      // What ran beside the part that failed is no longer needed.
      controller.abort();
      throw error;
    } finally {
      stopListening();
      this.operations.delete(controller);
    }
  }

  warn(warning: AddressablesError): void {
    if (this.onWarningObservable.hasObservers()) callListener(() => this.onWarningObservable.notifyObservers(warning));
    else Logger.Warn(warning.message);
  }

  dispose(): void {
    this.isDisposed = true;
    for (const operation of this.operations) operation.abort("The Addressables was disposed.");
    for (const hold of [...this.holds].reverse()) hold.release?.();
    this.holds.clear();
    this.delivery.cache?.dispose();
    this.onWarningObservable.clear();
    this.catalogs = undefined;
  }

  private assertNotDisposed(): void {
    if (this.isDisposed) throw new AddressablesError("DISPOSED", "This Addressables is disposed. Make a new one.");
  }
}
