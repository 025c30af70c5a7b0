import { tidyName } from "../../lib/catalog/names.js";
import { splitFileName, toDiskPath } from "../../lib/catalog/paths.js";
import { sha256 } from "../disk.js";

const HALF_GUID = 16;

/** Half of a new GUID is the start of the file's hash, so that any checkout can recognise the file once it has moved. */
export function createGuid(path: string, contentHash: string, taken: ReadonlySet<string>): string {
  for (let attempt = 0; ; attempt++) {
    const guid = fingerprintOf(contentHash) + fingerprintOf(sha256(`${attempt} ${path}`));
    if (!taken.has(guid)) return guid;
  }
}

/** Takes a content hash, or a GUID that was made from one. */
export function fingerprintOf(hashOrGuid: string): string {
  return hashOrGuid.slice(0, HALF_GUID);
}

/** The path without its extension or, if that is taken, with it. */
export function createAddress(path: string, taken: ReadonlySet<string>): string {
  const full = tidyName(toDiskPath(path));
  const hasExtension = splitFileName(path).extension !== "";
  const stem = hasExtension ? full.replace(/(?:\.(?:incremental|binary))?\.[^.]*$/i, "") : full;
  const candidates = [tidyName(stem), full];
  for (let copy = 2; ; copy++) {
    const address = candidates.find((candidate) => candidate !== "" && !taken.has(candidate));
    if (address !== undefined) return address;
    candidates.push(`${full}-${copy}`);
  }
}
