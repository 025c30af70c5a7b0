import type { ILoadingScreen } from "@babylonjs/core/Loading/loadingScreen.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { messageOf, type AddressablesError } from "../common/errors.js";
import { checkSeconds, FadingLayer, type OverlayOptions } from "./fading-layer.js";
import { toPercent } from "./feedback.js";
import { LoadingPanel } from "./loading-panel.js";
import type { ByteProgress, ITransitionScreen } from "./transition-screen.js";

/** Everything that a {@link LoadingScreen} says, apart from its tips. An empty string leaves that part out. */
export interface LoadingScreenStrings {
  /** The heading, and the bar's name for screen readers. The default is "Loading". */
  loading: string;
  /** Gives the text for a whole percentage from 0 to 100. The default gives "42%", in the screen's locale. */
  percent: (percent: number) => string;
  /** Gives the text for the bytes so far and the bytes in all. The default gives "5.2 / 12.4 MB". */
  bytes: (loadedBytes: number, totalBytes: number) => string;
  /** The heading after a failure. The default is "Loading failed". */
  error: string;
  /**
   * Gives the text under that heading. The default is plain advice for the player, such as "Check your connection and
   * try again." The error's own message is for developers, and goes to Babylon's log whatever this gives.
   */
  errorDetail: (error: Error) => string;
  /** The label of the button that loads again. The default is "Retry". */
  retry: string;
  /** The label of the button that gives up, so that the transition rejects. The default is "Back". */
  back: string;
}

/** Options of a {@link LoadingScreen}. */
export interface LoadingScreenOptions extends OverlayOptions {
  /** Texts shown in turn under the bar. Each showing goes on with the next tip. By default there are none. */
  tips?: readonly string[];
  /** How many seconds each tip stays. The default is 5. With 0, a showing keeps its first tip. */
  tipSeconds?: number;
  /**
   * The least number of seconds on screen, so that a quick load does not flash. The default is 0. A screen that is
   * hidden with its bar short of 100% does not wait.
   */
  minimumSeconds?: number;
  /** Whether to offer Retry and Back when a transition fails. The default is `false`: the transition rejects at once. */
  retry?: boolean;
  /** Translations, or other wording. Each string that you leave out keeps its English default. */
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
  /**
   * Shows a failure in place of the bar, logs its message, and resolves to the button that the player chose. After
   * Retry the bar starts again from 0. It resolves to `"back"` if the signal is aborted, or the screen is not up or is
   * hidden meanwhile. This method exists only with the `retry` option.
   */
  declare readonly showError?: (error: Error, signal?: AbortSignal) => Promise<"retry" | "back">;
  private readonly layer: FadingLayer;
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

  /**
   * Makes a screen that can be shown any number of times. Nothing is added to the page until it is shown.
   * @throws An `AddressablesError` with the code `INVALID_ARGUMENT` if a time is negative or not finite, or if
   * `container` is a canvas or no element. A `RangeError` if `locale` is malformed.
   */
  constructor(options: LoadingScreenOptions = {}) {
    const { locale } = options;
    const given = Object.entries(options.strings ?? {}).filter(([, value]) => value !== undefined);
    const percent = new Intl.NumberFormat(locale, { style: "percent" });
    this.strings = {
      loading: "Loading",
      percent: (value) => percent.format(value / 100),
      bytes: (loaded, total) => describeBytes(loaded, total, locale),
      error: "Loading failed",
      errorDetail: adviceForPlayer,
      retry: "Retry",
      back: "Back",
      ...Object.fromEntries(given),
    };
    this.layer = new FadingLayer("loading", options);
    this.tips = [options.tips ?? []].flat();
    this.tipMs = checkSeconds("tipSeconds", options.tipSeconds ?? 5) * 1000;
    this.minimumMs = checkSeconds("minimumSeconds", options.minimumSeconds ?? 0) * 1000;
    if (options.retry) this.showError = (error, signal) => this.askAsync(error, signal);
  }

  /** The heading above the bar. It starts as `strings.loading`, and a change shows at once. */
  get loadingUIText(): string {
    return this.strings.loading;
  }

  set loadingUIText(text: string) {
    this.strings.loading = text;
    this.panel?.setTitle(text);
  }

  /** Any CSS background, in place of the theme's. The default is empty, which keeps the theme's. */
  get loadingUIBackgroundColor(): string {
    return this.background;
  }

  set loadingUIBackgroundColor(color: string) {
    this.background = color;
    this.layer.element?.style.setProperty("background", color);
  }

  /** Fades in, with the bar at 0. Resolves when the game is covered. While it is up, a call changes nothing. */
  async show(): Promise<void> {
    const covered = this.enter("caller");
    this.setProgress(0);
    await covered;
  }

  /**
   * Moves the bar, unless that would move it back: it returns to 0 only with a new showing or after Retry. Before the
   * screen is shown, a call has no effect.
   * @param value - From 0 to 1. A value outside that range counts as the nearer end.
   * @param bytes - The figures under the bar. Without them, or with a total of 0, the last ones stay.
   */
  setProgress(value: number, bytes?: ByteProgress): void {
    const { panel, strings } = this;
    if (!panel) return;
    this.progress = Math.min(1, Math.max(this.progress, value || 0, 0));
    const percent = toPercent(this.progress);
    panel.setBar(this.progress, percent);
    panel.percent.textContent = strings.percent(percent);
    if (bytes?.totalBytes) panel.bytes.textContent = strings.bytes(bytes.loadedBytes, bytes.totalBytes);
  }

  /**
   * Waits for `minimumSeconds`, fades out, and resolves when the screen is gone. If the engine is showing this screen
   * too, it stays until `hideLoadingUI`, and this resolves at once.
   */
  hide(): Promise<void> {
    return this.leave("caller");
  }

  /**
   * Shows the screen. Babylon calls this when the screen is `engine.loadingScreen`. It reports no progress, so the bar
   * pulses until you call `setProgress`.
   */
  displayLoadingUI(): void {
    void this.enter("engine");
  }

  /** Ends what `displayLoadingUI` began. The screen stays if `show` was called too, until `hide` is. */
  hideLoadingUI(): void {
    void this.leave("engine");
  }

  private enter(user: "caller" | "engine"): Promise<void> {
    const element = !this.users.size && this.layer.open();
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
    return this.layer.fadeAsync(1);
  }

  private async leave(user: "caller" | "engine"): Promise<void> {
    this.users.delete(user);
    if (this.users.size) return;
    clearInterval(this.tipTimer);
    this.panel?.answer?.("back");
    const stoppedShort = this.progress >= 0 && this.progress < 1;
    await this.layer.fadeAsync(0, undefined, stoppedShort ? 0 : this.shownAt + this.minimumMs - performance.now());
  }

  private async askAsync(error: Error, signal?: AbortSignal): Promise<"retry" | "back"> {
    const { panel, strings } = this;
    if (!panel || !this.users.size) return "back";
    this.layer.open();
    // After Retry the transition never rejects with this error, so the log is the developer's only trace of it.
    Logger.Error([messageOf(error), error]);
    const text = { ...strings, title: strings.error, detail: strings.errorDetail(error) };
    const choice = await panel.askAsync(text, signal);
    if (choice === "retry") {
      this.progress = 0;
      panel.bytes.textContent = "";
      this.setProgress(0);
    }
    return choice;
  }
}

/** Only a download that got no answer, or lost it, can be the fault of the player's connection. */
function adviceForPlayer(error: Error): string {
  const { code, status } = Object(error) as Partial<AddressablesError>;
  if (code === "DOWNLOAD_FAILED") {
    if (!status || status === 408) return "Check your connection and try again.";
    if (status === 429 || status >= 500) return "The server is not available right now. Try again in a moment.";
  }
  return "This part of the game could not be loaded. Try again later.";
}

function describeBytes(loaded: number, total: number, locale: string | undefined): string {
  const [unit, size, digits] = total < 1e6 ? ["kB", 1e3, 0] : ["MB", 1e6, 1];
  const format = (bytes: number) =>
    (bytes / size).toLocaleString(locale, { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return `${format(loaded)} / ${format(total)} ${unit}`;
}
