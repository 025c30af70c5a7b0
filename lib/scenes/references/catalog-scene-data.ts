import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { CatalogScenes } from "../../addressables/catalog-scenes.js";
import type { AssetReference } from "../../catalog/asset-reference.js";
import type { KeyList } from "../../catalog/catalog-set.js";
import type { ResourceLocation } from "../../catalog/resource-location.js";
import { AddressablesError } from "../../common/errors.js";
import { isSceneFormat } from "../../formats/custom-formats.js";
import {
  asKey,
  keyOf,
  LoadSceneInfoAddress,
  LoadSceneInfoName,
  NameOrAddress,
  type ILoadSceneInfo,
} from "./load-scene-info.js";
import type { ISceneData, SceneLoadContext } from "./scene-data.js";

const CATALOG_TYPES: readonly ILoadSceneInfo["type"][] = ["BuildIndex", "Name", "Address", "AssetReference"];

export const isCatalogInfo = (info: ILoadSceneInfo): boolean => CATALOG_TYPES.includes(info.type);

/** The lists of the catalog in which a string is looked for, in order. */
function listsFor(info: ILoadSceneInfo): KeyList[] {
  if (info instanceof NameOrAddress) return ["sceneNames", "addresses"];
  return info.type === "Name" ? ["sceneNames"] : ["addresses"];
}

function resolve(catalog: CatalogScenes, info: ILoadSceneInfo): ResourceLocation {
  return catalog.locate(info.reference as string | number | AssetReference, listsFor(info));
}

/** A build scene or an addressable scene. */
export class CatalogSceneData implements ISceneData {
  readonly location: ResourceLocation;
  readonly loadSceneInfo: ILoadSceneInfo;
  readonly name: string;
  readonly #catalog: CatalogScenes;
  /** Each load asks about every registered handler, and a miss is slow: the catalog looks for near matches. */
  readonly #located = new WeakMap<ILoadSceneInfo, ResourceLocation | undefined>();

  constructor(catalog: CatalogScenes, info: ILoadSceneInfo) {
    const { name, format, url } = (this.location = resolve(catalog, info));
    if (!isSceneFormat(format)) {
      const key = keyOf(info);
      const message = `"${key}" is not a scene: its format is "${format}". Set the entry's format, or load it as an asset.`;
      throw new AddressablesError("INVALID_ARGUMENT", message, { key, url });
    }
    this.#catalog = catalog;
    this.name = name;
    this.loadSceneInfo = info;
    if (info instanceof NameOrAddress) {
      const asName = new LoadSceneInfoName(asKey(info.reference));
      const isName = this.location.buildIndex >= 0 && this.locate(asName);
      this.loadSceneInfo = isName ? asName : new LoadSceneInfoAddress(asKey(info.reference));
    }
  }

  locate(info: ILoadSceneInfo): ResourceLocation | undefined {
    if (isCatalogInfo(info) && !this.#located.has(info)) {
      try {
        this.#located.set(info, resolve(this.#catalog, info));
      } catch {
        // The catalog does not know it, so it names no file.
        this.#located.set(info, undefined);
      }
    }
    return this.#located.get(info);
  }

  async loadAsync(context: SceneLoadContext): Promise<AssetContainer> {
    const content = await this.#catalog.loadAsync(this.location, context.host, context.request);
    return content.container;
  }
}
