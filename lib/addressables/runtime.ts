import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { CatalogOrigin } from "../catalog/catalog-index.js";
import type { CatalogSet } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { onAbort, throwIfAborted } from "../common/abort.js";
import { AddressablesError, messageOf } from "../common/errors.js";
import { importAsync } from "../common/import-async.js";
import { LivePriority } from "../common/live-priority.js";
import { notifySafely } from "../common/notify.js";
import { Delivery } from "../delivery/delivery.js";
import { openCatalogAsync, withoutQuery } from "../delivery/fetch-catalog.js";
import { settingsFrom } from "../delivery/options.js";
import { pageUrl, toAbsoluteUrl } from "../delivery/platform.js";
import { SharedWork } from "../delivery/shared-work.js";
import type { LoadPipeline } from "./load-pipeline.js";
import type { AddressablesOptions, CatalogSource, InspectedAsset } from "./types.js";

/** One count on something loaded. Counts on the same thing have the same `id`. */
export interface Hold extends Pick<InspectedAsset, "type" | "bytes"> {
  readonly id: object;
  readonly location: ResourceLocation;
  readonly holder: string;
  /** Absent for a scene, which its manager unloads. */
  readonly release?: () => void;
}

export const keyOf = (location: ResourceLocation): string => location.address ?? location.name;

export function logListenerError(error: unknown): void {
  Logger.Error(`A listener of Addressables threw: ${messageOf(error)}`);
}

const importCoreAsync = () => importAsync(() => import("./core.js"));

/** The state behind one `Addressables`, which its features share. */
export class Runtime {
  readonly delivery: Delivery;
  readonly onWarningObservable = new Observable<AddressablesError>();
  readonly holds = new Set<Hold>();
  /** The main catalog's `baseUrl` option, absolute. */
  readonly baseUrl: string | undefined;
  /** Replaced whole by an update, so that work under way keeps the one it began with. */
  catalogs: CatalogSet | undefined;
  /** There from when the catalogs are. */
  pipeline!: LoadPipeline;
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
    const { url } = this;
    throw new AddressablesError("NOT_LOADED", "The catalog has not been read yet. Await initializeAsync().", { url });
  }

  /** Callers share one request, which stops when all of them have given up. */
  async catalogsAsync(signal: AbortSignal): Promise<CatalogSet> {
    if (!this.catalogs) {
      const waiter = { priority: new LivePriority() };
      const { result, release } = this.opening.join("", waiter, (context) => this.openAsync(context.signal));
      await result.finally(onAbort(signal, release)).finally(release);
    }
    throwIfAborted(signal);
    return this.current;
  }

  readonly readCatalogAsync = async (bytes: Uint8Array, origin: Required<CatalogOrigin>) => {
    const { parseCatalogAsync, CatalogIndex } = await importCoreAsync();
    return new CatalogIndex(await parseCatalogAsync(bytes, origin.url, this.delivery.settings.limits), origin);
  };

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
    if (this.onWarningObservable.hasObservers()) notifySafely(this.onWarningObservable, warning, logListenerError);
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

  private async openAsync(signal: AbortSignal): Promise<void> {
    const { source, url, baseUrl, delivery, readCatalogAsync: readAsync } = this;
    const request = url && { url, baseUrl, revision: 0, signal, readAsync };
    const fetching = request && openCatalogAsync(delivery, request, (warning) => this.warn(warning));
    const [core, fetched] = await Promise.all([importCoreAsync(), fetching]);
    throwIfAborted(signal);
    let main = fetched;
    if (!main) {
      const document = core.checkedCatalog(source, undefined, delivery.settings.limits);
      main = new core.CatalogIndex(document, { baseUrl: baseUrl ?? pageUrl() ?? toAbsoluteUrl("./"), revision: 0 });
    }
    this.pipeline = new core.LoadPipeline(this);
    this.catalogs = new core.CatalogSet([main]);
  }

  private assertNotDisposed(): void {
    if (this.isDisposed) throw new AddressablesError("DISPOSED", "This Addressables is disposed. Make a new one.");
  }
}
