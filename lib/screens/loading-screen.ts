import type { ILoadingScreen } from "@babylonjs/core/Loading/loadingScreen.js";
import { messageOf } from "../common/errors.js";
import { checkSeconds, Curtain, type OverlayOptions } from "./curtain.js";
import { toPercent } from "./feedback.js";
import { LoadingPanel } from "./loading-panel.js";
import type { ByteProgress, ITransitionScreen } from "./transition-screen.js";

/** Everything that a {@link LoadingScreen} says, apart from its tips. An empty string leaves that part out. */
export interface LoadingScreenStrings {
  /** The heading, and the bar's name for screen readers. */
  loading: string;
  /** Gets a whole number from 0 to 100. */
  percent: (percent: number) => string;
  bytes: (loadedBytes: number, totalBytes: number) => string;
  /** The heading after a failure. */
  error: string;
  /** The text under that heading. The default is the error's message. */
  errorDetail: (error: Error) => string;
  retry: string;
  back: string;
}

/** Options of a {@link LoadingScreen}. */
export interface LoadingScreenOptions extends OverlayOptions {
  /** Shown in turn. Each showing goes on where the last one stopped. */
  tips?: readonly string[];
  /** How long each tip stays. The default is 5; with 0 a showing keeps its first tip. */
  tipSeconds?: number;
  /** The least time on screen, so that a quick load does not flash. A load that stops short does not wait for it. */
  minimumSeconds?: number;
  /** Offers Retry and Back when a transition fails. Without it the transition rejects at once. */
  retry?: boolean;
  /** Translations, or other wording. */
  strings?: Partial<LoadingScreenStrings>;
  /** The language of the numbers, such as `"de"`. The default is the browser's. */
  locale?: string;
}

/**
 * The ready-made loading screen: a bar, figures and tips over the page. Without a DOM it does nothing.
 *
 * @example
 * ```ts
 * const loadingScreen = new LoadingScreen({ tips: ["Hold Shift to run."], retry: true });
 * await scenes.transitionAsync("levels/forest", { loadingScreen });
 * ```
 */
export class LoadingScreen implements ITransitionScreen, ILoadingScreen {
  /** Shows a failure and gives the player's choice. It is there only with the `retry` option. */
  declare readonly showError?: (error: Error, signal?: AbortSignal) => Promise<"retry" | "back">;
  private readonly curtain: Curtain;
  private readonly strings: LoadingScreenStrings;
  private readonly tips: readonly string[];
  private readonly tipMs: number;
  private readonly minimumMs: number;
  /** Transitions and the engine can both use one screen; it stays while either does. */
  private readonly users = new Set<"caller" | "engine">();
  private panel: LoadingPanel | undefined;
  /** Negative until there is something to report. */
  private progress = -1;
  private shownAt = 0;
  private tipsShown = 0;
  private tipTimer: ReturnType<typeof setInterval> | undefined;
  private background = "";

  constructor(options: LoadingScreenOptions = {}) {
    const { locale } = options;
    const given = Object.entries(options.strings ?? {}).filter(([, value]) => value !== undefined);
    const percent = new Intl.NumberFormat(locale, { style: "percent" });
    this.strings = {
      loading: "Loading",
      percent: (value) => percent.format(value / 100),
      bytes: (loaded, total) => describeBytes(loaded, total, locale),
      error: "Loading failed",
      errorDetail: messageOf,
      retry: "Retry",
      back: "Back",
      ...Object.fromEntries(given),
    };
    this.curtain = new Curtain("loading", options);
    this.tips = [options.tips ?? []].flat();
    this.tipMs = checkSeconds("tipSeconds", options.tipSeconds ?? 5) * 1000;
    this.minimumMs = checkSeconds("minimumSeconds", options.minimumSeconds ?? 0) * 1000;
    if (options.retry) this.showError = (error, signal) => this.askAsync(error, signal);
  }

  /** The heading. */
  get loadingUIText(): string {
    return this.strings.loading;
  }

  set loadingUIText(text: string) {
    this.strings.loading = text;
    this.panel?.setTitle(text);
  }

  /** A CSS background in place of the theme's. */
  get loadingUIBackgroundColor(): string {
    return this.background;
  }

  set loadingUIBackgroundColor(color: string) {
    this.background = color;
    this.curtain.element?.style.setProperty("background", color);
  }

  /** Fades in, with the bar at 0. Resolves when the game is covered. While it is up, a call changes nothing. */
  async show(): Promise<void> {
    const covered = this.enter("caller");
    this.setProgress(0);
    await covered;
  }

  /** Moves the bar to a value from 0 to 1. Within one showing it never moves back. */
  setProgress(value: number, bytes?: ByteProgress): void {
    const { panel, strings } = this;
    if (!panel) return;
    this.progress = Math.min(1, Math.max(this.progress, value || 0, 0));
    const percent = toPercent(this.progress);
    panel.setBar(this.progress, percent);
    panel.percent.textContent = strings.percent(percent);
    if (bytes?.totalBytes) panel.bytes.textContent = strings.bytes(bytes.loadedBytes, bytes.totalBytes);
  }

  /** Fades out, after the minimum time. Resolves when the screen is gone. */
  hide(): Promise<void> {
    return this.leave("caller");
  }

  /** For `engine.loadingScreen`. Babylon reports no progress, so the bar pulses until `setProgress` is called. */
  displayLoadingUI(): void {
    void this.enter("engine");
  }

  /** For `engine.loadingScreen`. */
  hideLoadingUI(): void {
    void this.leave("engine");
  }

  private enter(user: "caller" | "engine"): Promise<void> {
    const element = !this.users.size && this.curtain.open();
    this.users.add(user);
    if (element) {
      const panel = (this.panel = new LoadingPanel(element));
      panel.setTitle(this.strings.loading);
      element.style.background = this.background;
      this.progress = -1;
      this.shownAt = performance.now();
      const nextTip = () => (panel.tip.textContent = this.tips[this.tipsShown++ % this.tips.length] ?? "");
      nextTip();
      if (this.tipMs) this.tipTimer = setInterval(nextTip, this.tipMs);
    }
    return this.curtain.fadeAsync(1);
  }

  private async leave(user: "caller" | "engine"): Promise<void> {
    this.users.delete(user);
    if (this.users.size) return;
    clearInterval(this.tipTimer);
    this.panel?.answer?.("back");
    const stoppedShort = this.progress >= 0 && this.progress < 1;
    await this.curtain.fadeAsync(0, undefined, stoppedShort ? 0 : this.shownAt + this.minimumMs - performance.now());
  }

  private async askAsync(error: Error, signal?: AbortSignal): Promise<"retry" | "back"> {
    const { panel, strings } = this;
    if (!panel || !this.users.size) return "back";
    this.curtain.open();
    return panel.askAsync({ ...strings, title: strings.error, detail: strings.errorDetail(error) }, signal);
  }
}

function describeBytes(loaded: number, total: number, locale: string | undefined): string {
  const [unit, size, digits] = total < 1e6 ? ["kB", 1e3, 0] : ["MB", 1e6, 1];
  const format = (bytes: number) =>
    (bytes / size).toLocaleString(locale, { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return `${format(loaded)} / ${format(total)} ${unit}`;
}
