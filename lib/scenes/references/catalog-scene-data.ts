import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { SceneKey, ScenePipeline } from "../../addressables/scene-pipeline.js";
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

const LISTS: Partial<Record<ILoadSceneInfo["type"], SceneKey["by"]>> = {
  BuildIndex: "buildIndex",
  Name: "name",
  Address: "address",
  AssetReference: "reference",
};

export const isCatalogInfo = (info: ILoadSceneInfo): boolean => Object.hasOwn(LISTS, info.type);

function resolve(pipeline: ScenePipeline, info: ILoadSceneInfo): ResourceLocation {
  const by = info instanceof NameOrAddress ? "nameOrAddress" : LISTS[info.type];
  return pipeline.resolve({ by, value: info.reference } as SceneKey);
}

/** A build scene or an addressable scene. */
export class CatalogSceneData implements ISceneData {
  readonly location: ResourceLocation;
  readonly loadSceneInfo: ILoadSceneInfo;
  readonly name: string;
  readonly #pipeline: ScenePipeline;
  /** Each load asks about every registered handler, and a miss is slow: the catalog looks for near matches. */
  readonly #located = new WeakMap<ILoadSceneInfo, ResourceLocation | undefined>();

  constructor(pipeline: ScenePipeline, info: ILoadSceneInfo) {
    const { name, format, url } = (this.location = resolve(pipeline, info));
    if (!isSceneFormat(format)) {
      const key = keyOf(info);
      const message = `"${key}" is not a scene: its format is "${format}". Set the entry's format, or load it as an asset.`;
      throw new AddressablesError("INVALID_ARGUMENT", message, { key, url });
    }
    this.#pipeline = pipeline;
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
        this.#located.set(info, resolve(this.#pipeline, info));
      } catch {
        // The catalog does not know it, so it names no file.
        this.#located.set(info, undefined);
      }
    }
    return this.#located.get(info);
  }

  async loadAsync(context: SceneLoadContext): Promise<AssetContainer> {
    context.content = await this.#pipeline.loadSceneAsync(this.location, context.host, context.request);
    return context.content.container;
  }
}
