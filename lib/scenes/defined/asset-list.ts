import type { CatalogScenes } from "../../addressables/catalog-scenes.js";
import type { AssetType } from "../../addressables/types.js";
import type { ResourceLocation } from "../../catalog/resource-location.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import type { DefinedScene, SceneAssetKey } from "./defined-scene.js";

const hasType = (entry: SceneAssetKey): entry is Extract<SceneAssetKey, { as: AssetType }> => "key" in Object(entry);

function entriesOf({ reference: name, definition: { assets } }: DefinedScene, args: unknown): readonly SceneAssetKey[] {
  if (typeof assets !== "function") return assets;
  let entries: unknown;
  try {
    entries = assets(args);
  } catch (cause) {
    const message = `The scene "${name}" failed in its assets function: ${messageOf(cause)}`;
    throw new AddressablesError("HANDLER_FAILED", message, { key: name, cause });
  }
  if (Array.isArray(entries)) return entries as SceneAssetKey[];
  const message = `The assets function of the scene "${name}" must return a list of keys, and cannot be async.`;
  throw new AddressablesError("INVALID_ARGUMENT", message, { key: name });
}

/** The entries that a defined scene lists for these args, each with its type if one is stated. Throws `UNKNOWN_KEY`. */
export function listAssets(
  defined: DefinedScene,
  args: unknown,
  catalog: CatalogScenes | undefined,
): Map<ResourceLocation, AssetType | undefined> {
  const name = defined.reference;
  const listed = new Map<ResourceLocation, AssetType | undefined>();
  for (const entry of entriesOf(defined, args)) {
    if (!catalog) {
      const message = `The scene "${name}" lists assets, which need a catalog. Use an AdvancedSceneManager with one.`;
      throw new AddressablesError("INVALID_ARGUMENT", message, { key: name });
    }
    const { key, as } = hasType(entry) ? entry : { key: entry, as: undefined };
    try {
      for (const location of catalog.catalogs.require(key)) listed.set(location, as ?? listed.get(location));
    } catch (error) {
      if (!(error instanceof AddressablesError)) throw error;
      const details = { key: error.key, url: error.url };
      throw new AddressablesError(error.code, `Check the assets of the scene "${name}". ${error.message}`, details);
    }
  }
  return listed;
}
