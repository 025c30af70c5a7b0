import { AddressablesError } from "../common/errors.js";
import { importAsync } from "../common/import-async.js";
import type { Limits } from "../common/limits.js";
import type { Catalog } from "./catalog-format.js";
import { decodeCatalog } from "./decode-catalog.js";
import { limitExceeded } from "./limit-exceeded.js";
import { validateCatalog } from "./validate.js";

const MAX_FAULTS_SHOWN = 10;

function countColons(text: string): number {
  let count = 0;
  for (let at = 0; (at = text.indexOf(":", at) + 1);) count++;
  return count;
}

/** The value of plain JSON in which no key is repeated, or else undefined. */
function parsePlainJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    // JSON.parse drops a repeated key in silence, and its colon with it. An escaped colon would hide that.
    return countColons(JSON.stringify(value)) === countColons(text) && !/\\u003a/i.test(text) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Throws `INVALID_CATALOG`, listing the faults, or `LIMIT_EXCEEDED`. */
export function checkedCatalog(value: unknown, url: string | undefined, limits: Limits): Catalog {
  const lists = [(value as Catalog | null)?.entries, (value as Catalog | null)?.buildScenes];
  const count = lists.reduce((sum, list) => sum + (Array.isArray(list) ? list.length : 0), 0);
  if (count > limits.maxEntries) throw limitExceeded(url, limits, "maxEntries");
  const faults = validateCatalog(value, MAX_FAULTS_SHOWN + 1).map(({ message, suggestion }, at) =>
    at < MAX_FAULTS_SHOWN ? `${message} ${suggestion}` : "Run `babylon-addressables check` for the rest.",
  );
  if (faults.length === 0) return value as Catalog;
  const message = [`${url ?? "The object given"} is not a valid catalog:`, ...faults].join("\n- ");
  throw new AddressablesError("INVALID_CATALOG", message, { url });
}

/** Reads and checks a catalog file. The parser for comments is fetched only for a file that needs it. */
export async function parseCatalogAsync(bytes: Uint8Array, url: string, limits: Limits): Promise<Catalog> {
  const text = decodeCatalog(bytes, url, limits);
  const value =
    parsePlainJson(text) ?? (await importAsync(() => import("./catalog-text.js"))).parseCatalogText(text, url);
  return checkedCatalog(value, url, limits);
}
