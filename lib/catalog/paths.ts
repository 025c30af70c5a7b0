// A path, in a catalog or a scene file, is a file's name as its author sees it, and not yet a URL: "?" starts a query,
// a backslash is a slash, and a well-formed escape such as "%20" stands for its character. The rest is literal.

const ESCAPES = /(?:%[\da-f]{2})+/gi;
const ALREADY_TIDY = /^(?:[\w-][\w.-]*\/)*[\w-][\w.-]*$/;
const INLINE_URL = /^(?:data|blob):/i;

/** Whether a tidied path has a scheme. A Windows drive letter is not one. */
export function isAbsoluteUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(path) || INLINE_URL.test(path);
}

/** Whether a tidied path leads somewhere regardless of the catalog's folder: an absolute URL, or rooted at "/". */
export function isRemote(path: string): boolean {
  return path.startsWith("/") || isAbsoluteUrl(path);
}

/** The query keeps its "?". */
export function splitQuery(path: string): { file: string; query: string } {
  const at = path.indexOf("?");
  return at < 0 ? { file: path, query: "" } : { file: path.slice(0, at), query: path.slice(at) };
}

function decodeRun(escapes: string): string {
  try {
    return decodeURIComponent(escapes);
  } catch {
    return escapes;
  }
}

function decode(text: string): string {
  return text.replace(ESCAPES, decodeRun);
}

/** Escapes only what a path would otherwise read as something else. */
function spellSegment(name: string): string {
  const spelled = name.replace(/[?/\\\p{Cc}]|^\s|\s$|^(?:data|blob):/giu, encodeURIComponent);
  return decode(spelled) === name ? spelled : name.replace(/[%?/\\:\s\p{Cc}]/gu, encodeURIComponent);
}

/** The one spelling of a path. Tidying twice changes nothing, and the query is never touched. */
export function tidyPath(path: string): string {
  if (ALREADY_TIDY.test(path)) return path;
  const trimmed = path.trim();
  if (INLINE_URL.test(trimmed)) return trimmed;
  const { file, query } = splitQuery(trimmed);
  const slashed = file.replaceAll("\\", "/");
  if (isRemote(slashed)) return slashed.normalize() + query;
  const segments: string[] = [];
  for (const segment of slashed.split("/")) {
    const name = decode(segment).normalize();
    if (name === ".." && (segments.at(-1) ?? "..") !== "..") segments.pop();
    else if (name !== "" && name !== ".") segments.push(spellSegment(name));
  }
  return segments.join("/") + query;
}

/** The name on disk of a tidied relative path, with "/" between folders. */
export function toDiskPath(path: string): string {
  return decode(splitQuery(path).file);
}

/** The tidied path of a relative name on disk that has "/" between folders. */
export function fromDiskPath(diskPath: string): string {
  return tidyPath(diskPath.normalize().split("/").map(spellSegment).join("/"));
}

/** The one spelling of a folder. It ends in "/", and the catalog's own folder is "./". */
export function tidyFolder(folder: string): string {
  return (tidyPath(folder) || ".").replace(/\/?$/, "/");
}

/** Equal for tidied paths of one file. A query makes another file of a URL only. */
export function fileKeyOf(path: string): string {
  return isRemote(path) ? path : splitQuery(path).file;
}

/** The tidied path that a reference names, from a tidied file or folder. The query of `from` is not passed on. */
export function resolveReference(reference: string, from: string): string {
  const path = tidyPath(reference);
  if (isAbsoluteUrl(path)) return path;
  const { file } = splitQuery(from);
  if (path.startsWith("/")) {
    const [, scheme = "", host = ""] = /^([^/]+:)?(\/\/[^/]*)/.exec(file) ?? [];
    return scheme + (path.startsWith("//") ? "" : host) + path;
  }
  return tidyPath(file.slice(0, file.lastIndexOf("/") + 1) + path);
}

/** A tidied path as a URL reference, to be resolved against the catalog's URL. */
export function encodePath(path: string): string {
  if (INLINE_URL.test(path)) return path;
  const { file, query } = splitQuery(path);
  const escaped = file.replace(/(?:%[\da-f]{2})+|%/gi, (run) =>
    decodeRun(run) === run ? run.replaceAll("%", "%25") : run,
  );
  // The URL parser escapes everything else. "./" keeps a colon in the first name from making it a scheme.
  return ((isRemote(path) ? "" : "./") + escaped + query).replaceAll("#", "%23");
}

/** A tidied path's file name, in two parts. The extension is in lower case, without its dot. */
export function splitFileName(path: string): { name: string; extension: string } {
  const { file } = splitQuery(path);
  const fileName = decode(file.slice(file.lastIndexOf("/") + 1));
  const dot = fileName.lastIndexOf(".");
  if (dot <= 0) return { name: fileName, extension: "" };
  return { name: fileName.slice(0, dot), extension: fileName.slice(dot + 1).toLowerCase() };
}

/** The stated format, or else the extension. */
export function formatOf(path: string, stated?: string): string {
  return stated?.trim().toLowerCase().replace(/^\./, "") ?? splitFileName(path).extension;
}
