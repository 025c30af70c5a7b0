import { AddressablesError } from "../common/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../common/limits.js";

/** Where downloaded files are kept. */
export interface CacheOptions {
  /**
   * Tells this game's files from those of others on the origin. Default: the catalog's URL without its query. Set it
   * if that URL changes between releases.
   */
  name?: string;
  /** The bound on files kept in memory, where Cache Storage is absent or full. Default 64 MiB. */
  maxMemoryBytes?: number;
}

/** How files are fetched and kept. */
export interface DeliveryOptions {
  /** Replaces the global `fetch`, for example to add credentials. Pass `init` on: it carries the abort signal. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Changes a URL before each attempt, for example to sign it. The cache and errors keep the original. */
  transformUrl?: (url: string) => string | PromiseLike<string>;
  /** Further attempts after a network error, a stall, 408, 429 or 5xx. Default 3. */
  retries?: number;
  /** The wait before the first retry. It doubles each time, and a longer `Retry-After` is obeyed. Default 500. */
  retryDelayMs?: number;
  /** How long nothing may arrive before a request fails. Default 30,000. */
  stallTimeoutMs?: number;
  /** The most requests under way at once. Default 32. */
  maxConcurrent?: number;
  /** `false` keeps nothing, and leaves caching to HTTP. */
  cache?: boolean | CacheOptions;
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
