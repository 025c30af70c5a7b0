import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import "@babylonjs/core/Physics/v2/physicsEngineComponent.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import HavokPhysics from "@babylonjs/havok";
import { readFileSync } from "node:fs";

export const HAVOK_WASM = "node_modules/@babylonjs/havok/lib/esm/HavokPhysics.wasm";

/** A fresh copy of the real Havok. `live()` counts what its WebAssembly heap holds. */
export async function loadHavok() {
  const havok = await HavokPhysics({ wasmBinary: readFileSync(HAVOK_WASM) });
  return {
    enableIn: (host) => host.enablePhysics(new Vector3(0, -10, 0), new HavokPlugin(false, havok)),
    live() {
      const [bodies, shapes, constraints] = havok.HP_GetStatistics()[1];
      return { bodies, shapes, constraints };
    },
  };
}
