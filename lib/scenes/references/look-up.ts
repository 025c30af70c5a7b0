import type { CatalogScenes } from "../../addressables/catalog-scenes.js";
import { AddressablesError } from "../../common/errors.js";
import { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { SceneHandlerClass } from "../../handlers/scene-handler.js";
import { listAssets } from "../defined/asset-list.js";
import type { DefinedScene } from "../defined/defined-scene.js";
import { assertNotInCatalog, type Definitions } from "../defined/definitions.js";
import { HandlerInfo, type ILoadSceneInfo, keyOf } from "./load-scene-info.js";
import type { ISceneData } from "./scene-data.js";

/** Where a reference can lead. */
export interface SceneDirectory {
  readonly definitions: Definitions;
  /** Absent for a manager that has no catalog. */
  readonly catalog: CatalogScenes | undefined;
  createSceneData(info: ILoadSceneInfo): ISceneData;
}

/** What a reference leads to. */
export interface FoundScene {
  /** How to load its file, or for a scene with none how to make it empty. */
  readonly data: ISceneData;
  readonly defined?: DefinedScene;
  /** The class by which the call named the scene. */
  readonly handlerClass?: SceneHandlerClass;
}

/** Finds the scene that a reference names, or throws. It starts no work. */
export function lookUp(directory: SceneDirectory, given: ILoadSceneInfo): FoundScene {
  const { definitions, catalog } = directory;
  if (given.type === "SceneHandle") {
    const message = `A LoadedScene cannot be loaded. For another copy of "${keyOf(given)}", load its loadSceneInfo.`;
    throw new AddressablesError("INVALID_ARGUMENT", message, { key: keyOf(given) });
  }
  const handlerClass = given instanceof HandlerInfo ? given.reference : undefined;
  const info = handlerClass ? definitions.handlers.sceneOf(handlerClass) : given;
  const defined = definitions.find(info);
  if (!defined) return { data: dataOfFile(directory, info), handlerClass };

  const { file, assets } = defined.definition;
  if (catalog) assertNotInCatalog(defined, catalog.catalogs);
  // A mistake in the list shows now, before a screen does.
  if (typeof assets !== "function") listAssets(defined, undefined, catalog);
  return { data: file ? directory.createSceneData(file) : emptySceneData(defined), defined, handlerClass };
}

function dataOfFile(directory: SceneDirectory, info: ILoadSceneInfo): ISceneData {
  try {
    return directory.createSceneData(info);
  } catch (error) {
    const isUnknown = !directory.catalog || (error as AddressablesError).code === "UNKNOWN_KEY";
    throw isUnknown ? directory.definitions.withAdvice(error, info) : error;
  }
}

function emptySceneData(defined: DefinedScene): ISceneData {
  return {
    name: defined.reference,
    loadSceneInfo: defined,
    loadAsync: ({ host }) => Promise.resolve(SceneContent.empty(host).container),
  };
}
