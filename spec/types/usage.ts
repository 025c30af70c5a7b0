// Compiled by types.spec.ts, never run. Each line that ends in "refused" must be an error, and no other line may be.
import type { Scene } from "@babylonjs/core/scene.js";
import {
  AdvancedSceneManager,
  AssetReference,
  LoadingScreen,
  LoadSceneInfoAddress,
  SceneHandler,
  SceneLoaderAsync,
  SceneSwitcher,
  Traveler,
  type LoadedScene,
  type SceneResult,
} from "babylon-addressables";

declare module "../../lib/catalog/keys.js" {
  interface CatalogKeys {
    address: "levels/pong" | "levels/menu";
    buildScene: "Title";
    label: "chapter1";
    definedScene: "credits";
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

const credits = scenes.define("credits", (scene) => scene.host.createDefaultLight());
const forest = scenes.define("forest", (_, args: { hard: boolean }) => args.hard, {
  file: "Title",
  assets: ({ hard }) => (hard ? ["levels/pong", { key: "levels/menu", as: "bytes" }] : []),
});
const pong = scenes.define("pong", Pong, { assets: ({ enemySpeed }) => (enemySpeed ? [0] : []) });
scenes.define("shop", Shop, { create: () => new Shop("gold") });
scenes.define("shop", Shop); // refused
scenes.define("a", () => {}, { assets: ["levels/pnog"] }); // refused
scenes.define("a", () => {}, { file: "levels/pnog" }); // refused
scenes.define("a", (scene) => scene.assets.get("levels/pnog")); // refused

await scenes.transitionAsync(credits);
await scenes.transitionAsync("credits", { loadingScreen: credits, from: [forest] });
await scenes.loadAsync([credits, forest, pong, 0], { args: { hard: true } });
await scenes.transitionAsync(forest, { args: { hard: true }, loadingScreen });
await scenes.transitionAsync(forest, { args: new AssetReference("4a") });
await scenes.unloadAsync(forest);
await scenes.transitionAsync("credist"); // refused
await scenes.transitionAsync(forest, { args: { hard: "yes" } }); // refused
await scenes.transitionAsync(forest); // refused
await scenes.loadAsync(pong, { args: {} }); // refused
await scenes.loadAsync(credits, { args: 1 }); // refused

export const points: number = (await traveler.loadScene(pong, { enemySpeed: 1 })).score;
export const none: null = await traveler.loadScene(forest, { hard: false }, { additive: false });
await traveler.loadScene(credits);
await traveler.loadScene(forest, { hard: 1 }); // refused
await traveler.loadScene(forest, {}); // refused
await traveler.loadScene(forest); // refused

const game = new SceneSwitcher(host.getEngine(), { catalog: "catalog.json" });
await game.transitionAsync(forest, { args: { hard: true }, allowSceneActivation: false });
await game.transitionAsync(forest, { loadingScreen }); // refused

export const owned: Scene[] = one.own([host]);
scenes.dontDestroyOnLoad([host.onPointerObservable.add(() => {}), host.materials]);
scenes.dontDestroyOnLoad("player"); // refused
