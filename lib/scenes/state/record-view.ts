import type { Scene } from "@babylonjs/core/scene.js";
import type { ResourceLocation } from "../../catalog/resource-location.js";
import type { AddressablesError } from "../../common/errors.js";
import type { SceneHandler, SceneHandlerClass } from "../../handlers/scene-handler.js";
import type { Updater } from "../../handlers/updater.js";
import type { ManagerSettings } from "../contracts/options.js";
import type { DefinedScene } from "../defined/defined-scene.js";
import type { AssetHolder } from "../defined/scene-assets.js";
import type { ILoadSceneInfo } from "../references/load-scene-info.js";
import type { LoadedScene } from "./loaded-scene.js";

/** What the public classes and `SceneCode` may read of a `SceneRecord`. It has nothing that changes a scene's state. */
export interface RecordView extends AssetHolder {
  readonly scene: LoadedScene;
  readonly info: ILoadSceneInfo;
  readonly defined: DefinedScene | undefined;
  readonly isLoaded: boolean;
  readonly isLoadingScene: boolean;
  readonly request: { readonly handlerClass?: SceneHandlerClass };
  readonly data: { readonly location?: ResourceLocation; locate?(info: ILoadSceneInfo): ResourceLocation | undefined };
  readonly code: { readonly handler: SceneHandler<unknown> | undefined };
  readonly services: { readonly host: Scene; readonly settings: ManagerSettings; readonly updater: Updater };
  isFileOf(info: ILoadSceneInfo): boolean;
  hasAddressOf(info: ILoadSceneInfo): boolean;
  error(code: AddressablesError["code"], predicate: string, cause?: unknown): AddressablesError;
  handlerFailure(hook: string, cause: unknown): AddressablesError;
}
