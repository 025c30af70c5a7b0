import { CatalogIndex, type CatalogOrigin } from "../catalog/catalog-index.js";
import { CatalogSet } from "../catalog/catalog-set.js";
import { checkedCatalog, parseCatalogAsync } from "../catalog/parse-catalog.js";
import { abortable, onAbort, throwIfAborted } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import { LivePriority } from "../common/live-priority.js";
import type { Delivery } from "../delivery/delivery.js";
import { fetchCatalogAsync, openCatalogAsync, type FetchedCatalog } from "../delivery/fetch-catalog.js";
import { pageUrl, toAbsoluteUrl } from "../delivery/platform.js";
import { SharedWork } from "../delivery/shared-work.js";

/** Where the main catalog comes from. The URLs are absolute. */
export interface MainCatalog {
  readonly url: string | undefined;
  /** The catalog itself, where the application gave no URL. */
  readonly document: unknown;
  /** The `baseUrl` option. */
  readonly baseUrl: string | undefined;
}

type Changes = Map<CatalogIndex, FetchedCatalog>;

/** What counts is the content, and where its paths lead. Comments and spacing do not. */
function fingerprint({ document, origin }: CatalogIndex): string {
  return new URL("x", origin.baseUrl).href + JSON.stringify(document);
}

const urlsOf = (changes: Changes) => [...changes.keys()].map(({ origin }) => origin.url!);

/** The catalogs of one `Addressables`. It opens the main one on first use, and makes changes in call order. */
export class Catalogs {
  /** Replaced whole by a change, so that work under way keeps the set that it began with. */
  #set: CatalogSet | undefined;
  #lastChange: Promise<unknown> = Promise.resolve();
  readonly #opening = new SharedWork<void>();

  constructor(
    private readonly main: MainCatalog,
    private readonly delivery: Delivery,
    private readonly warn: (warning: AddressablesError) => void,
  ) {}

  /** The main catalog and those added to it. None until the main one has arrived. */
  get all(): readonly CatalogIndex[] {
    return this.#set?.catalogs ?? [];
  }

  /** The catalogs of this moment. Throws `NOT_LOADED` if they have not arrived. */
  get current(): CatalogSet {
    if (this.#set) return this.#set;
    const { url } = this.main;
    throw new AddressablesError("NOT_LOADED", "The catalog has not been read yet. Await initializeAsync().", { url });
  }

  /** The catalogs, if they can be had without waiting. What is wrong with one is left for a load to tell. */
  get ifAtHand(): CatalogSet | undefined {
    try {
      if (!this.main.url) this.#set ??= new CatalogSet([this.#readDocument()]);
      return this.#set;
    } catch {
      return undefined;
    }
  }

  /** Callers share one request, which stops when all of them have given up. After a failure the next call tries again. */
  async openAsync(signal: AbortSignal): Promise<CatalogSet> {
    if (!this.#set) {
      const waiter = { priority: new LivePriority() };
      const { result, release } = this.#opening.join("", waiter, (context) => this.#openMainAsync(context.signal));
      await result.finally(onAbort(signal, release)).finally(release);
    }
    throwIfAborted(signal);
    return this.current;
  }

  async checkForUpdatesAsync(signal: AbortSignal): Promise<string[]> {
    return urlsOf(await this.#fetchChangesAsync(signal));
  }

  updateAsync(signal: AbortSignal): Promise<string[]> {
    return this.#inTurn(signal, async () => {
      const changes = await this.#fetchChangesAsync(signal);
      throwIfAborted(signal);
      const latest = (catalog: CatalogIndex) => changes.get(catalog)?.index ?? catalog;
      const [main, ...added] = this.current.catalogs;
      this.#set = new CatalogSet([latest(main), ...added.map(latest)]);
      await Promise.all([...changes.values()].map(({ keepAsync }) => keepAsync()));
      return urlsOf(changes);
    });
  }

  addAsync(given: string | URL, signal: AbortSignal): Promise<void> {
    return this.#inTurn(signal, async () => {
      if (!given || !(typeof given === "string" || given instanceof URL)) {
        throw new AddressablesError("INVALID_ARGUMENT", "loadContentCatalogAsync takes the URL of a catalog.");
      }
      const url = toAbsoluteUrl(given);
      if (this.all.some(({ origin }) => origin.url === url)) return;
      const added = await openCatalogAsync(
        this.delivery,
        { url, revision: 0, signal, readAsync: this.#readAsync },
        this.warn,
      );
      throwIfAborted(signal);
      this.#set = new CatalogSet([...this.current.catalogs, added]);
      if (added.scenePaths.length === 0) return;
      const message = `The "buildScenes" of ${url} are ignored: only the main catalog has any. Give them addresses.`;
      this.warn(new AddressablesError("INVALID_CATALOG", message, { url }));
    });
  }

  clear(): void {
    this.#set = undefined;
  }

  readonly #readAsync = async (bytes: Uint8Array, origin: Required<CatalogOrigin>) =>
    new CatalogIndex(await parseCatalogAsync(bytes, origin.url, this.delivery.settings.limits), origin);

  async #openMainAsync(signal: AbortSignal): Promise<void> {
    const { url, baseUrl } = this.main;
    const readAsync = this.#readAsync;
    const main = url
      ? await openCatalogAsync(this.delivery, { url, baseUrl, revision: 0, signal, readAsync }, this.warn)
      : this.#readDocument();
    throwIfAborted(signal);
    this.#set = new CatalogSet([main]);
  }

  #readDocument(): CatalogIndex {
    const { document, baseUrl } = this.main;
    const origin = { baseUrl: baseUrl ?? pageUrl() ?? toAbsoluteUrl("./"), revision: 0 };
    return new CatalogIndex(checkedCatalog(document, undefined, this.delivery.settings.limits), origin);
  }

  #inTurn<T>(signal: AbortSignal, change: () => Promise<T>): Promise<T> {
    const before = this.#lastChange;
    const result = abortable(before, signal).then(change);
    this.#lastChange = Promise.allSettled([before, result]).then(() => {});
    return result;
  }

  /** The server's version of each catalog that has changed. If one is broken or unreachable, this fails. */
  async #fetchChangesAsync(signal: AbortSignal): Promise<Changes> {
    const fetches = this.all.map(async (catalog, at): Promise<[CatalogIndex, FetchedCatalog][]> => {
      const { url, revision } = catalog.origin;
      if (!url) return [];
      const baseUrl = at === 0 ? this.main.baseUrl : undefined;
      const request = { url, baseUrl, revision: revision + 1, signal, readAsync: this.#readAsync };
      const fetched = await fetchCatalogAsync(this.delivery, request);
      return fingerprint(fetched.index) === fingerprint(catalog) ? [] : [[catalog, fetched]];
    });
    return new Map((await Promise.all(fetches)).flat());
  }
}
