import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Scene } from "@babylonjs/core/scene.js";
import { AdvancedSceneManager, Fader, LoadingScreen } from "babylon-addressables";
import { simulatedFetch } from "./inspector/simulated-link.js";
import { byId } from "./page.js";

const engine = new Engine(byId<HTMLCanvasElement>("canvas"), true, { adaptToDeviceRatio: true, limitDeviceRatio: 2 });

export const scenes = new AdvancedSceneManager(new Scene(engine), {
  catalog: "content/catalog.json",
  addressablesOptions: { fetch: simulatedFetch, retries: 2, retryDelayMs: 250 },
});

// The screens cover the game only, so that the inspector stays in reach.
export const fader = new Fader({ container: byId("game") });
export const loadingScreen = new LoadingScreen({
  container: byId("game"),
  minimumSeconds: 0.6,
  retry: true,
  tips: [
    "An urchin's sting costs five seconds.",
    "Clear the cache and slow the link to watch this bar at work.",
    "The next level downloads while you play.",
  ],
});

/** Puts a transition's failure on the page, and tells whether it arrived. */
export async function travelAsync(transition: PromiseLike<unknown>): Promise<boolean> {
  byId("notice").textContent = "";
  try {
    await transition;
    return true;
  } catch (error) {
    byId("notice").textContent = (error as Error).message;
    // A download that fails leaves the old scene playable. Only a setup that fails leaves none.
    if (!scenes.getActiveScene()) showTitle();
    return false;
  }
}

/** With "all", the pause menu goes too, and not just the active scene. */
export const showTitle = (): void => void travelAsync(scenes.transitionAsync("Title", { from: "all", loadingScreen }));
