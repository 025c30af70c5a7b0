import { delay } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import { append, ModalOverlay } from "./modal-overlay.js";

/** Where a screen appears, and how. */
export interface OverlayOptions {
  /** The element to cover, such as the canvas's parent. A canvas itself is refused. The default is the whole page. */
  container?: HTMLElement;
  /** CSS classes for the screen's element, separated by spaces, to give it a theme of its own. None by default. */
  className?: string;
  /** How many seconds a fade in or out takes. The default is 0.25. It must be finite, and 0 or more. */
  fadeSeconds?: number;
}

export function checkSeconds(name: string, seconds: number): number {
  if (Number.isFinite(seconds) && seconds >= 0) return seconds;
  throw new AddressablesError("INVALID_ARGUMENT", `${name} must be 0 or more seconds, not ${seconds}.`);
}

/** One screen's element, which fades in and out. The newest call wins; timers end the fades, never frames. */
export class FadingLayer {
  /** There from `open` until a fade out has ended. Never there without a DOM. */
  element: HTMLElement | undefined;
  readonly fadeSeconds: number;
  private overlay: ModalOverlay | undefined;
  private animation: Animation | undefined;
  private turn = 0;

  constructor(
    private readonly name: string,
    private readonly options: OverlayOptions,
  ) {
    this.fadeSeconds = checkSeconds("fadeSeconds", options.fadeSeconds ?? 0.25);
    const { container } = options;
    if (container && (!container.ownerDocument || container.tagName === "CANVAS")) {
      throw new AddressablesError("INVALID_ARGUMENT", "container must be an element, such as the canvas's parent.");
    }
  }

  /** Puts the element on the page, still clear, above any other screen. */
  open(): HTMLElement | undefined {
    if (typeof document === "undefined") return undefined;
    this.overlay = ModalOverlay.over(this.options.container ?? document.body ?? document.documentElement);
    if (!this.element) {
      this.element = append(this.overlay.element, `${this.name} ${this.options.className ?? ""}`);
      this.element.style.opacity = "0";
    }
    if (this.element.nextSibling) this.overlay.element.append(this.element);
    return this.element;
  }

  async fadeAsync(opacity: 0 | 1, seconds = this.fadeSeconds, waitMs = 0): Promise<void> {
    const { element } = this;
    const turn = ++this.turn;
    if (!element) return;
    if (waitMs > 0) await delay(waitMs);
    if (turn !== this.turn) return;

    const from = getComputedStyle(element).opacity;
    this.animation?.cancel();
    element.style.opacity = `${opacity}`;
    // A hidden tab has nobody to fade for, and its timers are slow.
    const atOnce = document.hidden || !element.animate || matchMedia("(prefers-reduced-motion)").matches;
    const milliseconds = atOnce ? 0 : seconds * 1000 * Math.abs(opacity - Number(from));
    if (milliseconds) {
      this.animation = element.animate({ opacity: [from, `${opacity}`] }, milliseconds);
      await delay(milliseconds);
      if (turn !== this.turn) return;
      this.animation.cancel();
    }
    if (opacity) return;
    this.element = undefined;
    this.overlay?.remove(element);
  }
}
