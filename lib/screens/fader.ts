import { checkSeconds, Curtain, type OverlayOptions } from "./curtain.js";
import type { ITransitionScreen } from "./transition-screen.js";

/** Options of a {@link Fader}. */
export interface FaderOptions extends OverlayOptions {
  /** Any CSS background. The default is the `--fader-color` variable, or else black. */
  color?: string;
}

/**
 * Fades the game to a colour and back, and blocks input in between. It can be a transition's screen.
 *
 * @example
 * ```ts
 * await scenes.transitionAsync("rooms/cellar", { loadingScreen: new Fader() });
 * ```
 */
export class Fader implements ITransitionScreen {
  private readonly curtain: Curtain;
  private readonly color: string;

  constructor(options: FaderOptions = {}) {
    this.curtain = new Curtain("fader", options);
    this.color = options.color ?? "";
  }

  /** Covers the game. A fade that is under way turns round from where it is. */
  async fadeInAsync(seconds: number = this.curtain.fadeSeconds): Promise<void> {
    checkSeconds("A fade", seconds);
    this.curtain.open()?.style.setProperty("background", this.color);
    await this.curtain.fadeAsync(1, seconds);
  }

  /** Uncovers the game. */
  async fadeOutAsync(seconds: number = this.curtain.fadeSeconds): Promise<void> {
    await this.curtain.fadeAsync(0, checkSeconds("A fade", seconds));
  }

  /** Fades in, for a transition. */
  show(): Promise<void> {
    return this.fadeInAsync();
  }

  /** A fader shows no progress. */
  setProgress(): void {}

  /** Fades out, for a transition. */
  hide(): Promise<void> {
    return this.fadeOutAsync();
  }
}
