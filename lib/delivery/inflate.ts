import type { StoredFile } from "../catalog/catalog-index.js";
import { limitExceeded } from "../catalog/limit-exceeded.js";
import { AddressablesError } from "../common/errors.js";
import type { Limits } from "../common/limits.js";
import { describeFile } from "./integrity.js";

/** What a stored file holds: its own bytes, unless it is a compressed form. */
export async function inflateAsync(file: StoredFile, stored: Uint8Array<ArrayBuffer>, limits: Limits) {
  const size = file.record?.inflatedSize;
  if (size === undefined) return stored;
  if (size > limits.maxFileBytes) throw limitExceeded(file.url, limits, "maxFileBytes");
  const bytes = new Uint8Array(size);
  let filled = 0;
  // Past the stated size `set` throws, which ends the stream.
  const write = (chunk: Uint8Array) => void (bytes.set(chunk, filled), (filled += chunk.length));
  try {
    await new Response(stored)
      .body!.pipeThrough(new DecompressionStream("deflate"))
      .pipeTo(new WritableStream({ write }));
    if (filled < size) throw new Error(`it ends after ${filled} bytes`);
    return bytes;
  } catch (cause) {
    const message = `${describeFile(file)} does not hold the ${size} bytes that the catalog states. Build the catalog again.`;
    throw new AddressablesError("INVALID_SCENE", message, { url: file.url, cause });
  }
}
