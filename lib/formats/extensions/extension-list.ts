import { AddressablesError } from "../../common/errors.js";
import type { ContentExtension } from "./extension.js";

/** A checked copy of the `extensions` option. Throws `INVALID_ARGUMENT`. */
export function readExtensions(given: readonly ContentExtension[] = []): ContentExtension[] {
  const isExtension = (each: ContentExtension) => typeof each?.name === "string" && typeof each.prepare === "function";
  if (Array.isArray(given) && (given as ContentExtension[]).every(isExtension))
    return [...(given as ContentExtension[])];
  throw new AddressablesError(
    "INVALID_ARGUMENT",
    "extensions must be a list of objects with a name and prepare, such as [havok()].",
  );
}

/** One for each name: the last, in the place of the first. */
export const distinctExtensions = (extensions: readonly ContentExtension[]): ContentExtension[] => [
  ...new Map(extensions.map((extension) => [extension.name, extension])).values(),
];
