import { SceneHandler } from "babylon-addressables";
import type { Game } from "../game.js";
import { byId, showSection } from "../page.js";

/** Added on top of a level, which stands still until this scene is unloaded. */
export class Pause extends SceneHandler {
  override runsWhilePaused = true;

  constructor(private readonly game: Game) {
    super();
  }

  override setupScene(): void {
    const { game } = this;
    const resume = () => game.traveler.unloadScene(this.loadedScene);
    this.manager.updater.paused = true;
    showSection(this.loadedScene, "pause", {
      resume,
      restart: () => resume().then(() => game.restartLevel()),
      quit: () => game.showTitle(),
    });
    byId("resume").focus();
  }

  override tick(seconds: number): void {
    const sign = this.loadedScene.container.meshes.find(({ name }) => name === "sign")!;
    sign.rotation.y += seconds;
  }

  override onSceneUnload(): void {
    this.manager.updater.paused = false;
  }
}
