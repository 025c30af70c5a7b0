import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Node } from "@babylonjs/core/node.js";
import { AddressablesError } from "../../common/errors.js";
import { giveToContent } from "../../content/move-node.js";
import { endingOf, type Ownable } from "../../content/ownable.js";
import type { SceneContent } from "../../content/scene-content.js";
import type { SceneSettings } from "../../content/scene-settings.js";
import type { SceneHandler } from "../../handlers/scene-handler.js";
import type { ILoadSceneInfo } from "../references/load-scene-info.js";
import type { SceneRecord } from "./scene-record.js";

/** One copy of a scene in the host. Loads and transitions give these, and so do the manager's observables. */
export class LoadedScene {
  /** The file's name without its extension, or the name that a scene with no file was given. */
  readonly name: string;
  /** The position in the catalog's `buildScenes`, or -1. */
  readonly buildIndex: number;
  /** The address of its catalog entry, or `null` if it has none. */
  readonly address: string | null;
  readonly #record: SceneRecord;

  /** @internal */
  constructor(record: SceneRecord) {
    this.#record = record;
    this.name = record.data.name;
    this.buildIndex = record.data.location?.buildIndex ?? -1;
    this.address = record.data.location?.address ?? null;
  }

  /** @internal */
  get record(): SceneRecord {
    return this.#record;
  }

  /** @internal */
  get content(): SceneContent {
    const { content } = this.#record;
    if (!content) throw new AddressablesError("NOT_LOADED", `"${this.name}" has not loaded.`, { key: this.name });
    return content;
  }

  /** The reference that the scene was loaded by. Load it again for another copy. */
  get loadSceneInfo(): ILoadSceneInfo {
    return this.#record.data.loadSceneInfo;
  }

  /** Lists the objects of the scene's file, and the nodes that were moved into the scene. */
  get container(): AssetContainer {
    return this.content.container;
  }

  /** The scene-wide values that its file states, such as fog. They apply while the scene is the active one. */
  get settings(): SceneSettings {
    return this.content.settings;
  }

  /** The file's active camera, or else its first, or `null`. */
  get camera(): Camera | null {
    return this.content.camera;
  }

  /** The handler that was made for this copy, or `null` if the scene has none. */
  get handler(): SceneHandler<unknown> | null {
    return this.#record.handler ?? null;
  }

  /** True from the moment that the scene enters the host until its unload begins. */
  get isLoaded(): boolean {
    return this.#record.isLoaded;
  }

  /** Aborted when the scene is unloaded, after its handler's `onSceneUnload`. Pass it to work that should stop then. */
  get signal(): AbortSignal {
    return this.#record.signal;
  }

  /**
   * Ends something when this scene is unloaded, or at once if it already is. Things end newest first. It takes a
   * function, or anything with `dispose`, `release` or `remove`, and throws `INVALID_ARGUMENT` for anything else.
   * @returns What it was given.
   *
   * @example
   * ```ts
   * const crate = loadedScene.own(CreateBox("crate", {}, host));
   * loadedScene.own(host.onPointerObservable.add(onPointer));
   * ```
   */
  own<Thing extends Ownable | null>(thing: Thing): Thing {
    if (thing === null) return thing;
    if (!endingOf(thing)) {
      throw this.#record.error("INVALID_ARGUMENT", "can own a function, or what has dispose, release or remove.");
    }
    giveToContent(thing, this.content);
    return thing;
  }

  /** @internal */
  assertScriptsRegistered(nodes: readonly Node[]): void {
    const { settings, updater } = this.#record.services;
    if (settings.isStrict) updater.assertRegistered(nodes);
  }

  /** @internal */
  attachNamedScripts(nodes: readonly Node[]): void {
    this.#record.services.updater.attachNamedScripts(nodes);
  }
}
