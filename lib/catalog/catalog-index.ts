import { AddressablesError } from "../common/errors.js";
import { EMBEDDED_PREFIX, type Catalog, type CatalogEntry, type CatalogFile } from "./catalog-format.js";
import { inFirstForm, type FormedRecord } from "./forms.js";
import { tidyGuid, tidyName } from "./names.js";
import {
  encodePath,
  fileKeyOf,
  formatOf,
  isRemote,
  resolveReference,
  splitFileName,
  splitQuery,
  tidyFolder,
  tidyPath,
} from "./paths.js";
import type { ResourceLocation } from "./resource-location.js";

/** A file as it is fetched. */
export interface StoredFile {
  /** Equal for equal content: the hash or, without one, the URL within one version of a catalog. */
  readonly id: string;
  /** The tidied source path. */
  readonly path: string;
  readonly url: string;
  readonly hash?: string;
  readonly size?: number;
  /** Whether a copy in the HTTP cache may be from before a catalog update. */
  readonly mayBeStale?: boolean;
  /** Whether a scene can do without it, and it is on an origin that the catalog does not name. It is not waited for long. */
  readonly isExpendable?: boolean;
  /** What a built catalog says of the form that is fetched. */
  readonly record?: FormedRecord;
}

/** Which files a game reads where a catalog offers several. Each list has its best name first. */
export interface FilePreferences {
  /** The first copy that a needed file has takes its place. */
  readonly copies?: readonly string[];
  readonly forms?: readonly string[];
}

export interface CatalogOrigin {
  /** Where the catalog was fetched from. An object has none. */
  readonly url?: string;
  /** What its paths are relative to. */
  readonly baseUrl: string;
  /** How many times it has been replaced by an update. */
  readonly revision: number;
}

const owners = new WeakMap<ResourceLocation, CatalogIndex>();

/** The version of the catalog that a location came from. */
export function catalogOf(location: ResourceLocation): CatalogIndex {
  return owners.get(location)!;
}

const isLocal = (url: string) => url.startsWith("file:");

const httpOriginOf = (url: string) => /^https?:\/\/[^/]*/.exec(url)?.[0];

/** One version of one valid catalog, ready for look-ups. Locations are made when first asked for. */
export class CatalogIndex {
  readonly addresses = new Map<string, CatalogEntry>();
  readonly guids = new Map<string, CatalogEntry>();
  readonly labels = new Map<string, CatalogEntry[]>();
  /** The build index of each name and path. */
  readonly sceneNames = new Map<string, number>();
  readonly scenePaths: readonly string[];
  private readonly sceneEntries = new Map<string, CatalogEntry>();
  private readonly roots = new Map<string, string>();
  private origins: Set<string | undefined> | undefined;
  private readonly locations = new Map<CatalogEntry | number, ResourceLocation>();

  constructor(
    readonly document: Catalog,
    readonly origin: CatalogOrigin,
  ) {
    this.scenePaths = (document.buildScenes ?? []).map(tidyPath);
    this.scenePaths.forEach((path, index) => {
      if (!this.sceneNames.has(path)) this.sceneNames.set(tidyName(splitFileName(path).name), index).set(path, index);
    });
    for (const entry of document.entries ?? []) {
      this.addresses.set(tidyName(entry.address), entry);
      if (entry.guid) this.guids.set(tidyGuid(entry.guid), entry);
      for (const label of (entry.labels ?? []).map(tidyName)) {
        if (!this.labels.get(label)?.push(entry)) this.labels.set(label, [entry]);
      }
      const path = tidyPath(entry.path);
      if (entry.root) this.roots.set(fileKeyOf(path), entry.root);
      if (this.buildIndexOf(path) >= 0 && !this.sceneEntries.has(path)) this.sceneEntries.set(path, entry);
    }
  }

  /** The location of one of this catalog's entries or build indices. */
  locate(item: CatalogEntry | number): ResourceLocation {
    let location = this.locations.get(item);
    if (location) return location;
    const isScene = typeof item === "number";
    const path = isScene ? this.scenePaths[item]! : tidyPath(item.path);
    const entry = isScene ? this.sceneEntries.get(path) : item;
    location = Object.freeze({
      name: tidyName(splitFileName(path).name),
      path,
      url: this.urlOf(path),
      format: formatOf(path, entry?.format),
      address: entry ? tidyName(entry.address) : null,
      guid: entry?.guid ? tidyGuid(entry.guid) : null,
      labels: Object.freeze([...new Set(entry?.labels?.map(tidyName))]),
      buildIndex: isScene ? item : this.buildIndexOf(path),
    });
    this.locations.set(item, location);
    owners.set(location, this);
    return location;
  }

  /** The tidied path of a file that the scene at a tidied path names. */
  resolve(reference: string, scenePath: string): string {
    if (reference.startsWith(EMBEDDED_PREFIX) && this.recordAt(reference)) return reference;
    const root = this.roots.get(fileKeyOf(scenePath)) ?? this.recordAt(scenePath)?.root;
    return resolveReference(reference, root ? tidyFolder(root) : scenePath);
  }

  /** The absolute URL that a tidied path names. */
  urlOf(path: string): string {
    try {
      return new URL(encodePath(path), this.origin.baseUrl).href;
    } catch (cause) {
      throw new AddressablesError("DOWNLOAD_FAILED", `${path} is not a valid URL. Correct it.`, {
        url: path,
        status: 404,
        cause,
      });
    }
  }

  /** Where a tidied path is stored. `namedBy` is the URL of the scene that names it. Throws `DOWNLOAD_FAILED`. */
  fileAt(path: string, namedBy?: string, forms: readonly string[] = []): StoredFile {
    const { baseUrl, revision, url: catalogUrl = baseUrl } = this.origin;
    const own = this.recordAt(path);
    const record = own && inFirstForm(own, forms);
    const url = this.urlOf(record ? tidyPath(record.url) : path);
    if (isLocal(url) && ![catalogUrl, baseUrl, namedBy ?? url].every(isLocal)) {
      const message = `${url} is a local file, which remote content may not name. Serve it over HTTP.`;
      throw new AddressablesError("DOWNLOAD_FAILED", message, { url });
    }
    if (record) return { id: record.hash, path, url, hash: record.hash, size: record.size, record };
    if (this.document.files && !isRemote(path)) {
      const message = `${url} was missing when the catalog was built. Add it and build again.`;
      throw new AddressablesError("DOWNLOAD_FAILED", message, { url, status: 404 });
    }
    return { id: revision > 0 ? `${revision}-${url}` : url, path, url, mayBeStale: revision > 0 };
  }

  /** Like `fileAt`, for a texture, sound or video. */
  optionalFileAt(path: string, namedBy: string): StoredFile {
    const file = this.fileAt(path, namedBy);
    const origin = !file.hash && isRemote(path) && httpOriginOf(file.url);
    return origin && !(this.origins ??= this.listOrigins()).has(origin) ? { ...file, isExpendable: true } : file;
  }

  /** The file at a tidied path and then every file that a built catalog says it needs. */
  filesFor(path: string, { copies = [], forms = [] }: FilePreferences = {}): StoredFile[] {
    const paths = this.followFrom(path, (record) => {
      const { dependencies = [], fallbacks, originals } = inFirstForm(record, forms);
      return dependencies
        .filter((each) => !fallbacks?.includes(each))
        .map((each) => (originals?.includes(each) ? each : this.bestCopyOf(each, copies)));
    });
    return paths.map((each) => this.fileAt(each, undefined, forms));
  }

  /** Every file that `filesFor` could give, with any preferences or in any version of the library. */
  possibleFilesFor(path: string): StoredFile[] {
    const paths = this.followFrom(path, (record) =>
      [record, ...Object.values(record.forms ?? {})]
        .flatMap(({ dependencies = [] }) => dependencies)
        .flatMap((each) => [each, ...Object.values(this.recordAt(each)?.copies ?? {})]),
    );
    return paths.flatMap((each) => this.formsAt(each));
  }

  /** The file at a tidied path, and then these of its forms. By default they are all that it has. */
  formsAt(path: string, names: readonly string[] = Object.keys(this.recordAt(path)?.forms ?? {})): StoredFile[] {
    return [this.fileAt(path), ...names.map((name) => this.fileAt(path, undefined, [name]))];
  }

  /** What a built catalog says of a tidied path. */
  recordAt(path: string): CatalogFile | undefined {
    const { files } = this.document;
    const { file } = splitQuery(path);
    return files && Object.hasOwn(files, file) ? files[file] : undefined;
  }

  private followFrom(path: string, needsOf: (record: CatalogFile) => string[]): string[] {
    const paths = new Set([path]);
    for (const each of paths) {
      const record = this.recordAt(each);
      for (const need of record ? needsOf(record) : []) paths.add(need);
    }
    return [...paths];
  }

  private bestCopyOf(path: string, preferredCopies: readonly string[]): string {
    const copies = this.recordAt(path)?.copies;
    const name = copies && preferredCopies.find((each) => Object.hasOwn(copies, each));
    return name === undefined ? path : copies![name]!;
  }

  /** Where the catalog is, and wherever its own paths lead. */
  private listOrigins(): Set<string | undefined> {
    const { baseUrl, url = baseUrl } = this.origin;
    const paths = [
      ...this.scenePaths,
      ...[...this.addresses.values()].map((entry) => entry.path),
      ...this.roots.values(),
      ...Object.values(this.document.files ?? {}).map((record) => record.url),
    ];
    const remoteUrls = paths.map(tidyPath).flatMap((path) => (isRemote(path) ? this.urlOf(path) : []));
    return new Set([url, baseUrl, ...remoteUrls].map(httpOriginOf));
  }

  private buildIndexOf(path: string): number {
    const index = this.sceneNames.get(path) ?? -1;
    return this.scenePaths[index] === path ? index : -1;
  }
}
