import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { SceneHandler, type AsyncSceneOperation, type PrefabInstance } from "babylon-addressables";
import { levelAfter, type Difficulty, type Game } from "../game.js";
import { asClock, byId, onEscape, showSection } from "../page.js";
import { Patrol } from "../scripts.js";
import { Pause } from "./pause.js";
import type { Player } from "./player.js";

const rootOf = (prefab: PrefabInstance) => prefab.rootNodes[0]!;

/** Any of the levels: collect the gems, then walk through the gate. */
export class Level extends SceneHandler<Difficulty> {
  private player!: Player;
  private portal!: TransformNode;
  private gems = new Set<PrefabInstance>();
  private urchins: PrefabInstance[] = [];
  private pausing?: AsyncSceneOperation<unknown>;

  constructor(private readonly game: Game) {
    super();
  }

  override async setupScene(difficulty: Difficulty): Promise<void> {
    const scene = this.loadedScene;
    this.portal = scene.container.meshes.find(({ name }) => name === "portal")!;
    this.player = await this.game.playerAsync();
    this.player.placeAt(this.markers("start")[0]!.position);

    for (const marker of this.markers("gem")) {
      const gem = await this.spawnAsync("actors/gem");
      rootOf(gem).position.copyFrom(marker.position);
      this.gems.add(gem);
    }
    for (let index = 0; index < difficulty.urchins; index++) {
      const urchin = await this.spawnAsync("actors/urchin");
      const speed = difficulty.urchinSpeed * (index % 2 ? -1 : 1);
      this.manager.updater.attach(new Patrol(rootOf(urchin), 1.8 + index, speed, index * 1.5), scene);
      this.urchins.push(urchin);
    }

    byId("level-name").textContent = scene.name;
    byId("clock").textContent = asClock(this.player.score.seconds);
    this.showGoal();
    showSection(scene, "hud", { "pause-button": () => this.togglePause() });
    onEscape(scene, () => this.togglePause());
  }

  override onSceneOpened(): void {
    // The next level is downloaded and built in the background, and then rests. The transition to it uses this load.
    const next = levelAfter(this.loadedScene.address);
    if (next) this.manager.loadAsync(next, { allowSceneActivation: false, signal: this.loadedScene.signal });
  }

  override tick(seconds: number): void {
    const { player } = this;
    if (this.game.isTravelling) return;
    player.play(seconds);
    byId("clock").textContent = asClock(player.score.seconds);
    if (this.urchins.some((urchin) => player.touches(rootOf(urchin)))) player.sting();
    for (const gem of this.gems) {
      if (!player.touches(rootOf(gem))) continue;
      this.gems.delete(gem);
      gem.release();
      this.showGoal();
    }
    if (!this.gems.size && player.touches(this.portal)) void this.leaveAsync();
  }

  /** A copy of a prefab, which runs its scripts and ends with this level. */
  private spawnAsync(address: string): Promise<PrefabInstance> {
    return this.game.scenes.addressables.instantiateAsync(address, this.loadedScene);
  }

  private markers(kind: string): TransformNode[] {
    return this.loadedScene.container.transformNodes.filter(({ name }) => name.startsWith(kind));
  }

  private showGoal(): void {
    const left = this.gems.size;
    byId("goal").textContent = left ? `◆ ${left} to find` : "The gate is open";
    this.portal.setEnabled(!left);
  }

  private togglePause(): void {
    const { traveler, isTravelling } = this.game;
    if (isTravelling || this.pausing?.isDone === false) return;
    this.pausing = traveler.tryGetSceneHandler(Pause) ? traveler.unloadScene(Pause) : traveler.loadScene(Pause);
  }

  private async leaveAsync(): Promise<void> {
    const arrived = await this.game.advanceAsync(this.loadedScene.address, this.args);
    // If the next scene could not be loaded, this one is as it was, and the player can try the gate again.
    if (!arrived && this.loadedScene.isLoaded) this.player.placeAt(this.markers("start")[0]!.position);
  }
}
