import type { Scene } from "@babylonjs/core/scene.js";
import type { KeyList } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import type { SceneContent } from "../content/scene-content.js";
import type { Runtime } from "./runtime.js";
import type { SceneKey, ScenePipeline, SceneRequest } from "./scene-pipeline.js";

const LISTS: Partial<Record<SceneKey["by"], KeyList[]>> = {
  name: ["sceneNames"],
  address: ["addresses"],
  nameOrAddress: ["sceneNames", "addresses"],
};

/** The way from a scene manager to the load pipeline, which exists only once the catalog has arrived. */
export class SceneAccess implements ScenePipeline {
  constructor(
    private readonly runtime: Runtime,
    private readonly onSceneLoaded: () => void,
  ) {}

  get isReady(): boolean {
    return this.runtime.catalogs !== undefined;
  }

  async readyAsync(signal?: AbortSignal): Promise<void> {
    await this.runtime.runAsync(signal, (signal) => this.runtime.catalogsAsync(signal));
  }

  resolve(key: SceneKey): ResourceLocation {
    return this.runtime.current.require(key.value, LISTS[key.by])[0];
  }

  async loadSceneAsync(location: ResourceLocation, host: Scene, request: SceneRequest): Promise<SceneContent> {
    const content = await this.runtime.runAsync(request.signal, (signal) =>
      this.runtime.pipeline.loadSceneAsync(location, host, { ...request, signal }),
    );
    this.onSceneLoaded();
    return content;
  }

  loadJsonAsync(location: ResourceLocation, signal: AbortSignal): Promise<unknown> {
    return this.runtime.runAsync(signal, (signal) => this.runtime.pipeline.loadJsonAsync(location, signal));
  }
}
