import { AddressablesError } from "../common/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../common/limits.js";

/** How downloaded files are kept for later loads and later visits. */
export interface CacheOptions {
  /**
   * Tells this game's files from those of other games on the same origin. The default is the catalog's URL without its
   * query. Set it if that URL changes between releases, or each release downloads everything again.
   */
  name?: string;
  /**
   * The most bytes of files to keep in memory, which is used where the browser's Cache Storage is absent or full.
   * The default is 64 MiB. It must be 0 or more.
   */
  maxMemoryBytes?: number;
}

/**
 * How files are downloaded and kept. A number outside its range, or a function option that is no function, makes the
 * constructor throw an `AddressablesError` with the code `INVALID_ARGUMENT`.
 */
export interface DeliveryOptions {
  /**
   * Makes every request in place of the global `fetch`, for example to add credentials. Pass `init` on: it carries
   * the abort signal and any `Range` header. A rejection counts as a network error, and is retried.
   */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /**
   * Gives the URL to request in place of `url`, for example a signed one. It is called before each attempt. The cache
   * and error messages keep the original URL. By default URLs are used as they are.
   */
  transformUrl?: (url: string) => string | PromiseLike<string>;
  /**
   * How many more times a file is requested after a network error, a stall, or the status 408, 429 or 5xx. After that
   * the load fails with `DOWNLOAD_FAILED`. The default is 3. It must be 0 or more.
   */
  retries?: number;
  /**
   * The milliseconds to wait before the first retry. The wait doubles each time, up to 30 seconds, and up to a quarter
   * is added at random. A longer `Retry-After` header is obeyed, up to two minutes. The default is 500. It must be 0
   * or more.
   */
  retryDelayMs?: number;
  /**
   * A request fails, and may be retried, once nothing has arrived on any request for this many milliseconds. The
   * default is 30,000. It must be 1 or more.
   */
  stallTimeoutMs?: number;
  /** The most requests under way at once. The others wait, by priority. The default is 32. It must be 1 or more. */
  maxConcurrent?: number;
  /**
   * Whether and how downloaded files are kept. The default is `true`. With `false` the library keeps nothing, and only
   * the browser's HTTP cache applies.
   */
  cache?: boolean | CacheOptions;
  /**
   * Bounds on the size of catalogs and files. Past one, a load fails with `LIMIT_EXCEEDED`. Each that you leave out
   * keeps the default that {@link Limits} gives. Each must be 1 or more.
   */
  limits?: Partial<Limits>;
}

export type DeliverySettings = ReturnType<typeof settingsFrom>;

export function numberOption(name: string, value: number | undefined, fallback: number, least: number): number {
  if (value === undefined) return fallback;
  if (typeof value === "number" && value >= least) return value;
  throw new AddressablesError("INVALID_ARGUMENT", `${name} must be a number from ${least} up, not ${String(value)}.`);
}

/** Checks the options and fills in the defaults. */
export function settingsFrom(options: DeliveryOptions) {
  for (const name of ["fetch", "transformUrl"] as const) {
    if (options[name] === undefined || typeof options[name] === "function") continue;
    throw new AddressablesError("INVALID_ARGUMENT", `${name} must be a function.`);
  }
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    limits[name] = numberOption(`limits.${name}`, options.limits?.[name], limits[name], 1);
  }
  const cache = (typeof options.cache === "object" && options.cache) || {};
  return {
    fetch: options.fetch,
    transformUrl: options.transformUrl,
    retries: numberOption("retries", options.retries, 3, 0),
    retryDelayMs: numberOption("retryDelayMs", options.retryDelayMs, 500, 0),
    stallTimeoutMs: numberOption("stallTimeoutMs", options.stallTimeoutMs, 30_000, 1),
    maxConcurrent: numberOption("maxConcurrent", options.maxConcurrent, 32, 1),
    cache: options.cache !== false && {
      name: cache.name,
      maxMemoryBytes: numberOption("cache.maxMemoryBytes", cache.maxMemoryBytes, 64 * 2 ** 20, 0),
    },
    limits,
  };
}
