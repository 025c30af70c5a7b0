import { AssetReference } from "../../catalog/asset-reference.js";
import type { Address, BuildSceneName, DefinedSceneName } from "../../catalog/keys.js";
import { AddressablesError } from "../../common/errors.js";
import type { SceneHandlerClass } from "../../handlers/scene-handler.js";
import { LoadedScene } from "../state/loaded-scene.js";

/** The kinds of {@link ILoadSceneInfo}. */
export const LoadSceneInfoType = {
  BuildIndex: "BuildIndex",
  Name: "Name",
  Address: "Address",
  AssetReference: "AssetReference",
  SceneHandle: "SceneHandle",
  /** The application's own. A subclass of the manager says how to load it. */
  Other: "Other",
} as const;
/** The name of a kind of {@link ILoadSceneInfo}. */
export type LoadSceneInfoType = keyof typeof LoadSceneInfoType;

/** An immutable way to name a scene. */
export interface ILoadSceneInfo {
  /** The kind of reference. An info of your own has the type `Other`. */
  readonly type: LoadSceneInfoType;
  /** What names the scene, such as an index or an address. Errors show it. */
  readonly reference: unknown;
  /** Whether this names the scene, however that was loaded. It is also asked about scenes that are still loading. */
  canBeReferenceToScene(scene: LoadedScene): boolean;
}

/* eslint-disable @typescript-eslint/no-duplicate-type-constituents, @typescript-eslint/no-redundant-type-constituents -- they differ once keys are generated */
/** A scene: a build index, a build scene's name or path, an address, a GUID, a defined or loaded scene, or an info. */
export type SceneReference =
  number | BuildSceneName | Address | AssetReference | LoadedScene | ILoadSceneInfo | DefinedSceneName;
/* eslint-enable @typescript-eslint/no-duplicate-type-constituents, @typescript-eslint/no-redundant-type-constituents */

/** Names a build scene by its position in `buildScenes`. */
export class LoadSceneInfoIndex implements ILoadSceneInfo {
  /** The kind of reference. */
  readonly type = "BuildIndex";

  /** The position in `buildScenes`, counted from 0. */
  readonly reference: number;

  constructor(reference: number) {
    this.reference = reference;
    Object.freeze(this);
  }

  /** Whether this names the scene, whichever reference that was loaded by. */
  canBeReferenceToScene(scene: LoadedScene): boolean {
    return scene.buildIndex >= 0 && scene.buildIndex === this.reference;
  }
}

/** Names a build scene by its name or its path. It also finds a scene that has no file, by its name. */
export class LoadSceneInfoName implements ILoadSceneInfo {
  /** The kind of reference. */
  readonly type = "Name";

  /** The file's name without its extension, or its path. */
  readonly reference: BuildSceneName;

  constructor(reference: BuildSceneName) {
    this.reference = reference;
    Object.freeze(this);
  }

  /** Whether this names the scene, whichever reference that was loaded by. */
  canBeReferenceToScene(scene: LoadedScene): boolean {
    const goesByName = scene.address === null || !!scene.record.defined;
    return scene.record.isFileOf(this) || (goesByName && scene.name === this.reference);
  }
}

/** Names an entry by its address. */
export class LoadSceneInfoAddress implements ILoadSceneInfo {
  /** The kind of reference. */
  readonly type = "Address";

  /** The address of a catalog entry. */
  readonly reference: Address;

  constructor(reference: Address) {
    this.reference = reference;
    Object.freeze(this);
  }

  /** Whether this names the scene, whichever reference that was loaded by. */
  canBeReferenceToScene(scene: LoadedScene): boolean {
    return scene.address === this.reference || scene.record.isFileOf(this);
  }
}

/** Names an entry by its GUID. */
export class LoadSceneInfoAssetReference implements ILoadSceneInfo {
  /** The kind of reference. */
  readonly type = "AssetReference";

  /** The GUID of a catalog entry. */
  readonly reference: AssetReference;

  constructor(reference: AssetReference) {
    this.reference = reference;
    Object.freeze(this);
  }

  /** Whether this names the scene, whichever reference that was loaded by. */
  canBeReferenceToScene(scene: LoadedScene): boolean {
    return scene.record.data.location?.guid === this.reference.guid || scene.record.isFileOf(this);
  }
}

/** Names one loaded copy of a scene. It cannot be loaded. */
export class LoadSceneInfoScene implements ILoadSceneInfo {
  /** The kind of reference. */
  readonly type = "SceneHandle";

  /** The copy that is meant. */
  readonly reference: LoadedScene;

  constructor(reference: LoadedScene) {
    this.reference = reference;
    Object.freeze(this);
  }

  /** Whether this names the scene, whichever reference that was loaded by. */
  canBeReferenceToScene(scene: LoadedScene): boolean {
    return scene === this.reference;
  }
}

/** A plain string. Only the catalog can tell a name from an address, and it may not have arrived. */
export class NameOrAddress implements ILoadSceneInfo {
  readonly type = "Address";

  constructor(readonly reference: string) {
    Object.freeze(this);
  }

  canBeReferenceToScene(scene: LoadedScene): boolean {
    const { data } = scene.record;
    // A string that the catalog does not know can still be the name of a scene, such as MAIN.
    return (
      scene.address === this.reference ||
      scene.record.isFileOf(this) ||
      (scene.name === this.reference && !data.locate?.(this))
    );
  }
}

/** A handler class, standing for the scene that it is registered for. */
export class HandlerInfo implements ILoadSceneInfo {
  readonly type = "Other";

  constructor(readonly reference: SceneHandlerClass) {}

  canBeReferenceToScene(scene: LoadedScene): boolean {
    const { request, defined } = scene.record;
    const classes = [request.handlerClass, defined?.definition.handlerClass];
    return scene.handler instanceof this.reference || classes.includes(this.reference);
  }
}

/** Lets a string that is known only at run time stand where generated types allow only the catalog's keys. */
export const asKey = <Key>(text: string): Key => text as Key;

export function toInfo(reference: unknown): ILoadSceneInfo {
  if (typeof reference === "number") return new LoadSceneInfoIndex(reference);
  if (typeof reference === "string") return new NameOrAddress(reference);
  if (typeof reference === "function") return new HandlerInfo(reference as SceneHandlerClass);
  if (reference instanceof AssetReference) return new LoadSceneInfoAssetReference(reference);
  if (reference instanceof LoadedScene) return new LoadSceneInfoScene(reference);
  const info = reference as Partial<ILoadSceneInfo> | null | undefined;
  if (info?.canBeReferenceToScene) return info as ILoadSceneInfo;
  throw new AddressablesError(
    "INVALID_ARGUMENT",
    `A scene is named by a build index, a string, an AssetReference, a LoadedScene or an ILoadSceneInfo, not by ${
      reference === null ? "null" : typeof reference
    }.`,
  );
}

/** The `key` of errors about this scene. */
export function keyOf({ reference }: ILoadSceneInfo): string | number {
  if (typeof reference === "string" || typeof reference === "number") return reference;
  const { guid, name } = Object(reference) as { guid?: string; name?: string };
  return guid ?? name ?? "scene";
}
