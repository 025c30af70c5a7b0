import {
  AssetReference,
  Fader,
  LoadingScreen,
  Traveler,
  type AdvancedSceneManager,
  type AsyncSceneOperation,
} from "babylon-addressables";
import { Player } from "./handlers/player.js";
import { byId } from "./page.js";

/** What the JSON entries under difficulty/ hold. */
export interface Difficulty {
  name: string;
  urchins: number;
  urchinSpeed: number;
}

export const EASY = new AssetReference("6b1d0c52a7e94f3d8c20b5e17a49d3f6");
export const HARD = new AssetReference("d84e7f10c3b24a69b1f5027ce96a8b35");

const LEVELS = ["levels/forest", "levels/dunes", "levels/glacier"] as const;

export const levelAfter = (address: string | null) => LEVELS[LEVELS.findIndex((level) => level === address) + 1];

/** The ways from scene to scene. What happens within a scene is its handler's business. */
export class Game {
  readonly traveler: Traveler;
  // The screens cover the game only, so that the inspector stays in reach.
  private readonly fader = new Fader({ container: byId("game") });
  private readonly loadingScreen = new LoadingScreen({
    container: byId("game"),
    minimumSeconds: 0.6,
    retry: true,
    tips: [
      "An urchin's sting costs five seconds.",
      "Clear the cache and slow the link to watch this bar at work.",
      "The next level downloads while you play.",
    ],
  });
  private journey?: AsyncSceneOperation<unknown>;

  constructor(readonly scenes: AdvancedSceneManager) {
    this.traveler = new Traveler(scenes);
  }

  /** The player's scene is persistent, so one lasts from the first level to the results. */
  async playerAsync(): Promise<Player> {
    const { traveler } = this;
    return traveler.tryGetSceneHandler(Player) ?? traveler.loadScene(Player, undefined, { persistent: true });
  }

  /** A level runs behind a screen too, before the swap or after it. This tells it to wait. */
  get isTravelling(): boolean {
    return this.journey?.isDone === false;
  }

  showTitle(): void {
    void this.travelAsync(0, undefined, this.loadingScreen);
  }

  /** The first level's handler gets the content of the JSON entry as its args. */
  start(difficulty: AssetReference): void {
    void this.travelAsync(LEVELS[0], difficulty, this.loadingScreen);
  }

  /** Goes on to the next level or the results, and tells whether it got there. */
  advanceAsync(from: string | null, difficulty: Difficulty): Promise<boolean> {
    const next = levelAfter(from);
    if (!next) return this.travelAsync("Results", difficulty, this.fader);
    // To show both kinds, one level is reached through the 3D scene named "Loading".
    return this.travelAsync(next, difficulty, next === "levels/dunes" ? "Loading" : this.loadingScreen);
  }

  restartLevel(): void {
    void this.followAsync(this.scenes.reloadAsync({ loadingScreen: this.fader }));
  }

  private travelAsync(scene: number | string, args: unknown, loadingScreen: LoadingScreen | Fader | string) {
    return this.followAsync(this.traveler.loadScene(scene, args, { additive: false, loadingScreen }));
  }

  private async followAsync(journey: AsyncSceneOperation<unknown>): Promise<boolean> {
    this.journey = journey;
    byId("notice").textContent = "";
    try {
      await journey;
      return true;
    } catch (error) {
      byId("notice").textContent = (error as Error).message;
      // A download that fails leaves the old scene playable. Only a setup that fails leaves none.
      if (!this.scenes.getActiveScene()) this.showTitle();
      return false;
    }
  }
}
