import { onAbort } from "../common/abort.js";
import { append } from "./modal-overlay.js";

/** The elements of one showing of a loading screen. Everything is written into them as text. */
export class LoadingPanel {
  private readonly title: HTMLElement;
  readonly percent: HTMLElement;
  readonly bytes: HTMLElement;
  readonly tip: HTMLElement;
  /** Answers the open question, if there is one. */
  answer: ((choice: "retry" | "back") => void) | undefined;
  private readonly main: HTMLElement;
  private readonly bar: HTMLElement;
  private readonly fill: HTMLElement;

  constructor(private readonly screen: HTMLElement) {
    screen.replaceChildren();
    const main = (this.main = append(screen, "panel"));
    this.title = append(main, "title");
    this.bar = append(main, "bar");
    this.bar.setAttribute("role", "progressbar");
    this.bar.setAttribute("aria-valuemin", "0");
    this.bar.setAttribute("aria-valuemax", "100");
    this.fill = append(this.bar, "fill");
    const figures = append(main, "figures");
    this.percent = append(figures, "percent");
    // The bar has already told screen readers.
    this.percent.ariaHidden = "true";
    this.bytes = append(figures, "bytes");
    this.tip = append(main, "tip");
  }

  setTitle(text: string): void {
    this.title.textContent = text;
    for (const named of [this.bar, this.screen.parentElement]) named?.setAttribute("aria-label", text);
  }

  setBar(fraction: number, percent: number): void {
    this.fill.style.transform = `scaleX(${fraction})`;
    this.bar.setAttribute("aria-valuenow", `${percent}`);
  }

  /** Shows a failure in place of the bar until the player chooses. An abort counts as Back. */
  askAsync(text: Record<"title" | "detail" | "retry" | "back", string>, signal?: AbortSignal) {
    this.answer?.("back");
    this.main.nextSibling?.remove();
    const panel = append(this.screen, "panel");
    const alert = append(panel, "error");
    alert.setAttribute("role", "alert");
    for (const part of ["title", "detail"] as const) append(alert, part).textContent = text[part];
    this.main.hidden = true;
    // The player needs the pointer to choose.
    document.exitPointerLock?.();

    let stopListening: () => void;
    return new Promise<"retry" | "back">((resolve) => {
      const answer = (this.answer = (choice) => {
        this.answer = undefined;
        resolve(choice);
        // After Back the message stays, to fade out with the screen.
        if (choice === "back") return;
        this.screen.parentElement?.focus({ preventScroll: true });
        panel.remove();
        this.main.hidden = false;
      });
      const buttons = (["retry", "back"] as const).map((choice) => {
        const button = append(panel, choice, "button");
        button.type = "button";
        button.textContent = text[choice];
        button.onclick = () => this.answer?.(choice);
        return button;
      });
      if (this.screen.parentElement?.matches(":focus-within")) buttons[0]?.focus();
      stopListening = onAbort(signal, () => answer("back"));
    }).finally(() => stopListening());
  }
}
