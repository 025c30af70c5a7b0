// Both sides run in this one bundle, with all of Babylon evaluated before the clock starts.
import * as BABYLON from "@babylonjs/core";
import "@babylonjs/loaders/glTF/index.js";
import "@babylonjs/materials";
import { Addressables, AdvancedSceneManager } from "babylon-addressables";
import * as CANNON from "cannon-es";

// Otherwise Babylon's loader drops a file's shadows, and would be timed on less work.
BABYLON.RegisterShadowGeneratorSceneComponent(BABYLON.ShadowGenerator);
BABYLON.Logger.LogLevels = BABYLON.Logger.NoneLogLevel;

const canvas = Object.assign(document.body.appendChild(document.createElement("canvas")), { width: 640, height: 400 });
const engine = new BABYLON.Engine(canvas, false);
const gl = canvas.getContext("webgl2");
const host = new BABYLON.Scene(engine);
window.CANNON = CANNON;
host.enablePhysics(null, new BABYLON.CannonJSPlugin());

let programsLinked = 0;
const linkProgram = gl.linkProgram.bind(gl);
gl.linkProgram = (program) => (programsLinked++, linkProgram(program));

/** The longest time for which a timer could not run. That is never less than the longest task. */
function watchStalls() {
  let longest = 0;
  let last = performance.now();
  const note = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(note, 4);
  return () => (note(), clearInterval(timer), longest);
}

function ensureCamera() {
  if (host.cameras.length === 0) host.createDefaultCamera(true, true);
}

/** Reading a pixel back waits until the frame is really drawn. */
function drawFrame() {
  engine.beginFrame();
  host.render();
  engine.endFrame();
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
}

async function time(load) {
  const stopWatching = watchStalls();
  const start = performance.now();
  await load();
  const loadedMs = performance.now() - start;
  const longestTaskMs = stopWatching();
  const linked = programsLinked;
  drawFrame();
  const firstFrameMs = performance.now() - start;
  const lateShaders = programsLinked - linked;
  drawFrame();
  const nextFrameMs = performance.now() - start - firstFrameMs;
  return { loadedMs, firstFrameMs, nextFrameMs, longestTaskMs, lateShaders, meshes: host.meshes.length };
}

window.bench = {
  stock: ({ url }) =>
    time(async () => {
      await BABYLON.AppendSceneAsync(url, host);
      ensureCamera();
      await host.whenReadyAsync(true);
    }),

  ours: ({ url }) =>
    time(async () => {
      await new AdvancedSceneManager(host, { catalog: url }).loadAsync("scene", { setActive: true });
      ensureCamera();
    }),

  /** Times only the activation of a scene that has been loaded in the background. */
  async held({ url }) {
    const scenes = new AdvancedSceneManager(host, { catalog: url });
    const stopWatching = watchStalls();
    let operation;
    await new Promise((resolve, reject) => {
      const onProgress = (value) => value === 1 && resolve();
      (operation = scenes.loadAsync("scene", { setActive: true, allowSceneActivation: false, onProgress })).catch(
        reject,
      );
    });
    const backgroundTaskMs = stopWatching();
    // The player is still on the way to the door, and the GPU catches up.
    await new Promise((resolve) => setTimeout(resolve, 2000));
    const linked = programsLinked;
    const activation = await time(async () => {
      operation.allowSceneActivation = true;
      await operation;
      ensureCamera();
    });
    return { ...activation, backgroundTaskMs, lateShaders: programsLinked - linked };
  },

  async catalog({ url }) {
    const start = performance.now();
    window.addressables = new Addressables(url, { cache: false });
    await window.addressables.initializeAsync();
    window.addressables.locate("label7");
    return { loadedMs: performance.now() - start };
  },
};
