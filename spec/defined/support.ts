import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { GetEnvironmentBRDFTexture } from "@babylonjs/core/Misc/brdfTextureTools.js";
import { CATALOG, createGame, FILES } from "../scenes/game.js";
import { glbWith } from "../support/gltf-files.js";
import { wav } from "../support/media-files.js";
import { createHost } from "../support/node-host.js";
import { material, mesh, png } from "../support/scene-files.js";

const prefab = (name, more = {}) => ({
  materials: [material(`${name}-material`)],
  meshes: [mesh(name, { materialId: `${name}-material`, ...more })],
});

export const ASSET_FILES = {
  ...FILES,
  "catalog.json": {
    ...CATALOG,
    entries: [
      ...CATALOG.entries,
      { address: "hero", path: "hero.glb" },
      { address: "tree", path: "tree.babylon", labels: ["woodland"] },
      { address: "rock", path: "rock.babylon", labels: ["woodland"] },
      { address: "robot", path: "robot.babylon" },
      { address: "bark", path: "t.png" },
      { address: "waves", path: "waves.json" },
      { address: "music", path: "music.wav" },
    ],
  },
  "hero.glb": glbWith(),
  "t.png": png([0, 255, 0]),
  "tree.babylon": prefab("tree"),
  "rock.babylon": prefab("rock"),
  "robot.babylon": prefab("robot", { metadata: { scripts: ["walk"] } }),
  "waves.json": [1, 2, 3],
  "music.wav": wav(),
};

/** `createGame`, with assets in the catalog, and with Shown among the events. */
export async function createAssetGame({ files = {}, ...options } = {}) {
  const host = createHost();
  // Babylon makes this for the first PBR material, once for everyone.
  GetEnvironmentBRDFTexture(host);
  const game = await createGame({ files: { ...ASSET_FILES, ...files }, host, ...options });
  game.scenes.onSceneShownObservable.add((scene) => game.events.push(`Shown ${scene.name}`));
  return game;
}

export function box(name, host) {
  const made = CreateBox(name, {}, host);
  made.material = new StandardMaterial(`${name}-material`, host);
  return made;
}

/** A setup that makes a camera, a light, a box and an observer, and gives nothing to `own`. */
export function buildRoom({ host, name }) {
  new TargetCamera(`${name}-camera`, new Vector3(0, 0, -5), host);
  new HemisphericLight(`${name}-light`, Vector3.Up(), host);
  const made = box(`${name}-box`, host);
  host.onBeforeRenderObservable.add(() => (made.rotation.y += 1));
}

export const namesOf = (things) => things.map((thing) => thing.name);

export const requestsFor = (server, name) => server.requests.filter((request) => request.name === name).length;
