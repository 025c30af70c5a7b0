import { createRequire } from "node:module";
import { DECODER_FILES, type DecoderName } from "../../lib/formats/decoders/decoder-files.js";
import { contentFile, type ContentFile } from "./content-file.js";
import type { WorkCache } from "./work-cache.js";

/** A decoder's files, from the @babylonjs/core of the content or else of this package. Only known ones will be run. */
export async function findDecoderAsync(
  name: DecoderName,
  catalog: string,
  cache: WorkCache,
): Promise<ContentFile[] | undefined> {
  for (const from of [catalog, import.meta.url]) {
    const finding = DECODER_FILES[name].map(async ({ key, hash }) => {
      const file = createRequire(from).resolve(key);
      const digest = await cache.digestAsync(file);
      return digest.hash === hash ? contentFile(key, file, digest) : undefined;
    });
    const files = await Promise.all(finding).catch(() => undefined);
    if (files?.every((file) => file !== undefined)) return files;
  }
  return undefined;
}
