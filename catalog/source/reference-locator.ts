import { readFileSync } from "node:fs";
import { decodeText } from "../../lib/common/text.js";
import type { Place } from "../diagnostic.js";
import { TextLines } from "./text-lines.js";

/** Finds where a scene's text names a file. The scene is read only when there is something to report. */
export function referenceLocator(file: string, format: string): (reference: string) => Place | undefined {
  let text: string | undefined;
  let lines: TextLines | undefined;
  return (reference) => {
    if (format === "glb") return undefined;
    text ??= decodeText(readFileSync(file));
    const offset = text.indexOf(JSON.stringify(reference));
    return offset < 0 ? undefined : { file, ...(lines ??= new TextLines(text)).at(offset) };
  };
}
