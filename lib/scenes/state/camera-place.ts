import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Viewport } from "@babylonjs/core/Maths/math.viewport.js";
import type { Scene } from "@babylonjs/core/scene.js";

interface Place {
  readonly index: number;
  readonly viewport: Viewport;
  /** Absent between one scene's camera and the next. */
  occupant?: Camera;
}

const fillsCanvas = ({ x, y, width, height }: Viewport) => x === 0 && y === 0 && width === 1 && height === 1;

/** The place in a host's `activeCameras` that a scene's camera had, and that the next scene's takes. */
export class CameraPlace {
  /** By list, because a defined scene's own list gives way to the earlier one when that scene ends. */
  readonly #places = new WeakMap<Camera[], Place>();

  constructor(private readonly host: Scene) {}

  get #place(): Place | undefined {
    const list = this.host.activeCameras;
    return list ? this.#places.get(list) : undefined;
  }

  /** The camera that we have put in the list, if it is still there. */
  get occupant(): Camera | undefined {
    const occupant = this.#place?.occupant;
    return occupant && this.has(occupant) ? occupant : undefined;
  }

  get exists(): boolean {
    return !!this.#place;
  }

  get isVacant(): boolean {
    return !!this.#place && !this.#place.occupant;
  }

  has(camera: Camera): boolean {
    return !!this.host.activeCameras?.includes(camera);
  }

  /** Takes a camera out of the list, and remembers where it was. */
  vacate(camera: Camera | undefined): void {
    const list = this.host.activeCameras;
    if (!list || !camera || !list.includes(camera)) return;
    const index = list.indexOf(camera);
    this.#places.set(list, { index, viewport: camera.viewport });
    list.splice(index, 1);
  }

  fill(camera: Camera): void {
    const place = this.#place;
    if (!place || place.occupant) return;
    place.occupant = camera;
    if (this.has(camera)) return;
    if (fillsCanvas(camera.viewport)) camera.viewport = place.viewport.clone();
    this.host.activeCameras!.splice(place.index, 0, camera);
  }

  /** Undoes `fill` if the game has added the same camera itself, which would draw everything twice. */
  dropRepeat(): void {
    const { occupant } = this;
    const list = this.host.activeCameras;
    if (list && occupant && list.indexOf(occupant) !== list.lastIndexOf(occupant)) {
      list.splice(list.lastIndexOf(occupant), 1);
    }
  }
}
