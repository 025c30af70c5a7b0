import { AddressablesError } from "../common/errors.js";
import { AssetReference } from "./asset-reference.js";
import type { CatalogEntry } from "./catalog-format.js";
import type { CatalogIndex } from "./catalog-index.js";
import type { Address, BuildSceneName, Label } from "./keys.js";
import { quote, tidyGuid, tidyName } from "./names.js";
import { didYouMean } from "./near-matches.js";
import { tidyPath } from "./paths.js";
import type { ResourceLocation } from "./resource-location.js";

/** An address, a label, an {@link AssetReference}, or a build scene's index, name or path. */
// eslint-disable-next-line @typescript-eslint/no-duplicate-type-constituents -- they differ once types are generated
export type AssetKey = Address | Label | BuildSceneName | AssetReference | number;

/** A key as it is looked up, whatever the generated types allow. */
type Key = string | number | AssetReference;

/**
 * How a list of keys selects entries: `"union"` (the default) selects those that match any key, and `"intersection"`
 * those that match every key.
 */
export type MergeMode = "union" | "intersection";

/** The lists that a string can be looked for in. */
export type KeyList = "addresses" | "labels" | "sceneNames";

const ALL_LISTS: readonly KeyList[] = ["addresses", "labels", "sceneNames"];
const LIST_NAMES = { addresses: "address", labels: "label", sceneNames: "build scene" };

/** The key as an error carries it. */
function plainKey(key: Key): string | number {
  return key instanceof AssetReference ? key.guid : key;
}

/**
 * The main catalog and those added to it, at one moment. Where two have an address, the later entry replaces the
 * earlier one, under the earlier one's GUID and labels too. Build scenes come from the main catalog alone.
 */
export class CatalogSet {
  constructor(readonly catalogs: readonly [CatalogIndex, ...CatalogIndex[]]) {}

  /** What the keys name, in order and with nothing twice. With `"require"`, each of them must name something. */
  locate(keys: Key | readonly Key[], mode: MergeMode = "union", lookUp: "find" | "require" = "find") {
    if (mode !== "union" && mode !== "intersection") {
      throw new AddressablesError("INVALID_ARGUMENT", 'mergeMode must be "union" or "intersection".');
    }
    const found = [keys].flat().map((key) => this[lookUp](key));
    const required = mode === "union" ? [] : found.map((list) => new Set(list));
    return [...new Set(found.flat())].filter((location) => required.every((set) => set.has(location)));
  }

  /** What a key names in these lists, in their order. */
  find(key: Key, lists = ALL_LISTS): ResourceLocation[] {
    const [main] = this.catalogs;
    if (typeof key === "number") return key in main.scenePaths ? [main.locate(key)] : [];
    const text = plainKey(key);
    if (typeof text !== "string") {
      const message = `A key is a string, a build index or an AssetReference of a string, not ${typeof text}.`;
      throw new AddressablesError("INVALID_ARGUMENT", message);
    }
    if (key instanceof AssetReference) {
      const guid = tidyGuid(text);
      return this.latest(this.catalogs.flatMap(({ guids }) => guids.get(guid) ?? []).slice(-1));
    }
    const name = tidyName(text);
    const found = lists.flatMap((list) => {
      if (list !== "sceneNames") return this.latest(this.catalogs.flatMap((catalog) => catalog[list].get(name) ?? []));
      const index = main.sceneNames.get(name) ?? main.sceneNames.get(tidyPath(name));
      if (index === undefined) return [];
      // An address that is also a build scene's name is the same file, which is listed once.
      return lists.indexOf(list) > 0 && main.addresses.has(name) ? [] : main.locate(index);
    });
    return [...new Set(found)];
  }

  /** Like `find`, but throws `UNKNOWN_KEY`, with near matches, where that finds nothing. */
  require(key: Key, lists = ALL_LISTS): [ResourceLocation, ...ResourceLocation[]] {
    const found = this.find(key, lists);
    if (found.length > 0) return found as [ResourceLocation];
    const { url } = this.catalogs[0].origin;
    const message = `${url ?? "The catalog"} has no ${this.describeUnknown(key, lists)}`;
    throw new AddressablesError("UNKNOWN_KEY", message, { key: plainKey(key), url });
  }

  private describeUnknown(key: Key, lists: readonly KeyList[]): string {
    if (typeof key === "number") {
      return `build index ${key}. Its "buildScenes" has ${this.catalogs[0].scenePaths.length}, counted from 0.`;
    }
    if (key instanceof AssetReference)
      return `entry with the GUID ${quote(key.guid)}. An AssetReference takes a "guid", not an address.`;
    const otherList = ALL_LISTS.find((list) => this.find(key, [list]).length > 0);
    const known = lists.flatMap((list) => this.catalogs.flatMap((catalog) => [...catalog[list].keys()]));
    const advice = otherList
      ? `That is ${otherList === "addresses" ? "an" : "a"} ${LIST_NAMES[otherList]}.`
      : didYouMean(tidyName(key), known) || "Add it, or see the keys with `babylon-addressables list`.";
    return `${lists.map((list) => LIST_NAMES[list]).join(" or ")} ${quote(key)}. ${advice}`;
  }

  private latest(entries: readonly CatalogEntry[]): ResourceLocation[] {
    return entries.map((entry) => {
      const address = tidyName(entry.address);
      const catalog = this.catalogs.findLast(({ addresses }) => addresses.has(address))!;
      return catalog.locate(catalog.addresses.get(address)!);
    });
  }
}
