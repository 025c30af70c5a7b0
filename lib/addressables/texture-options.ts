import { FORMS_BY_QUALITY } from "../catalog/forms.js";
import { AddressablesError } from "../common/errors.js";
import type { AddressablesOptions } from "./types.js";

export interface TextureSettings {
  /** The forms of files to take, best suited first. */
  readonly forms: readonly string[];
  readonly streams: boolean;
}

/** Throws `INVALID_ARGUMENT` for a bad option. */
export function readTextureOptions({ quality = "high", streamTextures = false }: AddressablesOptions): TextureSettings {
  const refuse = (problem: string) => new AddressablesError("INVALID_ARGUMENT", problem);
  if (!Object.hasOwn(FORMS_BY_QUALITY, quality)) {
    throw refuse(`quality must be "high", "medium" or "low", not ${String(quality)}.`);
  }
  if (typeof streamTextures !== "boolean") {
    throw refuse(`streamTextures must be true or false, not ${String(streamTextures)}.`);
  }
  return { forms: FORMS_BY_QUALITY[quality], streams: streamTextures };
}
