export { AdvancedSceneManager, type AdvancedSceneManagerOptions } from "./advanced-scene-manager.js";
export { AsyncSceneOperation, type IAsyncSceneOperation, type WaitTask } from "./operations/async-scene-operation.js";
export type { OperationStatus } from "./contracts/operation-source.js";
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
export type { ActiveSceneChange, ArgsOf, ISceneManager, OptionsFor, OptionsWithArgs } from "./scene-manager.js";
export type { FrameBudget, LoadOptions, OperationOptions, SceneManagerOptions } from "./contracts/options.js";
export type { ReloadOptions, TransitionOptions } from "./contracts/transition-options.js";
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
export { SceneSwitcher, type SceneSwitcherOptions } from "./switcher/scene-switcher.js";
export type { SwitchOptions } from "./contracts/transition-options.js";
