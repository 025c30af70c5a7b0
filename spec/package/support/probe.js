// Bundled ahead of the quick start. For each showing of the loading screen it records the bar's values, and the first
// frame that is drawn once the screen begins to lift.
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";

const showings = (window.showings = []);

window.nextFrame = () =>
  new Promise((resolve) => {
    const scene = EngineStore.LastCreatedScene;
    scene.onAfterRenderObservable.addOnce(() =>
      resolve({
        picture: scene.getEngine().getRenderingCanvas().toDataURL().split(",")[1],
        meshes: scene.meshes.map((mesh) => mesh.name),
        unusableTextures: scene.textures.filter((each) => !each.isReady() || each.loadingError).map(({ name }) => name),
      }),
    );
  });

window.settledFrame = () => EngineStore.LastCreatedScene.whenReadyAsync().then(window.nextFrame);

new MutationObserver(() => {
  const bar = document.querySelector("[role=progressbar]");
  if (!bar) return;
  if (showings.at(-1)?.bar !== bar) showings.push({ bar, values: [] });
  const showing = showings.at(-1);
  const value = Number(bar.ariaValueNow);
  if (value !== showing.values.at(-1)) showing.values.push(value);
  if (bar.closest(".ba-loading").style.opacity === "0") showing.firstFrame ??= window.nextFrame();
}).observe(document, { subtree: true, childList: true, attributes: true });
