import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { CatalogSet } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { onAbort, throwIfAborted } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import { notifySafely } from "../common/notify.js";
import { Delivery } from "../delivery/delivery.js";
import { withoutQuery } from "../delivery/fetch-catalog.js";
import { settingsFrom } from "../delivery/options.js";
import { toAbsoluteUrl } from "../delivery/platform.js";
import { distinctExtensions, readExtensions } from "../formats/extensions/extension-list.js";
import type { ContentExtension } from "../formats/extensions/extension.js";
import { Catalogs } from "./catalogs.js";
import { LoadPipeline } from "./load-pipeline.js";
import { logListenerError } from "./requests.js";
import { readTextureOptions } from "./texture-options.js";
import type { AddressablesOptions, CatalogSource, InspectedAsset } from "./types.js";

/** One count on something loaded. Counts on the same thing have the same `id`. */
export interface Hold extends Pick<InspectedAsset, "type" | "bytes"> {
  readonly id: object;
  readonly location: ResourceLocation;
  readonly holder: string;
  /** Absent for a scene, which its manager unloads. */
  readonly release?: () => void;
  /** The handle or the instance's copy. Its owners say when the count ends. */
  readonly thing?: object;
}

/** One call of the API, once the catalog has arrived. */
export interface Call {
  /** Aborted by the caller's signal, by `dispose`, and by `abort`. */
  readonly signal: AbortSignal;
  readonly abort: () => void;
  readonly catalogs: CatalogSet;
}

/** The state behind one `Addressables`, which its parts share. */
export class Runtime {
  readonly delivery: Delivery;
  readonly catalogs: Catalogs;
  readonly pipeline: LoadPipeline;
  readonly audioEngine: AddressablesOptions["audioEngine"];
  readonly onWarningObservable = new Observable<AddressablesError>();
  readonly holds = new Set<Hold>();
  /** Its own, and then those of each manager that uses it. */
  readonly extensionLists = new Set<readonly ContentExtension[]>();
  readonly #calls = new Set<AbortController>();
  #isDisposed = false;

  constructor(source: CatalogSource, options: AddressablesOptions) {
    if (!source) throw new AddressablesError("INVALID_ARGUMENT", "Addressables needs a catalog: a URL or an object.");
    this.extensionLists.add(readExtensions(options.extensions));
    const asFolder = (url: string) => withoutQuery(url).replace(/\/?$/, "/");
    const baseUrl = options.baseUrl ? asFolder(toAbsoluteUrl(options.baseUrl)) : undefined;
    const url = typeof source === "string" || source instanceof URL ? toAbsoluteUrl(source) : undefined;
    const cacheName = withoutQuery(url ?? `${baseUrl ?? ""} ${globalThis.location?.pathname}`);
    this.delivery = new Delivery(settingsFrom(options), cacheName);
    this.catalogs = new Catalogs({ url, baseUrl, document: source }, this.delivery, (warning) => this.warn(warning));
    this.pipeline = new LoadPipeline(this.delivery, readTextureOptions(options), () => this.extensions);
    this.audioEngine = options.audioEngine;
  }

  get extensions(): ContentExtension[] {
    return distinctExtensions([...this.extensionLists].flat());
  }

  /** The catalogs of this moment. Throws `DISPOSED`, or `NOT_LOADED` if they have not arrived. */
  get currentCatalogs(): CatalogSet {
    this.assertNotDisposed();
    return this.catalogs.current;
  }

  /** Runs one call of the API, after waiting for the catalog. */
  async callAsync<T>(outer: AbortSignal | undefined, work: (call: Call) => T | Promise<T>): Promise<T> {
    this.assertNotDisposed();
    throwIfAborted(outer);
    const controller = new AbortController();
    const { signal } = controller;
    const stopListening = onAbort(outer, () => controller.abort(outer?.reason));
    this.#calls.add(controller);
    try {
      const catalogs = await this.catalogs.openAsync(signal);
      throwIfAborted(signal);
      return await work({ signal, abort: () => controller.abort(), catalogs });
    } catch (error) {
      // What ran beside the part that failed is no longer needed.
      controller.abort();
      throw error;
    } finally {
      stopListening();
      this.#calls.delete(controller);
    }
  }

  /** Tells the observers, or the log if there are none. */
  warn(warning: AddressablesError): void {
    if (this.onWarningObservable.hasObservers()) this.notifyOf(warning);
    else Logger.Warn(warning.message);
  }

  /** Tells the observers of a warning that is logged elsewhere. */
  notifyOf(warning: AddressablesError): void {
    notifySafely(this.onWarningObservable, warning, logListenerError);
  }

  assertNotDisposed(): void {
    if (this.#isDisposed) throw new AddressablesError("DISPOSED", "This Addressables is disposed. Make a new one.");
  }

  dispose(): void {
    this.#isDisposed = true;
    for (const call of this.#calls) call.abort("The Addressables was disposed.");
    for (const hold of [...this.holds].reverse()) hold.release?.();
    this.holds.clear();
    this.pipeline.dispose();
    this.delivery.cache?.dispose();
    this.onWarningObservable.clear();
    this.catalogs.clear();
  }
}
