import type { AsyncSceneOperation, LoadedScene } from "babylon-addressables";
import { fader, loadingScreen, scenes, travelAsync } from "../game.js";
import { asClock, byId, onEscape, showSection } from "../page.js";
import { Patrol } from "../scripts.js";
import { playerAsync } from "./player.js";

/** What the JSON entries under difficulty/ hold. */
export interface Difficulty {
  name: string;
  urchins: number;
  urchinSpeed: number;
}

export const LEVELS = ["forest", "dunes", "glacier"];

/** Any of the levels: collect the gems, then walk through the gate. */
export async function setUpLevel(scene: LoadedScene, difficulty: Difficulty): Promise<void> {
  const markers = (kind: string) => scene.container.transformNodes.filter(({ name }) => name.startsWith(kind));
  const portal = scene.container.meshes.find(({ name }) => name === "portal")!;
  const gems = new Set(markers("gem").map(({ position }) => scene.assets.instantiate("actors/gem", { position })));
  const urchins = Array.from({ length: difficulty.urchins }, (_, index) => {
    const urchin = scene.assets.instantiate("actors/urchin").rootNodes[0]!;
    const speed = difficulty.urchinSpeed * (index % 2 ? -1 : 1);
    scenes.updater.attach(new Patrol(urchin, 1.8 + index, speed, index * 1.5), scene);
    return urchin;
  });
  const player = await playerAsync();
  const start = markers("start")[0]!.position;
  player.placeAt(start);

  // The next level is downloaded and built in the background, and then rests. The transition to it uses this load.
  const next = LEVELS[LEVELS.indexOf(scene.name) + 1];
  const preload = () => next && scenes.loadAsync(next, { allowSceneActivation: false, signal: scene.signal });

  async function leaveAsync(): Promise<void> {
    // To show both kinds, one level is reached through the 3D scene named "Loading".
    const screen = next === "dunes" ? "Loading" : next ? loadingScreen : fader;
    const trip = scenes.transitionAsync(next ?? "Results", { from: "all", args: difficulty, loadingScreen: screen });
    // If the next scene could not be loaded, this one is as it was, and the player can try the gate again.
    if (!(await travelAsync(trip)) && scene.isLoaded) player.placeAt(start);
  }

  function showProgress(): void {
    byId("clock").textContent = asClock(player.score.seconds);
    const goal = gems.size ? `◆ ${gems.size} to find` : "The gate is open";
    // A screen reader would read the same goal out again in every frame.
    if (byId("goal").textContent !== goal) byId("goal").textContent = goal;
    portal.setEnabled(!gems.size);
  }

  function tick(seconds: number): void {
    if (scenes.isTransitioning) return;
    player.play(seconds);
    if (urchins.some((urchin) => player.touches(urchin))) player.sting();
    for (const gem of gems) if (player.touches(gem.rootNodes[0]!) && gems.delete(gem)) gem.release();
    showProgress();
    if (!gems.size && player.touches(portal)) void leaveAsync();
  }

  let pausing: AsyncSceneOperation | undefined;
  function togglePause(): void {
    if (scenes.isTransitioning || pausing?.isDone === false) return;
    pausing = scenes.updater.paused ? scenes.unloadAsync("Pause") : scenes.loadAsync("Pause");
  }

  scenes.updater.attach({ ready: () => void preload(), tick }, scene);
  byId("level-name").textContent = scene.name;
  showProgress();
  showSection(scene, "hud", { "pause-button": togglePause });
  onEscape(scene, togglePause);
}
