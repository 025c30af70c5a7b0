import type { Catalog } from "../../lib/catalog/catalog-format.js";
import { CatalogIndex, type StoredFile } from "../../lib/catalog/catalog-index.js";
import { EXACT_FORMS, FORMS_BY_QUALITY, PREVIEW_FORM } from "../../lib/catalog/forms.js";
import { sumOf } from "../collections.js";

/** How many bytes a game downloads, by its settings. Each file counts once, and before any compression by the server. */
export interface DownloadSizes {
  /** With no pixel or vertex changed. */
  readonly original: number;
  /** At the quality `"high"`. */
  readonly high: number;
  /** At the quality `"medium"`. */
  readonly medium: number;
  /** At the quality `"low"`. */
  readonly low: number;
  /** Before the first frame, with `streamTextures`. */
  readonly preview: number;
}

/** @internal */
export const FORMS_BY_SETTING: Record<keyof DownloadSizes, readonly string[]> = {
  original: EXACT_FORMS,
  ...FORMS_BY_QUALITY,
  preview: [PREVIEW_FORM, ...FORMS_BY_QUALITY.high],
};

/** @internal Reads the text of a built catalog as a game does. */
export const indexOfBuilt = (text: string): CatalogIndex =>
  new CatalogIndex(JSON.parse(text) as Catalog, { baseUrl: "https://build.invalid/", revision: 0 });

/** @internal The distinct files that a game with one setting downloads for these paths. */
export function filesAtSetting(
  built: CatalogIndex,
  paths: readonly string[],
  setting: keyof DownloadSizes,
): StoredFile[] {
  const files = paths.flatMap((path) => built.filesFor(path, { forms: FORMS_BY_SETTING[setting] }));
  return [...new Map(files.map((file) => [file.id, file])).values()];
}

/** @internal */
export function downloadSizesOf(built: CatalogIndex, paths: readonly string[]): DownloadSizes {
  const sizeAt = (setting: keyof DownloadSizes) => sumOf(filesAtSetting(built, paths, setting), ({ size = 0 }) => size);
  const [original, high, medium, low] = [sizeAt("original"), sizeAt("high"), sizeAt("medium"), sizeAt("low")];
  return { original, high, medium, low, preview: sizeAt("preview") };
}
