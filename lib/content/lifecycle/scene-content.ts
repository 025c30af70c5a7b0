import { Observable } from "@babylonjs/core/Misc/observable.js";
import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { TimeSlicer } from "../../common/time-slicer.js";
import { disposeObserverOf, noteContainerObservers } from "../babylon/container-observers.js";
import { restoreContextOnlyWhen } from "../babylon/containers.js";
import { addToHost, HOST_LISTS, listOf } from "../babylon/host-lists.js";
import { markShadersStale } from "../babylon/meshes.js";
import { runAsLibrary } from "../host/host-state.js";
import { exempt } from "../kinds/exempt.js";
import { stopShowingAsActive } from "./active-settings.js";
import { handOverOwnedSources } from "./instance-sources.js";
import { contentOf, ListedContent } from "./listed-content.js";
import { endBodies, freeSteps, takeOutOfHost } from "./unload-content.js";

/** The owner of the Babylon objects that one container lists: a scene's, a prefab's or a kept node's. */
export class SceneContent extends ListedContent {
  /** Whether an extension has added parts, whose objects and shaders no warm-up has seen. */
  isExtended = false;
  /** Whether it was loaded with a warning that it needs the Editor's extension. */
  lacksEditor = false;
  /** Whether its materials take every light that there is, as those of a glTF file do. */
  takesAllLights = false;
  /** Ends when no preview of a texture is left that will be replaced. Absent if it was built without previews. */
  streaming?: Promise<void>;
  readonly onDisposeObservable = new Observable<void>();
  #isEntered = false;
  #hasCopies = false;
  #freeing?: Iterator<unknown>;
  #isInStep = false;

  /** Takes over all that the container lists, which must be outside the host unless `isEntered` says otherwise. */
  constructor(container: AssetContainer, { isEntered = false } = {}) {
    super(container);
    this.#isEntered = isEntered;
    const disposeObserver = disposeObserverOf(container);
    if (disposeObserver) exempt(disposeObserver);
    restoreContextOnlyWhen(container, () => !this.#isEntered);
    // Applications get this container, and Babylon's versions of these would add twice, start sounds and leak.
    container.addAllToScene = () => this.enter();
    container.removeAllFromScene = () => this.leave();
    container.dispose = () => this.dispose();
  }

  static empty(host: Scene): SceneContent {
    noteContainerObservers(host);
    return new SceneContent(new AssetContainer(host));
  }

  /** The content that has taken this container over, if any has. */
  static of(container: AssetContainer): SceneContent | undefined {
    return contentOf(container) as SceneContent | undefined;
  }

  get isEntered(): boolean {
    return this.#isEntered;
  }

  override get isInHost(): boolean {
    return this.#isEntered || this.#hasCopies;
  }

  get isDisposed(): boolean {
    return !!this.#freeing;
  }

  /** Whether it, or a scene that an extension has loaded with it, has a part with a script. */
  get hasScripts(): boolean {
    const inner = [...this.things].filter((thing) => thing instanceof SceneContent);
    return [...this.parts].some((part) => part.script) || inner.some((content) => content.hasScripts);
  }

  /** Adds the objects to the host and starts the parts. */
  enter(): void {
    if (this.#isEntered || this.isDisposed) return;
    this.#isEntered = true;
    runAsLibrary(this.host, () => this.#addToHost());
  }

  #addToHost(): void {
    const { host, container } = this;
    for (const name of HOST_LISTS) this.runStep("starting", () => addToHost(host, name, listOf(container, name)));
    // While it was outside, its shaders missed every change to the host's settings.
    for (const mesh of container.meshes) markShadersStale(mesh);
    for (const material of container.materials) if (material.isFrozen) material.markDirty(true);
    this.startParts("loaded");
  }

  /** Stops the parts and takes the objects out of the host. */
  leave(): void {
    if (!this.#isEntered) return;
    this.#isEntered = false;
    stopShowingAsActive(this);
    takeOutOfHost(this);
  }

  /** Puts a prefab's materials in the host for its instances. Outside, they would miss changes to fog and lights. */
  prepareForCopies(): void {
    addToHost(this.host, "materials", this.container.materials);
    addToHost(this.host, "multiMaterials", this.container.multiMaterials);
    this.#hasCopies = true;
  }

  override endThings(): void {
    handOverOwnedSources(this);
    super.endThings();
  }

  override dispose(): void {
    this.#startFreeing();
    while (this.#freeNext());
  }

  /** Leaves at once and frees in slices. */
  async disposeAsync(budgetMs: () => number): Promise<void> {
    const slicer = new TimeSlicer(budgetMs);
    this.#startFreeing();
    while (this.#freeNext()) if (slicer.isSpent) await slicer.pauseIfSpent();
  }

  /** Gives the container back to the application, with its objects as they are. */
  giveBack(): void {
    const { container } = this;
    stopShowingAsActive(this);
    this.forget();
    for (const method of ["addAllToScene", "removeAllFromScene", "dispose"]) Reflect.deleteProperty(container, method);
    container.environmentTexture = this.environment;
    this.#freeing = [].values();
  }

  #startFreeing(): void {
    if (this.#freeing) return;
    this.#freeing = this.#free();
    this.#isInStep = true;
    try {
      this.endThings();
      this.leave();
      endBodies(this);
    } finally {
      this.#isInStep = false;
    }
  }

  /** Frees one object, and tells whether there may be more. A listener that disposes this content again adds nothing. */
  #freeNext(): boolean {
    if (this.#isInStep) return false;
    this.#isInStep = true;
    try {
      return !this.#freeing!.next().done;
    } finally {
      this.#isInStep = false;
    }
  }

  *#free(): Generator<void> {
    yield* freeSteps(this);
    super.dispose();
    this.camera = this.environment = null;
    this.madeObjects = undefined;
    this.forget();
    AssetContainer.prototype.dispose.call(this.container);
    this.onDisposeObservable.notifyObservers();
    this.onDisposeObservable.clear();
  }
}

/** A function of its own, so that the observer keeps nothing of the caller alive. */
export function whenDisposed(content: SceneContent, callback: () => unknown): void {
  content.onDisposeObservable.add(() => callback());
}
