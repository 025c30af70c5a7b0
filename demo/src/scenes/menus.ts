import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { AssetReference, type LoadedScene } from "babylon-addressables";
import { fader, loadingScreen, scenes, showTitle, travelAsync } from "../game.js";
import { asClock, byId, showSection } from "../page.js";
import type { Difficulty } from "./level.js";
import { findPlayer, playerAsync, Player } from "./player.js";

const EASY = new AssetReference("6b1d0c52a7e94f3d8c20b5e17a49d3f6");
const HARD = new AssetReference("d84e7f10c3b24a69b1f5027ce96a8b35");

export async function setUpTitle(scene: LoadedScene): Promise<void> {
  if (findPlayer()) await scenes.unloadAsync(Player);
  // The level's setup gets the content of the JSON entry as its args.
  const start = (args: AssetReference) => travelAsync(scenes.transitionAsync("forest", { args, loadingScreen }));
  showSection(scene, "title", { easy: () => start(EASY), hard: () => start(HARD) });
  // Every level needs these. If the download fails, the first level asks again.
  scenes.addressables.downloadDependenciesAsync("actors").catch(() => {});
}

/** Added on top of a level, which stands still until this scene is unloaded. */
export function setUpPause(scene: LoadedScene): void {
  const sign = scene.container.meshes.find(({ name }) => name === "sign")!;
  scenes.updater.attach({ runsWhilePaused: true, tick: (seconds) => (sign.rotation.y += seconds) }, scene);
  scenes.updater.paused = true;
  scene.own(() => (scenes.updater.paused = false));

  const resume = () => scenes.unloadAsync(scene);
  const restart = () => resume().then(() => travelAsync(scenes.reloadAsync({ loadingScreen: fader })));
  showSection(scene, "pause", { resume, restart, quit: showTitle });
  byId("resume").focus();
}

export async function setUpResults(scene: LoadedScene, difficulty: Difficulty): Promise<void> {
  const player = await playerAsync();
  const { seconds, stings } = player.score;
  player.placeAt(new Vector3(0, 0, -2));
  byId("score").textContent = `${difficulty.name} · Time ${asClock(seconds)} · Stings ${stings}`;
  showSection(scene, "results", { again: showTitle });
}
