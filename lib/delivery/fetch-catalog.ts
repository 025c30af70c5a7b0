import { CatalogIndex } from "../catalog/catalog-index.js";
import { parseCatalogAsync } from "../catalog/parse-catalog.js";
import { AddressablesError } from "../common/errors.js";
import { LivePriority } from "../common/live-priority.js";
import type { Delivery } from "./delivery.js";
import { CATALOG_KEYS } from "./file-cache.js";

const BASE_HEADER = "x-base-url";

export interface CatalogRequest {
  readonly url: string;
  /** Overrides the catalog's own URL as the base of its paths. */
  readonly baseUrl?: string;
  readonly revision: number;
  readonly signal: AbortSignal;
}

/** A valid catalog from the server, and the way to keep it for offline use. */
export interface FetchedCatalog {
  readonly index: CatalogIndex;
  readonly keepAsync: () => Promise<unknown>;
}

/** The query is left out, because a signature or a cache buster differs on each visit. */
export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/, "");
}

const keyOf = (url: string) => CATALOG_KEYS + encodeURIComponent(withoutQuery(url));

/** Asks the server, whatever the HTTP cache holds. */
export async function fetchCatalogAsync(
  delivery: Delivery,
  { url, baseUrl, revision, signal }: CatalogRequest,
  hasFallback?: () => Promise<unknown>,
): Promise<FetchedCatalog> {
  const { bytes, response } = await delivery.network.fetchAsync({
    file: { url },
    limit: "maxCatalogBytes",
    init: { cache: "no-cache" },
    priority: new LivePriority(Infinity),
    signal,
    report: () => {},
    hasFallback,
  });
  const document = await parseCatalogAsync(bytes, url, delivery.settings.limits);
  const ownBase = response.redirected ? response.url : url;
  // Plain JSON is kept, so that reading it offline needs no lazily fetched parser.
  const copy = () => new Response(JSON.stringify(document), { headers: { [BASE_HEADER]: withoutQuery(ownBase) } });
  return {
    index: new CatalogIndex(document, { url, baseUrl: baseUrl ?? ownBase, revision }),
    keepAsync: async () => delivery.cache?.withStorage((storage) => storage.put(keyOf(url), copy())),
  };
}

/** The server's catalog or, if that is unreachable or broken, the last good one, with a warning. */
export async function openCatalogAsync(
  delivery: Delivery,
  request: CatalogRequest,
  onWarning: (warning: AddressablesError) => void,
): Promise<CatalogIndex> {
  const { url, baseUrl, revision } = request;
  // Asked for now, so that the storage opens while the request is under way.
  const kept = Promise.resolve(delivery.cache?.withStorage((storage) => storage.match(keyOf(url))));
  try {
    const { index, keepAsync } = await fetchCatalogAsync(delivery, request, () => kept);
    void keepAsync();
    return index;
  } catch (error) {
    // A refusal is the server's last word.
    if (!(error instanceof AddressablesError) || error.status === 401 || error.status === 403) throw error;
    const response = await kept;
    const document = await response
      ?.arrayBuffer()
      .then((buffer) => parseCatalogAsync(new Uint8Array(buffer), url, delivery.settings.limits))
      .catch(() => undefined);
    if (!document) throw error;
    const message = `The catalog of an earlier visit is in use. ${error.message}`;
    onWarning(new AddressablesError(error.code, message, error));
    return new CatalogIndex(document, { url, baseUrl: baseUrl ?? response?.headers.get(BASE_HEADER) ?? url, revision });
  }
}
