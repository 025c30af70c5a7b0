import { isJsonObject, type JsonObject } from "../common/json.js";
import {
  CATALOG_VERSION,
  type Catalog,
  type CatalogEntry,
  type CatalogFile,
  type CatalogFileForm,
} from "./catalog-format.js";
import { quote, tidyGuid, tidyName } from "./names.js";
import { didYouMean } from "./near-matches.js";
import { encodePath, fileKeyOf, isRemote, splitFileName, tidyFolder, tidyPath } from "./paths.js";

export type JsonPath = readonly (string | number)[];

export interface CatalogFault {
  /** The value at fault, or the object that lacks a key. */
  readonly path: JsonPath;
  /** A sentence that starts with the path, such as `entries[2].guid`. */
  readonly message: string;
  readonly suggestion: string;
  /** A JSON Schema can find the faults of kind `"shape"` and `"unknownKey"`. */
  readonly kind: "shape" | "unknownKey" | "path" | "clash" | "dependency";
}

const isText = (value: unknown): value is string => typeof value === "string" && /\S/.test(value);

/** Each type of value: how to say it, and how to tell it. */
const TYPES = {
  version: [`${CATALOG_VERSION}`, (value) => value === CATALOG_VERSION],
  text: ["a string that is not blank", isText],
  list: ["an array", Array.isArray],
  object: ["an object", isJsonObject],
  hash: ["64 lower-case hexadecimal digits", (value) => typeof value === "string" && /^[\da-f]{64}$/.test(value)],
  size: ["a whole number from 0 up", (value) => Number.isInteger(value) && (value as number) >= 0],
} satisfies Record<string, [string, (value: unknown) => boolean]>;

export interface FieldRule {
  readonly type: keyof typeof TYPES;
  /** The type of a list's items, or of an object's values. */
  readonly items?: keyof typeof TYPES;
  readonly required?: boolean;
}

export const CATALOG_FIELDS: Record<keyof Catalog, FieldRule> = {
  $schema: { type: "text" },
  version: { type: "version", required: true },
  buildScenes: { type: "list", items: "text" },
  entries: { type: "list", items: "object" },
  files: { type: "object" },
};

export const ENTRY_FIELDS: Record<keyof CatalogEntry, FieldRule> = {
  address: { type: "text", required: true },
  path: { type: "text", required: true },
  guid: { type: "text" },
  labels: { type: "list", items: "text" },
  format: { type: "text" },
  root: { type: "text" },
};

/** Other keys are allowed here, so that games already released can read what a later build adds. */
export const FILE_FIELDS: Record<keyof CatalogFile, FieldRule> = {
  url: { type: "text", required: true },
  hash: { type: "hash", required: true },
  size: { type: "size", required: true },
  dependencies: { type: "list", items: "text" },
  fallbacks: { type: "list", items: "text" },
  copies: { type: "object", items: "text" },
  originals: { type: "list", items: "text" },
  decoders: { type: "list", items: "text" },
  root: { type: "text" },
  modules: { type: "list", items: "text" },
  forms: { type: "object", items: "object" },
};

/** Other keys are allowed here too. */
export const FORM_FIELDS: Record<keyof CatalogFileForm, FieldRule> = {
  url: FILE_FIELDS.url,
  hash: FILE_FIELDS.hash,
  size: FILE_FIELDS.size,
  dependencies: FILE_FIELDS.dependencies,
  decoders: FILE_FIELDS.decoders,
  modules: FILE_FIELDS.modules,
  inflatedSize: { type: "size" },
  format: { type: "text" },
};

export function describePath(path: JsonPath): string {
  const steps = path.map((step) =>
    typeof step === "number" ? `[${step}]` : /^[\w$]{1,40}$/.test(step) ? `.${step}` : `[${quote(step)}]`,
  );
  return steps.join("").replace(/^\./, "") || "The catalog";
}

function isUrl(path: string): boolean {
  try {
    return !!new URL(encodePath(path), "http://host/");
  } catch {
    return false;
  }
}

const listAt = (owner: JsonObject, key: string): unknown[] => (Array.isArray(owner[key]) ? owner[key] : []);

/** The items of a list or the values of an object, each with its place. */
function membersOf(value: unknown, type: FieldRule["type"]): [string | number, unknown][] {
  if (type === "list") return Array.isArray(value) ? [...value.entries()] : [];
  return isJsonObject(value) ? Object.entries(value) : [];
}

/** Every fault of a parsed catalog, or the first `maxFaults`. With none, the value is a {@link Catalog}. */
export function validateCatalog(catalog: unknown, maxFaults = Infinity): CatalogFault[] {
  const faults: CatalogFault[] = [];
  const report = (kind: CatalogFault["kind"], path: JsonPath, problem: string, suggestion: string) => {
    if (faults.length < maxFaults)
      faults.push({ kind, path, message: `${describePath(path)} ${problem}.`, suggestion });
  };

  const checkType = (value: unknown, type: FieldRule["type"], path: JsonPath) => {
    const [expected, matches] = TYPES[type];
    if (matches(value)) return;
    const isNewer = type === "version" && typeof value === "number" && value > CATALOG_VERSION;
    if (isNewer) report("shape", path, `is ${value}, which is newer than this library`, "Update babylon-addressables.");
    else report("shape", path, "has the wrong kind of value", `Make it ${expected}.`);
  };

  const checkFields = (owner: JsonObject, fields: Record<string, FieldRule>, path: JsonPath) => {
    for (const [key, { type, items, required }] of Object.entries(fields)) {
      if (owner[key] !== undefined) checkType(owner[key], type, [...path, key]);
      else if (required) report("shape", path, `has no "${key}"`, `Add it, as ${TYPES[type][0]}.`);
      if (items) for (const [at, item] of membersOf(owner[key], type)) checkType(item, items, [...path, key, at]);
    }
    if (fields === FILE_FIELDS || fields === FORM_FIELDS) return;
    for (const key of Object.keys(owner)) {
      if (Object.hasOwn(fields, key) || faults.length >= maxFaults) continue;
      const known = Object.keys(fields);
      const suggestion = didYouMean(key, known) || `Remove it. The keys are ${known.join(", ")}.`;
      report("unknownKey", [...path, key], "is an unknown key", suggestion);
    }
  };

  const checkPath = (authored: string, path: JsonPath) => {
    const tidy = tidyPath(authored);
    if (/\p{Cc}/u.test(authored.trim())) {
      report("path", path, "has a control character, which is what JSON makes of a single backslash", 'Use "/".');
    } else if (/^[a-z]:\/|^$/i.test(tidy) || (isRemote(tidy) && !isUrl(tidy))) {
      report("path", path, "is neither a relative path to a file nor a URL", "Make it relative to the catalog.");
    }
    return tidy;
  };

  const checkFolder = (authored: string, path: JsonPath) => {
    const folder = tidyFolder(authored);
    if (/\?|^(?:data|blob):/i.test(folder)) report("path", path, "is not a folder", "Name one, without a query.");
    else if (folder !== "./") checkPath(`${authored.trim()}/x`, path);
    return folder;
  };

  if (!isJsonObject(catalog)) {
    checkType(catalog, "object", []);
    return faults;
  }
  checkFields(catalog, CATALOG_FIELDS, []);

  const scenes = new Map<string, { at: number; file: string }>();
  const checkAgainstScenes = (name: string, file: string, path: JsonPath) => {
    const scene = scenes.get(name);
    if (!scene || scene.file === file) return;
    const problem = `makes ${quote(name)} name two files: ${quote(file)} and buildScenes[${scene.at}], ${quote(scene.file)}`;
    report("clash", path, problem, "Rename one of them.");
  };
  listAt(catalog, "buildScenes").forEach((scene, at) => {
    if (!isText(scene)) return;
    const file = checkPath(scene, ["buildScenes", at]);
    for (const name of new Set([tidyName(splitFileName(file).name), file])) {
      checkAgainstScenes(name, file, ["buildScenes", at]);
      if (!scenes.has(name)) scenes.set(name, { at, file });
    }
  });

  const entries = listAt(catalog, "entries");
  const firstWith = { address: new Map<string, number>(), guid: new Map<string, number>() };
  const checkUnique = (key: "address" | "guid", value: string, at: number) => {
    const first = firstWith[key].get(value);
    if (first === undefined) return void firstWith[key].set(value, at);
    const files = [first, at].map((index) => (entries[index] as JsonObject).path).filter(isText);
    const problem = `repeats ${quote(value)} of entries[${first}] (${files.map(quote).join(" and ")})`;
    report("clash", ["entries", at, key], problem, `Give each entry its own ${key}.`);
  };
  const roots = new Map<string, { at: number; folder: string }>();
  const checkRoot = (file: string, folder: string, at: number) => {
    const first = roots.get(file);
    if (!first) return void roots.set(file, { at, folder });
    if (first.folder === folder) return;
    const problem = `differs from that of entries[${first.at}], which has the same file`;
    report("clash", ["entries", at, "root"], problem, "Give a file one root.");
  };
  entries.forEach((entry, at) => {
    if (!isJsonObject(entry)) return;
    checkFields(entry, ENTRY_FIELDS, ["entries", at]);
    const file = isText(entry.path) && checkPath(entry.path, ["entries", at, "path"]);
    const root = isText(entry.root) && checkFolder(entry.root, ["entries", at, "root"]);
    if (file && root) checkRoot(fileKeyOf(file), root, at);
    if (isText(entry.guid)) checkUnique("guid", tidyGuid(entry.guid), at);
    if (!isText(entry.address)) return;
    const address = tidyName(entry.address);
    checkUnique("address", address, at);
    if (file) checkAgainstScenes(address, file, ["entries", at, "address"]);
  });

  const files = isJsonObject(catalog.files) ? catalog.files : {};
  const checkStored = (stored: JsonObject, fields: Record<string, FieldRule>, path: JsonPath) => {
    checkFields(stored, fields, path);
    if (isText(stored.url)) checkPath(stored.url, [...path, "url"]);
    for (const field of ["dependencies", "copies"] as const) {
      for (const [at, other] of membersOf(stored[field], FILE_FIELDS[field].type)) {
        if (!isText(other) || Object.hasOwn(files, other)) continue;
        report("dependency", [...path, field, at], 'is not in "files"', "Build the catalog again.");
      }
    }
  };
  for (const key of Object.keys(files)) {
    const file = files[key];
    checkType(file, "object", ["files", key]);
    if (!isJsonObject(file)) continue;
    checkStored(file, FILE_FIELDS, ["files", key]);
    if (isText(file.root)) checkFolder(file.root, ["files", key, "root"]);
    for (const [name, form] of membersOf(file.forms, "object")) {
      if (isJsonObject(form)) checkStored(form, FORM_FIELDS, ["files", key, "forms", name]);
    }
  }
  return faults;
}
