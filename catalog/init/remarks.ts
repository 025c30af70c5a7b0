import type { CatalogEntry } from "../../lib/catalog/catalog-format.js";
import { quote } from "../../lib/catalog/names.js";
import { formatOf } from "../../lib/catalog/paths.js";
import type { Diagnostic, Place } from "../diagnostic.js";
import { countOf } from "../units.js";
import type { Trace } from "./find-moves.js";
import type { ScannedFile } from "./scan-folder.js";

const NAMES_SHOWN = 5;

function listNames(paths: readonly string[]): string {
  const more = paths.length > NAMES_SHOWN ? ` and ${paths.length - NAMES_SHOWN} more` : "";
  return paths.slice(0, NAMES_SHOWN).map(quote).join(", ") + more;
}

/** Says what is not certain about a file that is gone. */
export function explainTrace(
  { lost, to, isCertain, candidates }: Trace,
  added: readonly CatalogEntry[],
  place: Place,
): Diagnostic[] {
  const warn = (message: string, suggestion: string): Diagnostic[] => [
    { ...place, severity: "warning", message, suggestion },
  ];
  const name = quote(lost.path);
  if (to && isCertain) return [];
  if (to) {
    const message = `${name} is gone, and ${quote(to.path)} was taken for it by its name alone.`;
    return warn(message, "If that is another file, give it an address and a GUID of its own.");
  }
  if (candidates.length > 0) {
    const message = `${name} is gone, and it is not certain where. It may be ${listNames(candidates.map((file) => file.path))}.`;
    return warn(message, "Write the right path here, and run init again.");
  }
  const alike = added.map((entry) => entry.path).filter((key) => formatOf(key) === formatOf(lost.path));
  if (alike.length === 0) return warn(`${name} is gone.`, "Correct the path, or remove it from the catalog.");
  const suggestion = `If it became one of the new files (${listNames(alike)}), write that path here and remove the new entry.`;
  return warn(`${name} is gone, and no new file has its name or content.`, suggestion);
}

/** Names the files that the author may have expected an address for. */
export function explainOmissions(
  fresh: readonly ScannedFile[],
  outside: readonly string[],
  place: Place,
): Diagnostic[] {
  const loose = fresh.filter(({ role }) => role === "loose").map((scanned) => scanned.path);
  const remarks: Diagnostic[] = [];
  if (outside.length > 0) {
    const message = `Links lead out of the folder to ${listNames(outside)}, which got no address.`;
    remarks.push({
      ...place,
      severity: "warning",
      message,
      suggestion: "To use one, add its entry and build with --root.",
    });
  }
  if (loose.length > 0) {
    const message = `${countOf(loose.length, "texture")} that no scene uses got no address: ${listNames(loose)}.`;
    remarks.push({
      ...place,
      severity: "note",
      message,
      suggestion: "To load one from code, add it with --include <glob>.",
    });
  }
  return remarks;
}
