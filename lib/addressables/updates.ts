import type { CatalogIndex } from "../catalog/catalog-index.js";
import { CatalogSet } from "../catalog/catalog-set.js";
import { abortable, throwIfAborted } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import { fetchCatalogAsync, openCatalogAsync, type FetchedCatalog } from "../delivery/fetch-catalog.js";
import { toAbsoluteUrl } from "../delivery/platform.js";
import type { Call } from "./addressables.js";
import type { Runtime } from "./runtime.js";

/** What counts is the content, and where its paths lead. Comments and spacing do not. */
function fingerprint({ document, origin }: CatalogIndex): string {
  return new URL("x", origin.baseUrl).href + JSON.stringify(document);
}

const urlsOf = (changes: Map<CatalogIndex, FetchedCatalog>) => [...changes.keys()].map(({ origin }) => origin.url!);

/** Changes the set of catalogs, one change at a time and in call order. */
export class Updates {
  private lastChange: Promise<unknown> = Promise.resolve();

  constructor(private readonly runtime: Runtime) {}

  async checkAsync(call: Call): Promise<string[]> {
    return urlsOf(await this.fetchChangesAsync(call.catalogs, call));
  }

  updateAsync(call: Call): Promise<string[]> {
    return this.inTurn(call, async (current) => {
      const changes = await this.fetchChangesAsync(current, call);
      throwIfAborted(call.signal);
      const latest = (catalog: CatalogIndex) => changes.get(catalog)?.index ?? catalog;
      const [main, ...added] = current.catalogs;
      this.runtime.catalogs = new CatalogSet([latest(main), ...added.map(latest)]);
      await Promise.all([...changes.values()].map(({ keepAsync }) => keepAsync()));
      return urlsOf(changes);
    });
  }

  addAsync(call: Call, given: string | URL): Promise<void> {
    return this.inTurn(call, async ({ catalogs }) => {
      if (!given || !(typeof given === "string" || given instanceof URL)) {
        throw new AddressablesError("INVALID_ARGUMENT", "loadContentCatalogAsync takes the URL of a catalog.");
      }
      const url = toAbsoluteUrl(given);
      if (catalogs.some(({ origin }) => origin.url === url)) return;
      const { runtime } = this;
      const request = { url, revision: 0, signal: call.signal, readAsync: runtime.readCatalogAsync };
      const added = await openCatalogAsync(runtime.delivery, request, (warning) => runtime.warn(warning));
      throwIfAborted(call.signal);
      runtime.catalogs = new CatalogSet([...catalogs, added]);
      if (added.scenePaths.length === 0) return;
      const message = `The "buildScenes" of ${url} are ignored: only the main catalog has any. Give them addresses.`;
      runtime.warn(new AddressablesError("INVALID_CATALOG", message, { url }));
    });
  }

  private inTurn<T>({ signal }: Call, change: (current: CatalogSet) => Promise<T>): Promise<T> {
    const before = this.lastChange;
    const result = abortable(before, signal).then(() => change(this.runtime.current));
    this.lastChange = Promise.allSettled([before, result]).then(() => {});
    return result;
  }

  /** The server's version of each catalog that has changed. If one is broken or unreachable, this fails. */
  private async fetchChangesAsync({ catalogs }: CatalogSet, { signal }: Call) {
    const fetches = catalogs.map(async (catalog, at): Promise<[CatalogIndex, FetchedCatalog][]> => {
      const { url, revision } = catalog.origin;
      if (!url) return [];
      const baseUrl = at === 0 ? this.runtime.baseUrl : undefined;
      const { delivery, readCatalogAsync: readAsync } = this.runtime;
      const fetched = await fetchCatalogAsync(delivery, { url, baseUrl, revision: revision + 1, signal, readAsync });
      return fingerprint(fetched.index) === fingerprint(catalog) ? [] : [[catalog, fetched]];
    });
    return new Map((await Promise.all(fetches)).flat());
  }
}
