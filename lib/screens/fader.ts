import { checkSeconds, FadingLayer, type OverlayOptions } from "./fading-layer.js";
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
  private readonly layer: FadingLayer;
  private readonly color: string;

  /**
   * Makes a fader that can be used any number of times. Nothing is added to the page until it fades in.
   * @throws An `AddressablesError` with the code `INVALID_ARGUMENT` if `fadeSeconds` is negative or not finite, or if
   * `container` is a canvas or no element.
   */
  constructor(options: FaderOptions = {}) {
    this.layer = new FadingLayer("fader", options);
    this.color = options.color ?? "";
  }

  /**
   * Fades to the colour, and resolves when the game is covered. It takes over from a fade that is under way.
   * @param seconds - The length of a whole fade. The default is the `fadeSeconds` option. If it is negative or not
   * finite, the promise rejects with `INVALID_ARGUMENT`.
   */
  async fadeInAsync(seconds: number = this.layer.fadeSeconds): Promise<void> {
    checkSeconds("A fade", seconds);
    this.layer.open()?.style.setProperty("background", this.color);
    await this.layer.fadeAsync(1, seconds);
  }

  /**
   * Fades back to the game, and resolves when input reaches it again. It takes over from a fade that is under way.
   * @param seconds - The length of a whole fade. The default is the `fadeSeconds` option. If it is negative or not
   * finite, the promise rejects with `INVALID_ARGUMENT`.
   */
  async fadeOutAsync(seconds: number = this.layer.fadeSeconds): Promise<void> {
    await this.layer.fadeAsync(0, checkSeconds("A fade", seconds));
  }

  /** Does what `fadeInAsync()` does. A transition calls this when it begins. */
  show(): Promise<void> {
    return this.fadeInAsync();
  }

  /** Does nothing, because a fader shows no progress. */
  setProgress(): void {}

  /** Does what `fadeOutAsync()` does. A transition calls this when it ends. */
  hide(): Promise<void> {
    return this.fadeOutAsync();
  }
}
