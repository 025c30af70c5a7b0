import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { LoadedScene } from "babylon-addressables";
import { goTo } from "./game.js";
import { createPanel } from "./gui.js";
import { buildWorld } from "./world.js";

const BACKDROP = `
~         ~
   T###T
   #S*F#
    ...`;

export function setUpMenu(scene: LoadedScene): void {
  const { camera } = buildWorld(scene, { sky: "#8fd0f5", map: BACKDROP });
  camera.position.set(-4, 8, -16);
  camera.setTarget(new Vector3(0, 3, 0));

  const panel = createPanel(scene.host);
  panel.addText("title", "Sky Marbles", 72).fontWeight = "bold";
  panel.addText("help", "Roll with the arrows or WASD. Collect the stars, then reach the flag.", 22);
  panel.addButton("Play", () => goTo("garden"));
}
