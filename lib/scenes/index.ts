export { AdvancedSceneManager, type AdvancedSceneManagerOptions } from "./advanced-scene-manager.js";
export {
  AsyncSceneOperation,
  type IAsyncSceneOperation,
  type OperationStatus,
  type WaitTask,
} from "./operations/async-scene-operation.js";
export { CoreSceneManager } from "./core-scene-manager.js";
export {
  LoadSceneInfoAddress,
  LoadSceneInfoAssetReference,
  LoadSceneInfoIndex,
  LoadSceneInfoName,
  LoadSceneInfoScene,
  LoadSceneInfoType,
  type ILoadSceneInfo,
  type SceneReference,
} from "./references/load-scene-info.js";
export type { Ownable } from "../content/ownership/ownable.js";
export type { OwnableGroup } from "../content/lifecycle/ownable-groups.js";
export { LoadedScene } from "./state/loaded-scene.js";
export type { ISceneData, SceneLoadContext } from "./references/scene-data.js";
export type { HandlerFactory, SceneHandlerRegistry } from "./scene-handler-registry.js";
export {
  SceneLoaderAsync,
  SceneLoaderCoroutine,
  type ISceneLoader,
  type ISceneLoaderAsync,
  type SceneList,
  type SceneLoaderBase,
} from "./facades/scene-loader.js";
export type {
  ActiveSceneChange,
  ArgsOf,
  FrameBudget,
  ISceneManager,
  LoadOptions,
  OperationOptions,
  OptionsFor,
  OptionsWithArgs,
  ReloadOptions,
  SceneManagerOptions,
  TransitionOptions,
} from "./scene-manager.js";
export { SceneParameters, type SceneReferences } from "./references/scene-parameters.js";
export { SceneResult } from "./operations/scene-result.js";
export { Traveler, type TravelArgs, type TravelOptions } from "./facades/traveler.js";
export type {
  DefinedScene,
  DefineHandlerOptions,
  DefineOptions,
  SceneAssetKey,
  SceneSetup,
} from "./defined/defined-scene.js";
export type { SceneAssets } from "./defined/scene-assets.js";
export { SceneSwitcher, type SceneSwitcherOptions, type SwitchOptions } from "./switcher/scene-switcher.js";
