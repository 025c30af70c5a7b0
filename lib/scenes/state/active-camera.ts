import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { CameraEffects } from "../../content/host/features/camera-effects.js";
import { exempt } from "../../content/kinds/exempt.js";
import { PrefabCopy } from "../../content/lifecycle/prefab-copy.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import { applicationOf, finalOwnerOf } from "../../content/ownership/application.js";
import { MadeObjects } from "../../content/ownership/made-objects.js";
import { ownerOf } from "../../content/ownership/owner.js";
import { CameraPlace } from "./camera-place.js";

/** Whether a scene or prefab lists this camera. One that the application made, or has kept, is there for any scene. */
function isOfFile(camera: Camera): boolean {
  const owner = ownerOf(camera);
  if (owner instanceof PrefabCopy && owner.looseCameras.has(camera)) return true;
  return !!owner && !owner.things.has(camera) && owner.outermost !== applicationOf(owner.host);
}

export const isMadeBy = (content: SceneContent | undefined, camera: Camera) =>
  !!content?.madeObjects && ownerOf(camera) === content.madeObjects;

const isMadeByOther = (content: SceneContent | undefined, camera: Camera | null | undefined) =>
  !!camera && ownerOf(camera) instanceof MadeObjects && !isMadeBy(content, camera);

/** Chooses the host's camera: that of the scene on show, else the application's own, else a fallback. */
export class ActiveCamera {
  readonly effects: CameraEffects;
  readonly #place: CameraPlace;
  readonly #removalObserver: Observer<Camera>;
  /** The view when we last looked, which a setup may replace. */
  #lastView?: Camera;
  readonly #host: Scene;
  readonly #useSceneCamera: boolean;
  #shown?: SceneContent;
  /** The camera that each scene was last seen through. */
  readonly #lastCameras = new WeakMap<SceneContent, Camera | undefined>();
  /** The application's camera, as it was before a scene's took over. */
  #own?: Camera;
  #fallback?: TargetCamera;
  #isFramed = false;
  /** Whether the active camera has ended with a scene, and Babylon has picked any other in its place. */
  #isLost = false;
  /** The scenes that `viewAs` is in force for, oldest first. The newest has the host's camera. */
  readonly #views = new Set<SceneContent>();
  #behindViews: Camera | null = null;

  constructor(host: Scene, useSceneCamera: boolean) {
    this.#host = host;
    this.#useSceneCamera = useSceneCamera;
    this.#place = new CameraPlace(host);
    this.effects = new CameraEffects(host);
    this.#removalObserver = host.onCameraRemovedObservable.add((camera) => this.effects.takeFollowersOff(camera));
  }

  /** The main camera. With several, `activeCamera` is only the one that was drawn last. */
  get #view(): Camera | undefined {
    const list = this.#host.activeCameras;
    return list?.length ? (this.#scenesEntry(this.#shown) ?? list[0]) : (this.drawn ?? undefined);
  }

  /** The camera in `activeCameras` that stands for this scene. */
  #scenesEntry(content: SceneContent | undefined): Camera | undefined {
    return this.#place.occupant ?? this.#host.activeCameras?.find((camera) => finalOwnerOf(camera) === content);
  }

  /** The camera that the next frame is drawn with. */
  get drawn(): Camera | null {
    return this.#views.size > 0 ? this.#behindViews : this.#host.activeCamera;
  }

  /** Call it after any change to the loaded scenes, and before the scene on show leaves the host. */
  show(next: SceneContent | undefined): void {
    const host = this.#host;
    const previous = this.#shown;
    // In place of one that has ended, Babylon has picked any camera, whose effects are not meant.
    const viewBefore = this.#isLost ? undefined : this.#view;
    this.#shown = next;
    if (!next || next !== previous) this.#isFramed = false;
    if ((next !== previous || this.#isLost) && this.#useSceneCamera) {
      const current = this.#listed(host.activeCamera);
      if (!this.#isLost) this.#remember(previous);
      this.#place.vacate(this.#scenesEntry(previous));
      const camera = this.#cameraFor(next);
      if (camera || current) host.activeCamera = camera ?? null;
      if (camera) this.#place.fill(camera);
    }
    this.#isLost = false;
    if (next) this.#giveHostCamera();
    this.#noteView(viewBefore);
  }

  /** Call it when a scene's code may have chosen a camera of its own. */
  acceptChoiceOfSetup(): void {
    if (this.#useSceneCamera) this.#putSetupsCameraInPlace();
    this.#noteView(this.#lastView);
  }

  /** Call it when a load begins, so that its shaders are compiled for a pipeline that still waits for a camera. */
  prepareForWarmUp(): void {
    if (!this.#view && this.effects.pipelinesWithoutCamera.length > 0) this.ensureCamera();
  }

  /** Call it when scenes have been freed. Disposing a post-process for image processing affects all cameras. */
  noteFreed(): void {
    const view = this.#view;
    if (view) this.effects.matchImageProcessing(view);
  }

  /** Tells the effects if the view is no longer this camera. */
  #noteView(before: Camera | undefined): void {
    const view = (this.#lastView = this.#view);
    if (view !== before || !this.effects.hasCamera) this.effects.follow(before, view);
    this.effects.update(view);
  }

  #putSetupsCameraInPlace(): void {
    const { cameras, activeCamera } = this.#host;
    const shown = this.#shown;
    this.#place.dropRepeat();
    const { occupant } = this.#place;
    if (!shown || !occupant) return;
    const isOwn = (camera: Camera | null): camera is Camera => !!camera && finalOwnerOf(camera) === shown;
    const assigned = isOwn(activeCamera) && !this.#place.has(activeCamera) ? activeCamera : undefined;
    const chosen = assigned ?? (isOwn(occupant) ? undefined : cameras.find(isOwn));
    if (!chosen) return;
    this.#place.vacate(occupant);
    this.#place.fill(chosen);
  }

  /** Gives the host the camera that a scene would have if it were on show. Returns the function that undoes it. */
  viewAs(content: SceneContent): () => void {
    const host = this.#host;
    if (!this.#useSceneCamera) return () => {};
    if (this.#views.size === 0) this.#behindViews = host.activeCamera;
    else this.#remember([...this.#views].at(-1));
    this.#views.add(content);
    host.activeCamera = this.#cameraFor(content) ?? null;
    return () => {
      this.#remember([...this.#views].at(-1));
      this.#views.delete(content);
      const newest = [...this.#views].at(-1);
      host.activeCamera = newest ? (this.#cameraFor(newest) ?? null) : this.#behindViews;
      if (!newest) this.#behindViews = null;
    };
  }

  /** Call it before these scenes' objects end. */
  expectEndOf(leaving: readonly SceneContent[]): void {
    const { activeCamera, cameras } = this.#host;
    const view = this.#view;
    const ending = cameras.filter((camera) => leaving.includes(finalOwnerOf(camera) as SceneContent));
    this.#isLost ||= !!activeCamera && leaving.some((content) => isMadeBy(content, activeCamera));
    for (const camera of ending) this.effects.release(camera, camera === view, leaving);
    if (!view || !ending.includes(view)) return;
    if (this.#lastView === view) this.#lastView = undefined;
    if (!this.#useSceneCamera || !this.#place.has(view)) return;
    this.#place.vacate(view);
    this.#isLost = true;
  }

  /**
   * Keeps the fallback out of a defined scene's setup, so that its first camera becomes the active one, as in a new
   * Babylon scene. Returns the function to call when the setup is over.
   */
  leaveToSetup(content: SceneContent): () => void {
    const host = this.#host;
    const hideFallback = () => {
      if (host.activeCamera === this.#fallback && !content.hasEnded) host.activeCamera = null;
    };
    const observer = exempt(host.onAfterRenderObservable.add(hideFallback));
    const stopListening = () => observer.remove(true);
    content.own(stopListening);
    this.#remember(this.#shown);
    hideFallback();
    return () => {
      stopListening();
      content.disown(stopListening);
      // Another scene's setup may have come first, while the host had no camera.
      const own = host.cameras.find((camera) => isMadeBy(content, camera));
      const isTaken = content === this.#shown && isMadeByOther(content, host.activeCamera);
      if (own && isTaken && this.#useSceneCamera) host.activeCamera = own;
      if (host.activeCamera && isMadeBy(content, host.activeCamera)) content.camera = host.activeCamera;
      if (this.#shown && !host.isDisposed) this.ensureCamera();
    };
  }

  /**
   * Call it before each frame is drawn. The fallback is made no sooner, so that a camera which the application makes
   * while it starts up becomes the active one, as Babylon's first camera does.
   */
  ensureCamera(): void {
    this.#giveHostCamera();
    // The effects stay behind when the game switches cameras itself, unless it is replacing the fallback.
    if (!this.#lastView || this.#lastView === this.#fallback) this.#noteView(this.#lastView);
    else this.effects.update(this.#view);
  }

  #giveHostCamera(): void {
    const host = this.#host;
    if (this.#shown && this.#place.isVacant) this.#place.fill(this.#anyCamera() ?? this.#fallbackCamera());
    if (!host.activeCamera && !host.activeCameras?.length) {
      host.activeCamera = this.#anyCamera() ?? this.#fallbackCamera();
    }
    if (this.#fallback && this.#view === this.#fallback && !this.#isFramed) this.#frame(this.#fallback);
  }

  /** A render loop that outlives the manager still needs a camera, so the fallback stays until it has one. */
  dispose(isHostAlive: boolean): void {
    if (isHostAlive) this.ensureCamera();
    if (!isHostAlive || this.#view !== this.#fallback) this.#fallback?.dispose();
    this.#removalObserver.remove(true);
    this.#shown = undefined;
  }

  #listed(camera: Camera | null | undefined): Camera | undefined {
    return camera && this.#host.cameras.includes(camera) ? camera : undefined;
  }

  /** Notes the camera that a scene is seen through or, with no scene, the application's. */
  #remember(shown: SceneContent | undefined): void {
    const { activeCamera, activeCameras } = this.#host;
    const hasSeveral = !!activeCameras?.length && this.#views.size === 0;
    const current = this.#listed(hasSeveral ? this.#scenesEntry(shown) : activeCamera);
    if (isMadeByOther(shown, current)) return;
    if (shown) this.#lastCameras.set(shown, current);
    else if (current && !isOfFile(current)) this.#own = current;
  }

  #cameraFor(content: SceneContent | undefined): Camera | undefined {
    const last = content && this.#lastCameras.get(content);
    return this.#listed(last) ?? this.#listed(content?.camera) ?? this.#anyCamera(content);
  }

  /** The application's camera, or else one that a scene's code has made. */
  #anyCamera(content = this.#shown): Camera | undefined {
    // One that is drawn besides the scene's, such as a minimap's, cannot take the place of that.
    const isBeside = (camera: Camera) =>
      this.#place.exists && this.#place.has(camera) && camera !== this.#place.occupant;
    const cameras = this.#host.cameras.filter((camera) => !isBeside(camera));
    const own = cameras.find((camera) => camera === this.#own) ?? cameras.find((camera) => !isOfFile(camera));
    return own ?? cameras.find((camera) => isMadeBy(content, camera));
  }

  #fallbackCamera(): TargetCamera {
    if (this.#fallback && !this.#fallback.isDisposed()) return this.#fallback;
    const host = this.#host;
    const camera = (this.#fallback = exempt(new TargetCamera("fallback camera", Vector3.Zero(), host, false)));
    host.removeCamera(camera);
    this.#isFramed = false;
    camera.onAfterCheckInputsObservable.add(() => (host.activeCamera = this.#anyCamera() ?? camera));
    return camera;
  }

  /** Looks at the scene on show, or at everything if there is none, from the front and a little above. */
  #frame(camera: TargetCamera): void {
    const host = this.#host;
    const meshes = new Set(this.#shown?.container.meshes);
    const { min, max } = host.getWorldExtends(
      (mesh) => (meshes.size ? meshes.has(mesh) : !finalOwnerOf(mesh).hasEnded) && mesh.isVisible && mesh.isEnabled(),
    );
    const radius = Vector3.Distance(min, max) / 2 || 1;
    const aspect = Math.min(host.getEngine().getAspectRatio(camera) || 1, 1);
    const distance = radius / Math.sin(Math.atan(Math.tan(camera.fov / 2) * aspect));
    const centre = Vector3.Center(min, max);
    camera.position = new Vector3(0, 0.4, host.useRightHandedSystem ? 1 : -1).normalize().scale(distance).add(centre);
    camera.setTarget(centre);
    camera.minZ = distance / 100;
    camera.maxZ = distance * 1000;
    this.#isFramed = true;
  }
}
