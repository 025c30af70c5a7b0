// What both sides of the benchmark share: a host, and the measuring of its first complete frame.
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";

Logger.LogLevels = Logger.NoneLogLevel;

export const job = JSON.parse(decodeURIComponent(location.hash.slice(1)));

const canvas = Object.assign(document.body.appendChild(document.createElement("canvas")), { width: 640, height: 400 });
const engine = new Engine(canvas, false);
const gl = canvas.getContext("webgl2");
export const host = new Scene(engine);
// glTF files seldom have lights.
if (job.isGltf) new HemisphericLight("sky", new Vector3(0.3, 1, 0.6), host);

/** What is left in the heap after this is code. */
window.freeAll = () => engine.dispose();

export const shaders = { linked: 0 };
const linkProgram = gl.linkProgram.bind(gl);
gl.linkProgram = (program) => (shaders.linked++, linkProgram(program));

/** The longest time for which a timer could not run. That is never less than the longest task. */
export function watchStalls() {
  let longest = 0;
  let last = performance.now();
  const note = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(note, 4);
  return () => (note(), clearInterval(timer), longest);
}

/** Shows the whole of a scene that has no camera. */
export function ensureCamera() {
  if (host.cameras.length > 0) return;
  const { min, max } = host.getWorldExtends((mesh) => mesh.getTotalVertices() > 0 && !mesh.infiniteDistance);
  const [centre, size] = [Vector3.Center(min, max), Vector3.Distance(min, max)];
  const camera = new TargetCamera("eye", centre.add(new Vector3(0.3, 0.35, job.isGltf ? 0.7 : -0.7).scale(size)), host);
  Object.assign(camera, { minZ: size / 100, maxZ: size * 100 }).setTarget(centre);
}

/** Reading a pixel back waits until the frame is really drawn. */
export function drawFrame() {
  engine.beginFrame();
  host.render();
  engine.endFrame();
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
}

/** Runs the load and draws a frame. Times count from the navigation. */
export function measure(load) {
  // So that all pictures of a scene show the same moment.
  Object.assign(host, { useConstantAnimationDeltaTime: true, physicsEnabled: false });
  const startedMs = performance.now();
  const stopWatching = watchStalls();
  window.result = load().then((more) => {
    const longestTaskMs = stopWatching();
    host.physicsEnabled = false;
    drawFrame();
    const firstFrameMs = performance.now();
    window.picture = job.takesPicture && canvas.toDataURL();
    return {
      startedMs,
      firstFrameMs,
      longestTaskMs,
      meshes: host.meshes.length,
      ...more,
    };
  });
}
