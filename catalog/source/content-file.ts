import type { DecoderName } from "../../lib/formats/decoders/decoder-files.js";
import type { TextureUse } from "./texture-uses.js";
import type { Digest } from "./work-cache.js";

/** A local file that a catalog needs. */
export interface ContentFile extends Digest {
  /** The tidied path from the catalog, without a query. */
  readonly key: string;
  /** On disk, with links resolved. */
  readonly file: string;
  /** Each format that it is read as. A texture or a sound is read as `""`, and a decoder as none. */
  readonly formats: Set<string>;
  /** For a scene: keys of the files that it names, and of those that they name. */
  readonly dependencies: Set<string>;
  /** The dependencies that only games on version 0.1.0 read. */
  readonly fallbacks: Set<string>;
  /** The dependencies that it reads a copy of, if the game prefers one. */
  readonly replaceable: Set<string>;
  /** For a texture: the key of each of its copies, by the copy's name. */
  readonly copies: Map<string, string>;
  /** The decoders that are stored for it, with the keys of their files. */
  readonly decoders: Map<DecoderName, string[]>;
  /** For a scene with a root: where each name would lead without the root, and the key that it does lead to. */
  readonly aliases: [alias: string, key: string][];
  /** For a texture: each way in which scenes use it. The `faces` are keys. */
  readonly textureUses: TextureUse[];
  /** For a scene: the names of the code that it needs. */
  modules?: readonly string[];
  isMisencoded?: boolean;
}

export function contentFile(key: string, file: string, digest: Digest): ContentFile {
  return {
    key,
    file,
    ...digest,
    formats: new Set(),
    dependencies: new Set(),
    fallbacks: new Set(),
    replaceable: new Set(),
    copies: new Map(),
    decoders: new Map(),
    aliases: [],
    textureUses: [],
  };
}
