import { AdvancedSceneManager } from "babylon-addressables";
import { ensureCamera, host, job, measure } from "./stage.js";

measure(async () => {
  const scenes = new AdvancedSceneManager(host, { catalog: job.url, addressablesOptions: job.options });
  await scenes.loadAsync("scene", { setActive: true });
  ensureCamera();
});
