import { SceneHandler } from "babylon-addressables";
import { EASY, HARD, type Game } from "../game.js";
import { showSection } from "../page.js";
import { Player } from "./player.js";

export class Title extends SceneHandler {
  constructor(private readonly game: Game) {
    super();
  }

  override async setupScene(): Promise<void> {
    const { game } = this;
    if (game.traveler.tryGetSceneHandler(Player)) await game.traveler.unloadScene(Player);
    showSection(this.loadedScene, "title", { easy: () => game.start(EASY), hard: () => game.start(HARD) });
  }

  override onSceneOpened(): void {
    // Every level needs these. If the download fails, the first level asks again.
    this.game.scenes.addressables.downloadDependenciesAsync("actors").catch(() => {});
  }
}
