import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.pure.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.pure.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { applicationOf } from "../../content/application.js";
import { ownerOf } from "../../content/ownership.js";
import type { SceneContent } from "../../content/scene-content.js";

/** Whether a scene or prefab lists this camera. One that the application made, or has kept, is there for any scene. */
function isOfFile(camera: Camera): boolean {
  const owner = ownerOf(camera);
  return !!owner && !owner.things.has(camera) && owner.outermost !== applicationOf(owner.host);
}

/** Chooses the host's camera: that of the scene on show, else the application's own, else a fallback. */
export class ActiveCamera {
  readonly #host: Scene;
  readonly #useSceneCamera: boolean;
  #shown?: SceneContent;
  /** The camera that each scene was last seen through. */
  readonly #lastCameras = new WeakMap<SceneContent, Camera | undefined>();
  /** The application's camera, as it was before a scene's took over. */
  #own?: Camera;
  #fallback?: TargetCamera;
  #isFramed = false;

  constructor(host: Scene, useSceneCamera: boolean) {
    this.#host = host;
    this.#useSceneCamera = useSceneCamera;
  }

  /** Call it after any change to the loaded scenes, and before the scene on show leaves the host. */
  show(next: SceneContent | undefined): void {
    const host = this.#host;
    const previous = this.#shown;
    this.#shown = next;
    if (!next || next !== previous) this.#isFramed = false;
    if (next !== previous && this.#useSceneCamera) {
      const current = this.#listed(host.activeCamera);
      if (previous) this.#lastCameras.set(previous, current);
      else if (current && !isOfFile(current)) this.#own = current;
      const camera =
        this.#listed(next && this.#lastCameras.get(next)) ?? this.#listed(next?.camera) ?? this.#ownCamera();
      if (camera || current) host.activeCamera = camera ?? null;
    }
    if (next) this.ensureCamera();
  }

  /**
   * Call it before each frame is drawn. The fallback is made no sooner, so that a camera which the application makes
   * while it starts up becomes the active one, as Babylon's first camera does.
   */
  ensureCamera(): void {
    const host = this.#host;
    if (host.activeCameras?.length) return;
    if (!host.activeCamera) host.activeCamera = this.#ownCamera() ?? this.#fallbackCamera();
    if (host.activeCamera === this.#fallback && !this.#isFramed) this.#frame(this.#fallback);
  }

  /** A render loop that outlives the manager still needs a camera, so the fallback stays until it has one. */
  dispose(isHostAlive: boolean): void {
    if (isHostAlive) this.ensureCamera();
    if (!isHostAlive || this.#host.activeCamera !== this.#fallback) this.#fallback?.dispose();
    this.#shown = undefined;
  }

  #listed(camera: Camera | null | undefined): Camera | undefined {
    return camera && this.#host.cameras.includes(camera) ? camera : undefined;
  }

  #ownCamera(): Camera | undefined {
    return this.#listed(this.#own) ?? this.#host.cameras.find((camera) => !isOfFile(camera));
  }

  #fallbackCamera(): TargetCamera {
    if (this.#fallback && !this.#fallback.isDisposed()) return this.#fallback;
    const host = this.#host;
    const camera = (this.#fallback = new TargetCamera("fallback camera", Vector3.Zero(), host, false));
    host.removeCamera(camera);
    this.#isFramed = false;
    camera.onAfterCheckInputsObservable.add(() => (host.activeCamera = this.#ownCamera() ?? camera));
    return camera;
  }

  /** Looks at the scene on show, or at everything if there is none, from the front and a little above. */
  #frame(camera: TargetCamera): void {
    const host = this.#host;
    const meshes = new Set(this.#shown?.container.meshes);
    const { min, max } = host.getWorldExtends(
      (mesh) => (!meshes.size || meshes.has(mesh)) && mesh.isVisible && mesh.isEnabled(),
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
