import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { abortable } from "../../common/abort.js";
import type { ContentLoad } from "../content-load.js";
import type { FileUse } from "./file-references.js";

/** The `url` from which Babylon loads an image in place of its `name`, if the application has told it to. */
export function serializedUrlOf({ kind, owner: { name, url }, references }: FileUse): string | undefined {
  const applies = Texture.UseSerializedUrlIfAny && kind === "image" && references[0] === name;
  return applies && typeof url === "string" && url !== "" ? url : undefined;
}

/**
 * Which of a texture's `url` and `name` to read. Babylon takes the URL from the page, not from the scene's folder. The
 * build knows only the name, so that is tried too, and first where the two are alike.
 */
export async function chooseReferenceAsync(url: string, name: string, load: ContentLoad): Promise<string> {
  const page = typeof document === "undefined" ? undefined : document.baseURI;
  const fromPage = page && /^https?:/.test(page) ? new URL(url, page).href : url;
  const candidates = url === name ? [name, fromPage] : [fromPage, name];
  for (const reference of candidates) {
    try {
      await abortable(load.source.readAsync(reference), load.signal);
      return reference;
    } catch {
      // If neither can be read, the caller reads the first again and reports why.
      if (load.signal.aborted) break;
    }
  }
  return candidates[0]!;
}
