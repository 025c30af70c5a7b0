import type { MadeObjects } from "../ownership/made-objects.js";

/** Whose code runs. What the application or this library makes gets no owner. */
export type Maker = MadeObjects | "application" | "library";

export interface MakerSources {
  /** The setup whose code runs between frames, if one is waiting. */
  waitingSetup(): Maker | undefined;
  activeScene(): Maker;
  /** Called while the maker is still the former one. */
  beforeChange(): void;
}

/** The manual's two rules for whose a new object is. */
export class CurrentMaker {
  #running?: Maker;

  constructor(private readonly sources: MakerSources) {}

  /** Rule 1: the code that we have called. Rule 2: a setup that is waiting, or else the active scene. */
  get maker(): Maker {
    return this.#running ?? this.sources.waitingSetup() ?? this.sources.activeScene();
  }

  /** The maker under rule 1. */
  get running(): Maker | undefined {
    return this.#running;
  }

  /** Says whose code runs from now on, or with nothing that this is not known. */
  setRunning(maker: Maker | undefined): void {
    if (maker === this.#running) return;
    this.sources.beforeChange();
    this.#running = maker;
  }
}
