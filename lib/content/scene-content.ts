import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { TimeSlicer } from "../common/time-slicer.js";
import { markShadersStale, restoreContextOnlyWhen } from "./babylon-internals.js";
import { freeSteps, takeOutOfHost } from "./unload-content.js";
import { releaseSceneSettings } from "./host-settings.js";
import { addToHost, hostsOwnObjects, isCachedByBabylon, LIST_NAMES, listOf } from "./host-lists.js";
import { claim, disclaim } from "./ownership.js";
import type { SceneSettings } from "./scene-settings.js";
import { guardHostListeners } from "./guard-host-listeners.js";

/** Something that a file starts by itself, kept back until its time. It follows its subject to another scene. */
export interface Cue {
  readonly subject?: object;
  start(): void;
  stop?(): void;
}

/** The objects of one scene or prefab, and their way into and out of the host. */
export class SceneContent {
  readonly host: Scene;
  settings: SceneSettings = {};
  /** The file's active camera, or else its first. */
  camera: Camera | null = null;
  /** Kept out of `container.environmentTexture`, which Babylon would give to the host whether or not this is active. */
  environment: BaseTexture | null = null;
  /** Run while the content is in the host. */
  cues: Cue[] = [];
  /** Run while it is the active scene. */
  readonly activeCues: Cue[] = [];
  isEntered = false;
  /** Whether it is a prefab whose materials are in the host, for its instances. */
  isCopied?: boolean;
  readonly onDisposeObservable = new Observable<void>();
  private freeing: Iterator<unknown> | null = null;

  private constructor(readonly container: AssetContainer) {
    this.host = container.scene;
    claim(this);
    restoreContextOnlyWhen(container, () => !this.isEntered);
    // Applications get this container, and Babylon's versions of these would add twice, start sounds and leak.
    container.addAllToScene = () => this.enter();
    container.removeAllFromScene = () => this.leave();
    container.dispose = () => this.dispose();
  }

  static empty(host: Scene): SceneContent {
    return new SceneContent(new AssetContainer(host));
  }

  /** Takes over a container that was made elsewhere, whether or not it is in the host. */
  static adopt(container: AssetContainer): SceneContent {
    const content = new SceneContent(container);
    content.camera = container.cameras[0] ?? null;
    content.environment = container.environmentTexture;
    if (content.environment && !container.textures.includes(content.environment)) {
      container.textures.push(content.environment);
    }
    container.environmentTexture = null;
    container.populateRootNodes();
    for (const sound of container.sounds ?? []) {
      if (sound.autoplay) content.cues.push({ subject: sound, start: () => void (sound.isPlaying || sound.play()) });
    }
    return content;
  }

  /** Claims what the host holds now, apart from what serves the host as a whole. */
  static fromHost(host: Scene): SceneContent {
    const container = new AssetContainer(host);
    const hostWide = hostsOwnObjects(host);
    const sampled = new Set(host.materials.flatMap((material) => material.getActiveTextures()));
    for (const texture of host.textures) {
      if (texture.isRenderTarget ? !sampled.has(texture) : isCachedByBabylon(texture)) hostWide.add(texture);
    }
    for (const node of host.getNodes()) hostWide.delete(node);
    for (const name of LIST_NAMES.filter((name) => name !== "postProcesses" && name !== "sounds")) {
      for (const item of listOf(host, name)) if (!hostWide.has(item)) listOf(container, name).push(item);
    }
    const content = SceneContent.adopt(container);
    content.camera = host.activeCamera ?? content.camera;
    content.isEntered = true;
    return content;
  }

  get isDisposed(): boolean {
    return this.freeing !== null;
  }

  enter(): void {
    if (this.isEntered || this.isDisposed) return;
    this.isEntered = true;
    const guarded = guardHostListeners(this.host);
    for (const name of LIST_NAMES) guarded(() => addToHost(this.host, name, listOf(this.container, name)));
    // While it was outside, its shaders missed every change to the host's settings.
    for (const mesh of this.container.meshes) markShadersStale(mesh);
    for (const material of this.container.materials) if (material.isFrozen) material.markDirty(true);
    for (const cue of this.cues) guarded(() => void cue.start());
  }

  leave(): void {
    if (!this.isEntered) return;
    this.isEntered = false;
    releaseSceneSettings(this);
    takeOutOfHost(this);
  }

  dispose(): void {
    const steps = this.startFreeing();
    while (!steps.next().done);
  }

  /** Leaves at once and frees in slices. */
  async disposeAsync(budgetMs: () => number): Promise<void> {
    const slicer = new TimeSlicer(budgetMs);
    const steps = this.startFreeing();
    while (!steps.next().done) if (slicer.isSpent) await slicer.pauseIfSpent();
  }

  /** Gives adopted content back to the application as it is. */
  forget(): void {
    releaseSceneSettings(this);
    disclaim(this);
    for (const method of ["addAllToScene", "removeAllFromScene", "dispose"])
      Reflect.deleteProperty(this.container, method);
    this.container.environmentTexture = this.environment;
    this.freeing = [].values();
  }

  private startFreeing(): Iterator<unknown> {
    if (this.freeing) return this.freeing;
    this.leave();
    return (this.freeing = freeSteps(this));
  }
}
