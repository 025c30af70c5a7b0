import type { CatalogIndex, CatalogOrigin } from "../catalog/catalog-index.js";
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
  /** Parses and validates. Its code is fetched while the catalog is. */
  readonly readAsync: (bytes: Uint8Array, origin: Required<CatalogOrigin>) => Promise<CatalogIndex>;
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
  { url, baseUrl, revision, signal, readAsync }: CatalogRequest,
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
  const ownBase = response.redirected ? response.url : url;
  const index = await readAsync(bytes, { url, baseUrl: baseUrl ?? ownBase, revision });
  // Plain JSON is kept, so that reading it offline needs no lazily fetched parser.
  const copy = () =>
    new Response(JSON.stringify(index.document), { headers: { [BASE_HEADER]: withoutQuery(ownBase) } });
  return {
    index,
    keepAsync: async () => delivery.cache?.withStorage((storage) => storage.put(keyOf(url), copy())),
  };
}

/** The server's catalog or, if that is unreachable or broken, the last good one, with a warning. */
export async function openCatalogAsync(
  delivery: Delivery,
  request: CatalogRequest,
  onWarning: (warning: AddressablesError) => void,
): Promise<CatalogIndex> {
  const { url, revision, readAsync } = request;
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
    const baseUrl = request.baseUrl ?? response?.headers.get(BASE_HEADER) ?? url;
    const index = await response
      ?.arrayBuffer()
      .then((buffer) => readAsync(new Uint8Array(buffer), { url, baseUrl, revision }))
      .catch(() => undefined);
    if (!index) throw error;
    const message = `The catalog of an earlier visit is in use. ${error.message}`;
    onWarning(new AddressablesError(error.code, message, error));
    return index;
  }
}
