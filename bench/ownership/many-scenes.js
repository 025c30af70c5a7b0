// Many scenes at once should cost what their objects do, and no more for being many.
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { AdvancedSceneManager } from "babylon-addressables";
import { compareAsync, createHost, printHead, timeAsync } from "./measure.js";

const SCRIPTS = 100;
const FRAMES = 300;

/** The scripts are idle and no mesh is drawn, so that the frame is little else than calling them. */
async function createScriptedHostAsync(sceneCount, sceneOfScript) {
  const host = createHost();
  const scenes = new AdvancedSceneManager(host);
  const cell = scenes.define("cell", () => new TransformNode("node", host));
  for (let count = 0; count < sceneCount; count++) await scenes.loadAsync(cell);
  const nodes = [...host.transformNodes];
  for (let at = 0; at < SCRIPTS; at++) scenes.updater.attach({ tick() {} }, nodes[sceneOfScript(at)]);
  return host;
}

const frameAsync = async (host) =>
  (await timeAsync(() => {
    for (let frame = 0; frame < FRAMES; frame++) host.render();
  })) / FRAMES;

export async function compareScriptsAsync() {
  printHead(`A frame with ${SCRIPTS} scripts`, "In one scene", "Spread");
  const orders = {
    "In 100 scenes, attached in their order": [100, (at) => at],
    "In 100 scenes, attached in a scattered order": [100, (at) => (at * 37) % 100],
    "In 2 scenes, attached in turn": [2, (at) => at % 2],
  };
  for (const [label, spread] of Object.entries(orders)) {
    const hosts = [await createScriptedHostAsync(1, () => 0), await createScriptedHostAsync(...spread)];
    await compareAsync(
      label,
      hosts.map((host) => () => frameAsync(host)),
      { rounds: 7, repeats: 5, limit: 2 },
    );
    for (const host of hosts) host.getEngine().dispose();
  }
}

/** Gives the time for unloading this many scenes of ten meshes, and the longest task within that. */
async function unloadAllAsync(count) {
  const host = createHost();
  const scenes = new AdvancedSceneManager(host);
  const cell = scenes.define("cell", (scene) => {
    const material = new StandardMaterial("paint", host);
    for (let at = 0; at < 10; at++) CreateBox("box", {}, host).material = material;
    host.onBeforeRenderObservable.add(() => {});
    scenes.updater.attach({ tick() {} }, scene);
  });
  for (let loaded = 0; loaded < count; loaded++) await scenes.loadAsync(cell);
  await new Promise((resolve) => setTimeout(resolve, 5));

  const start = performance.now();
  const unload = scenes.unloadAllAsync();
  let [taskStart, longestTask] = [start, 0];
  while (!unload.isDone) {
    await new Promise((resolve) => setImmediate(resolve));
    longestTask = Math.max(longestTask, performance.now() - taskStart);
    taskStart = performance.now();
  }
  const total = performance.now() - start;
  host.getEngine().dispose();
  return { total, longestTask };
}

export async function compareSceneCountsAsync() {
  printHead("Unloading defined scenes of 10 meshes", "20 scenes", "200 scenes");
  const sides = (figure) => [20, 200].map((count) => async () => (await unloadAllAsync(count))[figure]);
  await compareAsync("All of it", sides("total"), { rounds: 7, repeats: 2, limit: 15 });
  await compareAsync("Its longest task", sides("longestTask"), { rounds: 7 });
}
