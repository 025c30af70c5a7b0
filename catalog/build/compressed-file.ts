// Not node:zlib, whose output differs between processors and between versions of Node.
import { zlibSync } from "fflate";
import type { WorkCache } from "../source/work-cache.js";
import { deriveFilesAsync, type DerivedFile, type MadeFile } from "./derived-files.js";
import type { FormFacts, StoredFile } from "./stored-file.js";

/** About one packet. A smaller saving is not worth a second file. */
const LEAST_SAVING = 1400;

/** Hosts that serve only the extensions that they know, as IIS does, know this one. */
const EXTENSION = "bin";

/** Not gzip, because some hosts take that for their own compression, and the browser then undoes it. */
export const deflate = (bytes: Uint8Array): Uint8Array => zlibSync(bytes, { level: 9, mem: 12 });

/** The file as a zlib stream, or the very same file if that saves too little. */
export function compressIfSmaller<Facts extends FormFacts>(file: MadeFile<Facts>): MadeFile<Facts> {
  const bytes = deflate(file.bytes);
  if (bytes.length > file.bytes.length - LEAST_SAVING) return file;
  return { bytes, extension: EXTENSION, facts: { ...file.facts, inflatedSize: file.bytes.length } };
}

/** The form of a file that travels small from a host that compresses nothing. */
export async function storeCompressedAsync(
  stored: StoredFile,
  cache: WorkCache,
): Promise<DerivedFile<FormFacts> | undefined> {
  const [compressed] = await deriveFilesAsync<FormFacts>(cache, `compressed ${stored.hash}`, async () => {
    const plain = { bytes: await stored.readAsync(), extension: "", facts: {} };
    return [compressIfSmaller(plain)].filter((file) => file !== plain);
  });
  return compressed;
}
