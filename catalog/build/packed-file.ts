import type { JsonObject } from "../../lib/common/json.js";
import { DEFAULT_LIMITS } from "../../lib/common/limits.js";
import { decodeText } from "../../lib/common/text.js";
import { packScene } from "../pack/pack-scene.js";
import type { ContentFile } from "../source/content-file.js";
import { readUnchangedAsync, type WorkCache } from "../source/work-cache.js";
import { deriveFilesAsync } from "./derived-files.js";
import type { StoredFile } from "./stored-file.js";

export const PACKED_EXTENSION = "bpack";

/** Whoever reads the file as text or bytes must get the file itself. Packing would also hide a wrong encoding. */
export function isPackable({ formats, isMisencoded }: ContentFile): boolean {
  return formats.size === 1 && formats.has("babylon") && !isMisencoded;
}

/** Gives nothing where packing would not make the scene smaller than its text. */
export function packIfSmaller(document: JsonObject, textBytes: number): Uint8Array | undefined {
  const packed = packScene(document);
  // Small numbers take more room unpacked than as text, and must not push a scene over the limit that it was under.
  const isWithinLimit = packed.unpackedBytes <= DEFAULT_LIMITS.maxFileBytes;
  return packed.arrayCount > 0 && packed.bytes.length < textBytes && isWithinLimit ? packed.bytes : undefined;
}

/** Gives nothing for a scene that stays as it is. `onPack` is called when the work has to be done. */
export async function storePackedAsync(
  source: ContentFile,
  cache: WorkCache,
  onPack: () => void,
): Promise<StoredFile | undefined> {
  const [packed] = await deriveFilesAsync(cache, `packed ${source.hash}`, async () => {
    onPack();
    const text = decodeText(await readUnchangedAsync(source.file, source));
    const bytes = packIfSmaller(JSON.parse(text) as JsonObject, source.size);
    return bytes ? [{ bytes, extension: PACKED_EXTENSION, facts: {} }] : [];
  });
  return packed;
}
