import { AddressablesError } from "../common/errors.js";
import type { Limits } from "../common/limits.js";
import { decodeText } from "../common/text.js";
import { limitExceeded } from "./limit-exceeded.js";

/** An entry, its labels, its file and that file's dependencies. */
const CONTAINERS_PER_ENTRY = 4;
const SPARE_CONTAINERS = 100_000;

/** Measures the text, because parsing it first would take the memory that the limits are there to save. */
function assertWithinLimits(text: string, url: string, limits: Limits): void {
  const token = /["[\]{},]|\/\/.*|\/\*/g;
  const stringToken = /["\\\n]/g;
  const open: string[] = [];
  let containers = 0;
  let listItems = 0;
  for (let match; (match = token.exec(text));) {
    const [found] = match;
    if (found === '"') {
      stringToken.lastIndex = token.lastIndex;
      while (stringToken.test(text) && text[stringToken.lastIndex - 1] === "\\") stringToken.lastIndex++;
      token.lastIndex = stringToken.lastIndex || text.length;
    } else if (found === "/*") {
      const end = text.indexOf("*/", token.lastIndex);
      token.lastIndex = end < 0 ? text.length : end + 2;
    } else if (found === "]" || found === "}") open.pop();
    else if (found === "[" || found === "{") {
      containers++;
      if (open.push(found) > limits.maxJsonDepth) throw limitExceeded(url, limits, "maxJsonDepth");
    } else if (found === "," && open.length === 2 && open[1] === "[") listItems++;
    if (listItems > limits.maxEntries || containers > limits.maxEntries * CONTAINERS_PER_ENTRY + SPARE_CONTAINERS) {
      throw limitExceeded(url, limits, "maxEntries");
    }
  }
}

/** The text of a catalog file, known to be safe to parse. Throws `INVALID_CATALOG` or `LIMIT_EXCEEDED`. */
export function decodeCatalog(bytes: Uint8Array, url: string, limits: Limits): string {
  if (bytes.length > limits.maxCatalogBytes) throw limitExceeded(url, limits, "maxCatalogBytes");
  let text;
  try {
    text = decodeText(bytes, { fatal: true });
  } catch (cause) {
    const message = `${url} is not in UTF-8 or UTF-16; its encoding may be a legacy code page such as Windows-1252. Save it as UTF-8.`;
    throw new AddressablesError("INVALID_CATALOG", message, { url, cause });
  }
  assertWithinLimits(text, url, limits);
  return text;
}
