import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import type { SceneSettings } from "../../content/host/scene-settings.js";
import { giveToContent } from "../../content/lifecycle/move-node.js";
import { membersOf, type OwnableGroup } from "../../content/lifecycle/ownable-groups.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import { endingOf, type Ownable } from "../../content/ownership/ownable.js";
import type { SceneHandler } from "../../handlers/scene-handler.js";
import { SceneAssets } from "../defined/scene-assets.js";
import type { ILoadSceneInfo } from "../references/load-scene-info.js";
import { isMadeBy } from "./active-camera.js";
import { withDefaultScene } from "./default-scene.js";
import type { RecordView } from "./record-view.js";

/** One copy of a scene in the host. Loads and transitions give these, and so do the manager's observables. */
export class LoadedScene {
  /** The file's name without its extension, or the name that the scene was defined or created with. */
  readonly name: string;
  /** The position in the catalog's `buildScenes`, or -1. */
  readonly buildIndex: number;
  /** The address of its catalog entry, or `null` if it has none. */
  readonly address: string | null;
  readonly #record: RecordView;
  readonly #assets: SceneAssets;

  /** @internal */
  constructor(record: RecordView) {
    this.#record = record;
    this.#assets = new SceneAssets(record);
    this.name = record.name;
    this.buildIndex = record.data.location?.buildIndex ?? -1;
    this.address = record.data.location?.address ?? null;
  }

  /** @internal */
  get record(): RecordView {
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
    return this.#record.info;
  }

  /** The Babylon scene that this scene is in. A setup builds in it. */
  get host(): Scene {
    this.#noteUse();
    return this.#record.services.host;
  }

  /** What `define` listed for this scene. Any other scene lists nothing. */
  get assets(): SceneAssets {
    this.#noteUse();
    return this.#assets;
  }

  /** Lists the objects of the scene's file, and the nodes that were moved into the scene. */
  get container(): AssetContainer {
    return this.content.container;
  }

  /** The scene-wide values that its file states, such as fog. They apply while the scene is the active one. */
  get settings(): SceneSettings {
    return this.content.settings;
  }

  /** The file's active camera, or else its first, or `null`. For a defined scene it can be one that the setup made. */
  get camera(): Camera | null {
    const { content } = this;
    return content.camera ?? content.host.cameras.find((camera) => isMadeBy(content, camera)) ?? null;
  }

  /** The handler that was made for this copy, or `null` if the scene has none. */
  get handler(): SceneHandler<unknown> | null {
    return this.#record.code.handler ?? null;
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
   * Waits until the full textures of this scene and of its listed `assets` have replaced their previews, under the
   * option `streamTextures`. It never rejects: a texture that fails keeps its preview, with a warning. It also ends
   * when the scene is unloaded.
   */
  async whenCompleteAsync(): Promise<void> {
    const { content, listedAssets, signal } = this.#record;
    const streams = [content, ...listedAssets.prefabs].flatMap((each) => each?.streaming ?? []);
    await abortable(Promise.all(streams), signal).catch(() => {});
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
  own<Thing extends Ownable | null>(thing: Thing): Thing;
  /**
   * The same for a list, an `Animatable`, or a result of `ImportMeshAsync` with its materials and textures.
   *
   * @example
   * ```ts
   * const { meshes } = loadedScene.own(await ImportMeshAsync("hero.glb", host));
   * ```
   */
  own<Group extends OwnableGroup>(group: Group): Group;
  own(given: unknown): unknown {
    const things = membersOf(given);
    if (!things.every(endingOf)) {
      throw this.#record.error("INVALID_ARGUMENT", "can own a function, or what has dispose, release or remove.");
    }
    this.#noteUse();
    for (const thing of things as Ownable[]) giveToContent(thing, this.content);
    return given;
  }

  /**
   * Calls `work` and returns its result. What that makes belongs to this scene, and so do its changes to the host's
   * settings. Use it in timers, promises and callbacks. It covers an async function only up to its first `await`.
   * If the scene is unloaded already, what `work` has made ends at once.
   *
   * @example
   * ```ts
   * setTimeout(() => loadedScene.run(() => CreateBox("crate", {}, loadedScene.host)), 1000);
   * ```
   */
  run<Result>(work: () => Result): Result {
    if (typeof work !== "function") {
      throw this.#record.error("INVALID_ARGUMENT", "can run only a function, as in scene.run(() => spawn()).");
    }
    const { content } = this;
    return withDefaultScene(content.host, () => AutomaticOwnership.of(content.host).runFor(content, work));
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

  #noteUse(): void {
    const { content, services } = this.#record;
    if (content) AutomaticOwnership.of(services.host).noteUseOf(content);
  }
}
