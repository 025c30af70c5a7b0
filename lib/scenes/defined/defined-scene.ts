import type { AssetType } from "../../addressables/types.js";
import type { AssetKey } from "../../catalog/catalog-set.js";
import type { SceneHandler, SceneHandlerClass } from "../../handlers/scene-handler.js";
import type { ILoadSceneInfo, SceneReference } from "../references/load-scene-info.js";
import type { LoadedScene } from "../state/loaded-scene.js";

/**
 * Builds a defined scene in `scene.host`. It may be async, and is awaited. If it throws, all that it has made is
 * disposed and the operation rejects with `HANDLER_FAILED`.
 */
export type SceneSetup<Args = void> = (scene: LoadedScene, args: Args) => unknown;

/** An address, a label or an `AssetReference`, alone or with the type to load it as. */
export type SceneAssetKey = AssetKey | { readonly key: AssetKey; readonly as: AssetType };

/** Options of `define`. */
export interface DefineOptions<Args = void> {
  /** A scene of the catalog that is loaded first, for the setup to build on. The default is none. */
  file?: SceneReference;
  /**
   * What is downloaded and built before the setup, within the progress, and ends with the scene. The setup has it in
   * `scene.assets`. A function gets the `args` of the call. The default is none.
   */
  assets?: readonly SceneAssetKey[] | ((args: Args) => readonly SceneAssetKey[]);
  /**
   * With `"made"`, the default, everything that is made for the scene ends with it. With `"listed"`, only its file,
   * its assets and what you give to `own` do.
   */
  owns?: "made" | "listed";
}

/** Options of `define` for a handler class. */
export interface DefineHandlerOptions<Class extends SceneHandlerClass> extends DefineOptions<
  InstanceType<Class>["args"]
> {
  /** Makes the handler. A class whose constructor takes parameters needs this. */
  create?: () => InstanceType<Class>;
}

/** What `define` was given, once it is checked. */
export interface Definition {
  readonly setUp?: SceneSetup<unknown>;
  readonly handlerClass?: SceneHandlerClass;
  readonly createHandler?: () => SceneHandler<unknown>;
  readonly file?: ILoadSceneInfo;
  readonly assets: NonNullable<DefineOptions<unknown>["assets"]>;
  readonly ownsWhatIsMade: boolean;
}

/**
 * A scene that is made of code, as `define` returns it. It stands wherever a scene is named, and the compiler then
 * checks the `args` of the call.
 */
export class DefinedScene<Args = unknown, Handler = SceneHandler<unknown> | null> implements ILoadSceneInfo {
  /** The kind of reference. */
  readonly type = "Other";
  /** The scene's name, which also names it in calls. */
  readonly reference: string;
  /** For the compiler only: the types of the scene's args and of its handler. It has no value. */
  declare readonly types?: { readonly args: Args; readonly handler: Handler };
  /** @internal */
  readonly definition: Definition;

  /** @internal */
  constructor(name: string, definition: Definition) {
    this.reference = name;
    this.definition = definition;
    Object.freeze(this);
  }

  /** Whether the scene is a copy of this one. */
  canBeReferenceToScene(scene: LoadedScene): boolean {
    return scene.loadSceneInfo === this;
  }

  /** @internal Whether it has a file or assets. */
  get hasDownloads(): boolean {
    const { file, assets } = this.definition;
    return !!file || typeof assets === "function" || assets.length > 0;
  }
}
