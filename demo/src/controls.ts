import "@babylonjs/core/Culling/ray.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { byId } from "./page.js";

/** Keyboard, mouse and touch. It listens until the signal is aborted. */
export class Controls {
  /** Where the ground was last tapped. A key forgets it. */
  destination: Vector3 | undefined;
  private readonly held = new Set<string>();

  constructor(host: Scene, signal: AbortSignal) {
    const press = ({ code, target }: KeyboardEvent) => target instanceof HTMLSelectElement || this.held.add(code);
    addEventListener("keydown", press, { signal });
    addEventListener("keyup", ({ code }) => this.held.delete(code), { signal });
    addEventListener("blur", () => this.held.clear(), { signal });

    const aim = ({ buttons, offsetX, offsetY }: PointerEvent) => {
      if (buttons)
        this.destination = host.createPickingRay(offsetX, offsetY, null, null).intersectsAxis("y") ?? undefined;
    };
    byId("canvas").addEventListener("pointerdown", aim, { signal });
    byId("canvas").addEventListener("pointermove", aim, { signal });
  }

  /** The step to take from a position, no longer than `reach`. */
  stepFrom(position: Vector3, reach: number): Vector3 {
    const down = (...codes: string[]) => Number(codes.some((code) => this.held.has(code)));
    const x = down("ArrowRight", "KeyD") - down("ArrowLeft", "KeyA");
    const z = down("ArrowUp", "KeyW") - down("ArrowDown", "KeyS");
    if (x || z) this.destination = undefined;
    if (!this.destination) return new Vector3(x, 0, z).normalize().scale(reach);
    const rest = this.destination.subtract(position);
    return rest.length() > reach ? rest.normalize().scale(reach) : rest;
  }
}
