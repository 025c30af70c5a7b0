// Compiled by types.spec.ts, never run. Each line that ends in "refused" must be an error, and no other line may be.
import type { Scene } from "@babylonjs/core/scene.js";
import {
  AdvancedSceneManager,
  AssetReference,
  LoadingScreen,
  LoadSceneInfoAddress,
  SceneHandler,
  SceneLoaderAsync,
  Traveler,
  type LoadedScene,
  type SceneResult,
} from "babylon-addressables";

declare module "../../lib/catalog/keys.js" {
  interface CatalogKeys {
    address: "levels/pong" | "levels/menu";
    buildScene: "Title";
  }
}

class Pong extends SceneHandler<{ enemySpeed: number }> {
  score = 0;
}
class Menu extends SceneHandler {}
class Shop extends SceneHandler<{ coins: number } | undefined> {
  constructor(readonly currency: string) {
    super();
  }
}
export class Wrong extends SceneHandler<{ enemySpeed: number }> {
  override setupScene = (args: string) => void args; // refused
}

declare const host: Scene;
const scenes = new AdvancedSceneManager(host, { catalog: "catalog.json" });
const traveler = new Traveler(scenes);
const loadingScreen = new LoadingScreen();

scenes.handlers.register("levels/pong", Pong);
scenes.handlers.register(0, Shop, () => new Shop("gold"));
scenes.handlers.register(0, Shop); // refused
scenes.handlers.register("levels/pnog", Pong); // refused
scenes.handlers.register("levels/pong", new Pong()); // refused

export const score: number = (await traveler.loadScene(Pong, { enemySpeed: 5 })).score;
export const found: Pong | null = traveler.tryGetSceneHandler(Pong);
export const sure: Pong = traveler.tryGetSceneHandler(Pong); // refused
export const other: Pong = await traveler.loadScene(Menu); // refused
await traveler.loadScene(Pong, new AssetReference("4a"), { additive: false, loadingScreen });
await traveler.loadScene(Shop);
await traveler.loadScene("levels/pong", { enemySpeed: 3 });
await traveler.loadScene(Pong, { enemySpeed: "fast" }); // refused
await traveler.loadScene(Pong, { enemySpeed: 5, lives: 3 }); // refused
await traveler.loadScene(Pong, {}); // refused
await traveler.loadScene(Pong); // refused
await traveler.loadScene(Menu, { enemySpeed: 5 }); // refused

export const promise: Promise<SceneResult> = scenes.transitionAsync(Pong, { args: { enemySpeed: 5 }, loadingScreen });
await scenes.loadAsync(Menu);
await scenes.transitionAsync(Pong, { args: { enemySpeed: "fast" } }); // refused
await scenes.transitionAsync(Pong, { loadingScreen }); // refused
await scenes.loadAsync(Pong); // refused

await scenes.loadAsync([0, "Title", "levels/pong", new LoadSceneInfoAddress("levels/menu")], { setActive: 1 });
await scenes.transitionAsync("levels/pong", { from: "all", loadingScreen: "Title" });
await scenes.loadAsync("levels/pnog"); // refused
await scenes.loadAsync([0, "levels/pnog"]); // refused
await scenes.unloadAsync("Titel"); // refused
await scenes.transitionAsync(0, { loadingScreen: "Titel" }); // refused
await scenes.loadAsync(0, { setActiv: true }); // refused
export const info = new LoadSceneInfoAddress("Title"); // refused

export const one: LoadedScene = await new SceneLoaderAsync(scenes).loadSceneAsync(0);
export const many: LoadedScene[] = await new SceneLoaderAsync(scenes).loadScenesAsync([0]);
await scenes.addressables.instantiateAsync("levels/menu", one);
