import type { StoredFile } from "../catalog/catalog-index.js";
import { importAsync } from "../common/import-async.js";

export const IS_HTML_PAGE =
  "is an HTML page. Check the path: many servers answer a missing file with their index page.";

async function sha256Async(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  // Pages that are not a secure context have no crypto.subtle.
  const subtle = globalThis.crypto?.subtle;
  if (subtle) return new Uint8Array(await subtle.digest("SHA-256", bytes));
  return (await importAsync(() => import("./sliced-sha256.js"))).slicedSha256Async(bytes);
}

/** Whether the bytes are those that the catalog describes. Any are, for a file without a hash. */
export async function isIntactAsync(file: StoredFile, bytes: Uint8Array<ArrayBuffer>): Promise<boolean> {
  if (!file.hash) return true;
  if (bytes.length !== file.size) return false;
  return Array.from(await sha256Async(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("") === file.hash;
}

export function isHtmlPage(bytes: Uint8Array): boolean {
  const start = new TextDecoder().decode(bytes.subarray(0, 512)).replace(/<!--[^]*?-->/g, "");
  return /^\s*<(?:!doctype html|html|head|body)[\s>]/i.test(start);
}

/** A file as messages name it. A hashed URL says little, so the source path goes with it. */
export function describeFile({ path, url, hash }: Pick<StoredFile, "url"> & Partial<StoredFile>): string {
  return hash ? `${path} (${url})` : url;
}
