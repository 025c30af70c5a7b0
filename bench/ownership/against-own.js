// What it costs that a defined scene owns what it makes, against a scene that gives everything to `own`.
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { Scene } from "@babylonjs/core/scene.js";
import { AdvancedSceneManager } from "babylon-addressables";
import { compareAsync, printHead, timeAsync } from "./measure.js";

const MESHES = 2000;
const FRAMES = 30;
const RUNS = 7;

/** Under `owns: "listed"` it gives everything to `own`, as a game would have to. */
const setUpFor = (owns, count) => (scene) => {
  const { host } = scene;
  const own = (thing) => (owns === "listed" ? scene.own(thing) : thing);
  own(new TargetCamera("eye", new Vector3(0, 0, -9), host));
  for (let at = 0; at < count; at++) {
    const box = own(CreateBox("box", {}, host));
    if (at % 10 === 0) box.material = own(new StandardMaterial("paint", host));
    if (at % 20 === 0) AdvancedSceneManager.from(host).updater.attach({ tick: () => (box.rotation.y += 0.1) }, box);
  }
};

async function measureAsync(owns) {
  const engine = new NullEngine();
  const host = new Scene(engine);
  const scenes = new AdvancedSceneManager(host);
  const frameAsync = async () => {
    await host.whenReadyAsync();
    const drawAll = () => Array.from({ length: FRAMES }, () => host.render());
    return (await timeAsync(drawAll)) / FRAMES;
  };
  const times = {};
  times["The setup"] = await timeAsync(() =>
    scenes.transitionAsync(scenes.define("level", setUpFor(owns, MESHES), { owns })),
  );
  times["A frame"] = await frameAsync();
  await scenes.loadAsync(scenes.define("overlay", setUpFor(owns, 1), { owns }));
  times["A frame with a second scene's scripts"] = await frameAsync();
  times["Unloading that scene"] = await timeAsync(() => scenes.unloadAsync("overlay"));
  times["Unloading the level"] = await timeAsync(() => scenes.unloadAsync("level"));
  engine.dispose();
  return times;
}

export async function compareWithOwnAsync() {
  const runs = { listed: [], made: [] };
  for (let run = 0; run <= RUNS; run++) for (const owns of Object.keys(runs)) runs[owns].push(await measureAsync(owns));
  printHead(`A level of ${MESHES} meshes`, "With own", "Automatic");
  for (const step of Object.keys(runs.made[0])) {
    const sides = Object.values(runs).map((all) => all.map((times) => times[step]));
    await compareAsync(
      step,
      sides.map((times) => () => times.shift()),
      { rounds: RUNS },
    );
  }
}
