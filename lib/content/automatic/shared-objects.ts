import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { WaitingSetup } from "./setups.js";

const byEngine = new WeakMap<AbstractEngine, SharedObjects>();

/** Sounds and the engine's observers belong to no host. This says which of an engine's hosts takes new ones. */
export class SharedObjects {
  /** The host whose code we have called. */
  running?: Scene;
  /** The hosts in which a setup is waiting, by that setup, oldest first. */
  readonly settingUp = new Map<WaitingSetup, Scene>();
  /** The host on show, where a `SceneSwitcher` has several. */
  shown?: Scene;

  static of(engine: AbstractEngine): SharedObjects {
    const shared = byEngine.get(engine) ?? new SharedObjects();
    byEngine.set(engine, shared);
    return shared;
  }

  /** With none, whichever host hears of them first takes them. */
  get taker(): Scene | undefined {
    return this.running ?? [...this.settingUp].findLast(([setup]) => !setup.scene.hasEnded)?.[1] ?? this.shown;
  }
}
