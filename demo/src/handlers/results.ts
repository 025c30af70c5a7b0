import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { SceneHandler } from "babylon-addressables";
import type { Difficulty, Game } from "../game.js";
import { asClock, byId, showSection } from "../page.js";

export class Results extends SceneHandler<Difficulty> {
  constructor(private readonly game: Game) {
    super();
  }

  override async setupScene(difficulty: Difficulty): Promise<void> {
    const player = await this.game.playerAsync();
    const { seconds, stings } = player.score;
    player.placeAt(new Vector3(0, 0, -2));
    byId("score").textContent = `${difficulty.name} · Time ${asClock(seconds)} · Stings ${stings}`;
    showSection(this.loadedScene, "results", { again: () => this.game.showTitle() });
  }
}
