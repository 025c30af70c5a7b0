import type { FileReference } from "../../lib/formats/inspect-scene-file.js";
import { groupBy } from "../collections.js";
import type { TextureUse } from "./texture-uses.js";

/** A file as another names it. */
export interface NamedFile {
  /** From the root of the scene that is being loaded, unless `isBesideNamer`. */
  readonly reference: string;
  readonly isBesideNamer?: boolean;
  /** The text that stands for it, where that is not the reference. */
  readonly written?: string;
  /** What a message calls it, such as "texture". */
  readonly title: string;
  /** What to inspect it as. A texture or a sound is `""`. */
  readonly format: string;
  /** A scene loads without an `"optional"` file. Only version 0.1.0 reads a `"fallback"`, and no load an `"unread"` one. */
  readonly need: "required" | "optional" | "fallback" | "unread";
  /** Where each copy of a texture would be, by the copy's name. */
  readonly copies?: Readonly<Record<string, string>>;
  /** For a texture of the scene itself: each way in which it is used. */
  readonly textureUses?: readonly TextureUse[];
}

const JSON_SIDE_FILE = /^[^?]*\.babylon(?:mesh|geometry)data\s*(?:\?|$)/i;

export function namedFileOf({ reference, kind, isFallback }: FileReference): NamedFile {
  const title = kind === "geometry" ? "geometry file" : kind;
  if (isFallback) return { reference, title: `fallback ${title}`, format: "", need: "fallback" };
  const format = JSON_SIDE_FILE.test(reference) ? "json" : "";
  return { reference, title, format, need: kind === "geometry" ? "required" : "optional" };
}

export function withTextureUses(files: readonly NamedFile[], uses: readonly [string, TextureUse][]): NamedFile[] {
  const byReference = groupBy(uses, ([reference]) => reference);
  return files.map((file) => {
    const found = file.title === "texture" && byReference.get(file.reference);
    return found ? { ...file, textureUses: found.map(([, use]) => use) } : file;
  });
}
