import { KeyboardEventTypes } from "@babylonjs/core/Events/keyboardEvents.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** The arrows and WASD. */
export class Steering {
  private readonly held = new Set<string>();

  constructor(host: Scene) {
    host.onKeyboardObservable.add(({ type, event }) => {
      if (type === KeyboardEventTypes.KEYDOWN) this.held.add(event.code);
      else if (event.code) this.held.delete(event.code);
      // When the canvas loses the focus, Babylon reports the release of its keys with no code.
      else this.letGo();
    });
  }

  get direction(): Vector3 {
    const down = (...codes: string[]) => Number(codes.some((code) => this.held.has(code)));
    const x = down("ArrowRight", "KeyD") - down("ArrowLeft", "KeyA");
    return new Vector3(x, 0, down("ArrowUp", "KeyW") - down("ArrowDown", "KeyS")).normalize();
  }

  letGo(): void {
    this.held.clear();
  }
}
