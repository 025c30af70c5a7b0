import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";

/** A host's automatic ownership. */
interface Taker {
  sweep(): void;
}

const byEngine = new WeakMap<AbstractEngine, SharedObjects>();

/** Sounds and the engine's observers belong to no host. This says which of an engine's hosts takes new ones. */
export class SharedObjects {
  /** The host on show, where a `SceneSwitcher` has several. */
  preferred?: Taker;
  /** The hosts in which a setup is waiting, oldest first. */
  readonly #settingUp = new Set<{ readonly taker: Taker }>();

  static of(engine: AbstractEngine): SharedObjects {
    const shared = byEngine.get(engine) ?? new SharedObjects();
    byEngine.set(engine, shared);
    return shared;
  }

  /** With none, whichever host looks first takes them. */
  get taker(): Taker | undefined {
    return [...this.#settingUp].at(-1)?.taker ?? this.preferred;
  }

  /** Makes a host the taker while one of its setups runs. Returns the function that ends that. */
  giveTo(taker: Taker): () => void {
    const entry = { taker };
    this.#settingUp.add(entry);
    return () => void this.#settingUp.delete(entry);
  }
}
