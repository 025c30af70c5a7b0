import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { SceneRequest } from "../../addressables/load-pipeline.js";
import type { ResourceLocation } from "../../catalog/resource-location.js";
import { SceneContent } from "../../content/lifecycle/scene-content.js";
import { adoptContainer } from "../../formats/adopt-container.js";
import type { IAsyncSceneOperation } from "../operations/async-scene-operation.js";
import type { LoadedScene } from "../state/loaded-scene.js";
import type { ILoadSceneInfo } from "./load-scene-info.js";

/** What {@link ISceneData.loadAsync} works with. */
export interface SceneLoadContext {
  /** The Babylon scene to build in. */
  readonly host: Scene;
  /** Aborted when the load is cancelled. A container that arrives after that is disposed. */
  readonly signal: AbortSignal;
  /** Reports how much is done, from 0 to 1, and the bytes behind that if they are known. */
  reportProgress(fraction: number, loadedBytes?: number, totalBytes?: number): void;
  /** @internal */
  readonly request: SceneRequest;
}

/** One load of one scene: its info, its operation and its `LoadedScene`, and how to load and unload it. */
export interface ISceneData {
  /** The reference that this load is for. It becomes the scene's `loadSceneInfo`. */
  readonly loadSceneInfo: ILoadSceneInfo;
  /** Becomes the scene's name. */
  readonly name: string;
  /** The operation that loads or unloads the scene. The manager sets it. */
  operation?: IAsyncSceneOperation;
  /** The manager sets it when the scene enters the host. */
  loadedScene?: LoadedScene;
  /** Builds the scene. The container is then the manager's, which adds it to the host and disposes it. */
  loadAsync(context: SceneLoadContext): Promise<AssetContainer>;
  /** Frees whatever else the load took. Called once after the container is disposed, if `loadAsync` gave one. */
  unloadAsync?(): void | PromiseLike<unknown>;
  /** @internal The file, for a scene from a catalog. */
  readonly location?: ResourceLocation;
  /** @internal Where an info leads in that catalog, if anywhere. */
  locate?(info: ILoadSceneInfo): ResourceLocation | undefined;
}

/** The content behind the container that `loadAsync` gave, outside the host. Ours has one already. */
export function contentFrom(container: AssetContainer): SceneContent {
  container.removeAllFromScene();
  return SceneContent.of(container) ?? adoptContainer(container);
}
