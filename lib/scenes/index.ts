export { AdvancedSceneManager, type AdvancedSceneManagerOptions } from "./advanced-scene-manager.js";
export {
  AsyncSceneOperation,
  type IAsyncSceneOperation,
  type OperationStatus,
  type WaitTask,
} from "./async-scene-operation.js";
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
} from "./load-scene-info.js";
export { LoadedScene, type Ownable } from "./loaded-scene.js";
export type { ISceneData, SceneLoadContext } from "./scene-data.js";
export type { HandlerFactory, SceneHandlerRegistry } from "./scene-handler-registry.js";
export {
  SceneLoaderAsync,
  SceneLoaderCoroutine,
  type ISceneLoader,
  type ISceneLoaderAsync,
  type SceneList,
  type SceneLoaderBase,
} from "./scene-loader.js";
export type {
  ActiveSceneChange,
  ArgsOf,
  FrameBudget,
  ISceneManager,
  LoadOptions,
  OperationOptions,
  OptionsFor,
  ReloadOptions,
  SceneManagerOptions,
  TransitionOptions,
} from "./scene-manager.js";
export { SceneParameters, type SceneReferences } from "./scene-parameters.js";
export { SceneResult } from "./scene-result.js";
export { Traveler, type TravelArgs, type TravelOptions } from "./traveler.js";
