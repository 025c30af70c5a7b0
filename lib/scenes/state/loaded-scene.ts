import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Node } from "@babylonjs/core/node.js";
import { AddressablesError } from "../../common/errors.js";
import type { SceneContent } from "../../content/scene-content.js";
import type { SceneSettings } from "../../content/scene-settings.js";
import type { SceneHandler } from "../../handlers/scene-handler.js";
import type { ILoadSceneInfo } from "../references/load-scene-info.js";
import type { Slot } from "./scene-record.js";

/** What a scene can own: a Babylon object, an Addressables handle, an observer, or a function to call. */
export type Ownable = { dispose(): unknown } | { release(): unknown } | { remove(): unknown } | (() => unknown);

/** One copy of a scene in the host. */
export class LoadedScene {
  /** The file name without its extension. */
  readonly name: string;
  /** The position in `buildScenes`, or -1. */
  readonly buildIndex: number;
  readonly address: string | null;
  readonly #slot: Slot;

  /** @internal */
  constructor(slot: Slot) {
    this.#slot = slot;
    this.name = slot.data.name;
    this.buildIndex = slot.data.location?.buildIndex ?? -1;
    this.address = slot.data.location?.address ?? null;
  }

  /** @internal */
  get slot(): Slot {
    return this.#slot;
  }

  /** What the scene was loaded by. */
  get loadSceneInfo(): ILoadSceneInfo {
    return this.#slot.data.loadSceneInfo;
  }

  /** Everything that the scene holds. */
  get container(): AssetContainer {
    return this.#content.container;
  }

  /** The scene-wide values that its file states. */
  get settings(): SceneSettings {
    return this.#content.settings;
  }

  /** The file's active camera, or else its first. */
  get camera(): Camera | null {
    return this.#content.camera;
  }

  get handler(): SceneHandler<unknown> | null {
    return this.#slot.handler ?? null;
  }

  /** True from Loaded until Unloading. */
  get isLoaded(): boolean {
    return this.#slot.isLoaded;
  }

  /** Aborted on unload, after the handler's `onSceneUnload`. */
  get signal(): AbortSignal {
    return this.#slot.lifetime.signal;
  }

  /** Ends something with this scene, the newest first; at once if the scene is gone. Returns what it was given. */
  own<Thing extends Ownable | null>(thing: Thing): Thing {
    if (thing !== null) this.#slot.own(thing);
    return thing;
  }

  /** @internal Addressables calls this with the roots of a prefab instance that ends with this scene. */
  welcome(rootNodes: readonly Node[]): void {
    for (const root of rootNodes) {
      this.#slot.guests.add(root);
      this.#slot.roster.updater.attachNamedScripts([root, ...root.getDescendants()]);
    }
  }

  get #content(): SceneContent {
    const { content } = this.#slot;
    if (!content) throw new AddressablesError("NOT_LOADED", `"${this.name}" has not loaded.`, { key: this.name });
    return content;
  }
}
