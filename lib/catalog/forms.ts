import type { CatalogFile, CatalogFileForm } from "./catalog-format.js";

/** How large a game wants its textures: at full, half or a quarter of their edge. */
export type TextureQuality = "high" | "medium" | "low";

/** The form that holds a file's own bytes, and so suits every reader. */
export const EXACT_FORMS = ["compressed"] as const;

/** The forms that each quality takes, best suited first. A small image has no smaller forms. */
export const FORMS_BY_QUALITY: Record<TextureQuality, readonly string[]> = {
  high: ["high", ...EXACT_FORMS],
  medium: ["medium", "high", ...EXACT_FORMS],
  low: ["low", "medium", "high", ...EXACT_FORMS],
};

export const PREVIEW_FORM = "preview";

/** A file's record, as one of its forms changes it. */
export type FormedRecord = CatalogFile & CatalogFileForm;

const canOpen = (form: CatalogFileForm) => form.inflatedSize === undefined || typeof DecompressionStream === "function";

/** The record in the first of these forms that it has and that this browser can open, or else as it is. */
export function inFirstForm(record: CatalogFile, names: readonly string[]): FormedRecord {
  const { forms = {} } = record;
  const name = names.find((each) => Object.hasOwn(forms, each) && canOpen(forms[each]!));
  return name === undefined ? record : { ...record, ...forms[name] };
}

/** The hashes of a file and of all its forms. */
export const hashesOf = ({ hash, forms }: CatalogFile): string[] => [
  hash,
  ...Object.values(forms ?? {}).map((form) => form.hash),
];
