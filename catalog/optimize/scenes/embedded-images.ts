import { EMBEDDED_PREFIX } from "../../../lib/catalog/catalog-format.js";
import type { MadeFile } from "../../build/derived-files.js";
import { nameFor, type FormFacts } from "../../build/stored-file.js";
import { sha256 } from "../../disk.js";
import { strictestRole, type TextureRole } from "../../source/texture-uses.js";

/** What a rewritten scene consists of: its own file, and then the images that were taken out of it. */
export type ScenePartFacts = FormFacts & { readonly image?: { readonly key: string; readonly role: TextureRole } };

/** The extension of each kind of image that can be optimized, by its first byte. */
const EXTENSIONS: Record<number, string> = { 0x89: "png", 0xff: "jpg", 0x52: "webp" };
/** A smaller image costs less where it is than in a request of its own. */
const LEAST_BYTES = 2048;

export function bytesOfDataUrl(url: unknown): Uint8Array | undefined {
  const start = typeof url === "string" && /^data:[^,]*;base64,/.exec(url)?.[0];
  return start ? Buffer.from(url.slice(start.length), "base64") : undefined;
}

/** The images that are taken out of one scene. */
export class EmbeddedImages {
  readonly #byKey = new Map<string, MadeFile<ScenePartFacts>>();

  get files(): MadeFile<ScenePartFacts>[] {
    return [...this.#byKey.values()];
  }

  /** Gives the key by which the scene is to name the image, or nothing if the image is to stay. */
  take(bytes: Uint8Array | undefined, role: TextureRole): string | undefined {
    const extension = bytes && bytes.length >= LEAST_BYTES && EXTENSIONS[bytes[0]!];
    if (!extension) return undefined;
    const key = EMBEDDED_PREFIX + nameFor(sha256(bytes), extension);
    const roles = [role, this.#byKey.get(key)?.facts.image!.role ?? role];
    this.#byKey.set(key, { bytes, extension, facts: { image: { key, role: strictestRole(roles) } } });
    return key;
  }
}
