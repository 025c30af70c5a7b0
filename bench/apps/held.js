// Times the activation of a scene that has been loaded in the background.
import { AdvancedSceneManager } from "babylon-addressables";
import { drawFrame, ensureCamera, host, job, shaders, watchStalls } from "./stage.js";

async function timeAsync(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function measureAsync() {
  const scenes = new AdvancedSceneManager(host, { catalog: job.url });
  const stopWatching = watchStalls();
  let operation;
  await new Promise((resolve, reject) => {
    const onProgress = (value) => value === 1 && resolve();
    operation = scenes.loadAsync("scene", { setActive: true, allowSceneActivation: false, onProgress });
    operation.catch(reject);
  });
  const backgroundTaskMs = stopWatching();
  // The player is still on the way to the door, and the GPU catches up.
  await new Promise((resolve) => setTimeout(resolve, 2000));
  const linked = shaders.linked;
  const activationMs = await timeAsync(() => Object.assign(operation, { allowSceneActivation: true }));
  ensureCamera();
  const frameMs = await timeAsync(drawFrame);
  return { backgroundTaskMs, activationMs, frameMs, lateShaders: shaders.linked - linked };
}

window.result = measureAsync();
