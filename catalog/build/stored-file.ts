import { splitFileName } from "../../lib/catalog/paths.js";
import type { JsonObject } from "../../lib/common/json.js";
import { DEFAULT_LIMITS } from "../../lib/common/limits.js";
import { decodeText } from "../../lib/common/text.js";
import { sha256 } from "../disk.js";
import { packScene } from "../pack/pack-scene.js";
import type { ContentFile } from "../source/content-file.js";
import { readUnchangedAsync, type Digest, type WorkCache } from "../source/work-cache.js";

/** 128 bits, so that two contents never meet under one name. */
const NAME_DIGITS = 32;
const PACKED_EXTENSION = "bpack";

/** One file of the output. */
export interface StoredFile extends Digest {
  readonly name: string;
  readonly isPacked: boolean;
  readAsync(): Promise<Uint8Array>;
}

const nameFor = (hash: string, extension: string) =>
  `${hash.slice(0, NAME_DIGITS)}.${/^[a-z\d]{1,32}$/.test(extension) ? extension : "bin"}`;

export function storeAsItIs(source: ContentFile): StoredFile {
  const { hash, size, key, file } = source;
  // Hosts minify what looks like a script, and a page's policy may trust it as one.
  const isDecoderScript = source.formats.size === 0 && key.endsWith(".js");
  const name = nameFor(hash, isDecoderScript ? "bin" : splitFileName(key).extension);
  return { name, hash, size, isPacked: false, readAsync: () => readUnchangedAsync(file, source) };
}

/** Whoever reads the file as text or bytes must get the file itself. Packing would also hide a wrong encoding. */
export function isPackable({ formats, isMisencoded }: ContentFile): boolean {
  return formats.size === 1 && formats.has("babylon") && !isMisencoded;
}

/** Gives nothing where packing would not make the scene smaller. `onPack` is called when the work has to be done. */
export async function storePackedAsync(
  source: ContentFile,
  cache: WorkCache,
  onPack: () => void,
): Promise<StoredFile | undefined> {
  async function packAsync(): Promise<Uint8Array | undefined> {
    onPack();
    const text = decodeText(await readUnchangedAsync(source.file, source));
    const packed = packScene(JSON.parse(text) as JsonObject);
    // Small numbers take more room unpacked than as text, and must not push a scene over the limit that it was under.
    const isWithinLimit = packed.unpackedBytes <= DEFAULT_LIMITS.maxFileBytes;
    return packed.arrayCount > 0 && packed.bytes.length < source.size && isWithinLimit ? packed.bytes : undefined;
  }

  const key = `packed ${source.hash}`;
  let digest = cache.get<Digest | null>(key);
  if (digest === undefined) {
    const bytes = await packAsync();
    digest = bytes ? { hash: sha256(bytes), size: bytes.length } : null;
    if (bytes && digest) await cache.writeBlobAsync(digest, bytes);
    cache.set(key, digest);
  }
  if (!digest) return undefined;

  const known = digest;
  cache.keepBlob(known.hash);
  const readAsync = async () => {
    const bytes = (await cache.readBlobAsync(known)) ?? (await packAsync());
    if (bytes && sha256(bytes) === known.hash) return bytes;
    cache.set(key, undefined);
    await cache.saveAsync();
    throw new Error(`The cache was wrong about ${source.key}, and has been corrected. Build again.`);
  };
  return { ...known, name: nameFor(known.hash, PACKED_EXTENSION), isPacked: true, readAsync };
}
