import { AppendSceneAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { SceneLoaderFlags } from "@babylonjs/core/Loading/sceneLoaderFlags.js";
import { ensureCamera, host, job, measure } from "./stage.js";

SceneLoaderFlags.ShowLoadingScreen = false;

const isComplete = () => host.isReady(true) && host.textures.every((each) => each.isReady() || each.loadingError);

measure(async () => {
  await AppendSceneAsync(job.url, host);
  ensureCamera();
  // `whenReadyAsync` looks only ten times a second, and does not wait for an environment.
  while (!isComplete()) await new Promise((resolve) => setTimeout(resolve, 8));
});
