import { glbWith, withCamera } from "../../support/gltf-files.js";
import { env } from "../../support/media-files.js";
import { camera, level, material, mesh, png } from "../../support/scene-files.js";

/** One of each kind of scene. Each shows a grey square in the middle, through a camera of its own. */
export const LEVELS = ["file", "model", "code"];

const grey = material("grey", { disableLighting: true, emissive: [0.502, 0.502, 0.502] });
const greyLevel = (x) =>
  level("level", {
    cameras: [camera("level-camera", { position: [x, 0, -4], target: [x, 0, 0] })],
    materials: [grey],
    meshes: [
      mesh("square", { materialId: "grey", position: [x, 0, 0] }),
      mesh("out of view", { materialId: "grey", position: [x + 50, 0, 0] }),
    ],
  });

const FILES = {
  "catalog.json": {
    version: 1,
    entries: [
      { address: "first", path: "first.babylon" },
      { address: "file", path: "far.babylon" },
      { address: "model", path: "model.glb" },
      { address: "tile", path: "tile.babylon" },
    ],
  },
  "first.babylon": greyLevel(0),
  "far.babylon": greyLevel(300),
  "model.glb": glbWith(withCamera, (json) => delete json.animations),
  "tile.babylon": {
    materials: [material("blue", { disableLighting: true, emissive: [0, 0, 1] })],
    meshes: [mesh("tile", { materialId: "blue" })],
  },
  "t.png": png([128, 128, 128]),
  "green.env": env([0, 255, 0]),
};

/** Opens a page whose `createGame()` gives a host and a manager with the levels above. */
export async function openHostFeaturesGame({ page, server, open }) {
  server.add(FILES);
  await page.setViewportSize({ width: 160, height: 100 });
  await open("full");
  await page.evaluate((levels) => {
    const { Color3, MeshBuilder, StandardMaterial, TargetCamera, Vector3 } = BABYLON;
    window.LEVELS = levels;
    window.createGame = () => {
      window.game?.engine.dispose();
      window.game?.canvas.remove();
      const made = createHost();
      const { host, drawFrame, colourAt, webGl } = made;
      const scenes = new lib.AdvancedSceneManager(host, { catalog: "catalog.json" });
      const square = (name, colour) => {
        const plane = MeshBuilder.CreatePlane(name, { size: 2, sideOrientation: 2 }, host);
        plane.material = Object.assign(new StandardMaterial(name, host), {
          disableLighting: true,
          emissiveColor: colour,
        });
        return plane;
      };
      const addCamera = (name, x = 0) => new TargetCamera(name, new Vector3(x, 0, -4), host);
      scenes.define("code", async () => {
        host.activeCamera = addCamera("code-camera", -300);
        drawFrame();
        await new Promise((resolve) => setTimeout(resolve));
        square("code-square", new Color3(0.502, 0.502, 0.502)).position.x = -300;
      });
      /** Draws until what the test has just made is ready. */
      const settleAsync = async () => {
        for (let round = 0; round < 2; round++) {
          drawFrame();
          while (!host.isReady(true)) await new Promise((resolve) => setTimeout(resolve, 5));
        }
        drawFrame();
      };
      /** The colour in the middle of the first frame of a level, and how many shaders that frame linked. */
      const visitAsync = async (name, options) => {
        await scenes.transitionAsync(name, options);
        const before = webGl.totals.linkProgram;
        return { colour: colourAt(), linked: webGl.totals.linkProgram - before };
      };
      return (window.game = { ...made, scenes, square, addCamera, settleAsync, visitAsync });
    };
  }, LEVELS);
}

/** Rounds a colour to the nearest of a few values, since post-processes lose a step or two. */
export const roughly = (colour: number[]) =>
  colour.map((channel) => [0, 128, 176, 255].find((value) => Math.abs(value - channel) <= 3) ?? channel);
