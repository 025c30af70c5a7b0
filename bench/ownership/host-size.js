// Loading and unloading a small scene should cost the same in a large host as in a small one.
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { AdvancedSceneManager } from "babylon-addressables";
import { ContentServer } from "../../spec/support/content-server.js";
import { material, mesh } from "../../spec/support/scene-files.js";
import { compareAsync, createHost, printHead, timeAsync } from "./measure.js";

const SIZES = [200, 20_000];
const MESHES = 10;

const FILES = {
  "catalog.json": { version: 1, entries: [{ address: "file", path: "cell.babylon" }] },
  "cell.babylon": {
    materials: [material("paint")],
    meshes: Array.from({ length: MESHES }, (_, at) => mesh(`box ${at}`, { materialId: "paint" })),
  },
};

/** Boxes, with a material for each ten. */
function addBoxes(host, count) {
  const paints = Array.from({ length: count / 10 }, () => new StandardMaterial("paint", host));
  return Array.from({ length: count }, (_, at) =>
    Object.assign(CreateBox("box", {}, host), { material: paints[at % paints.length] }),
  );
}

/** What a defined scene makes besides its boxes. Each gives what Babylon alone would have to dispose. */
const EXTRAS = {
  "A defined scene": () => [],
  "The same with an observer": (host) => {
    const observer = host.onBeforeRenderObservable.add(() => {});
    return [{ dispose: () => observer.remove() }];
  },
  "The same with a texture": (host, [{ material }]) => [
    (material.diffuseTexture = RawTexture.CreateRGBATexture(new Uint8Array(4), 1, 1, host)),
  ],
  "The same with a light": (host) => [new HemisphericLight("sky", Vector3.Up(), host)],
};

async function createGameAsync(size, server) {
  const host = createHost();
  const scenes = new AdvancedSceneManager(host, { catalog: `${server.url}catalog.json` });
  await scenes.transitionAsync(scenes.define("world", () => void addBoxes(host, size)));
  for (const [name, addExtras] of Object.entries(EXTRAS)) {
    scenes.define(name, () => void addExtras(host, addBoxes(host, MESHES)));
  }
  return scenes;
}

const visitAsync = (scenes, name) =>
  timeAsync(async () => {
    await scenes.loadAsync(name);
    await scenes.unloadAsync(name);
  });

function makeAndDispose(host, addExtras) {
  const boxes = addBoxes(host, MESHES);
  const paint = boxes[0].material;
  for (const thing of [...addExtras(host, boxes), ...boxes, paint].sort((a, b) => !!b.material - !!a.material))
    thing.dispose();
}

export async function compareHostSizesAsync() {
  const server = await ContentServer.start(FILES);
  const games = [];
  for (const size of SIZES) games.push(await createGameAsync(size, server));
  const plainHosts = SIZES.map((size) => Object.assign(createHost(), { size }));
  for (const host of plainHosts) addBoxes(host, host.size);
  const options = { rounds: 7, repeats: 20 };

  printHead(`Loading and unloading ${MESHES} meshes`, ...SIZES.map((size) => `Beside ${size}`));
  const visits = (name) => games.map((scenes) => () => visitAsync(scenes, name));
  await compareAsync("A file", visits("file"), { ...options, limit: 3 });
  for (const [name, addExtras] of Object.entries(EXTRAS)) {
    await compareAsync(name, visits(name), { ...options, limit: name === "A defined scene" ? 3 : "" });
    const byHand = plainHosts.map((host) => () => timeAsync(() => makeAndDispose(host, addExtras)));
    await compareAsync("… by hand, without the library", byHand, options);
  }
  for (const host of [...games.map((scenes) => scenes.host), ...plainHosts]) host.getEngine().dispose();
  await server.close();
}
