import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { intercept, type Undo, undoAll } from "../../common/intercept.js";
import { FIELDS } from "../babylon/host.js";
import { runAsLibrary } from "../host/host-state.js";
import { ALL_KINDS } from "../kinds/all-kinds.js";
import type { Entry, Kind } from "../kinds/kind.js";
import { FRAME_OBSERVERS } from "../kinds/observers.js";
import { dropAutomaticClaims, MadeObjects } from "../ownership/made-objects.js";
import { wantedByApplication } from "./clean-up.js";
import type { CurrentMaker, Maker } from "./current-maker.js";
import type { Setups } from "./setups.js";

/** The kind of each thing that any journal has seen. A thing that comes back to the host is not new. */
const noted = new WeakMap<object, Kind>();

/** The things whose maker is certain, although unknown code added them to the host. */
const arrived = new WeakSet<object>();

/** Gives things to this maker, whoever they were taken to be made for. */
export function reassign(entries: readonly Entry[], maker: Maker): void {
  const guessed = entries.filter(([thing, kind]) => !arrived.has(thing) && !kind.isForAllWhoAsk);
  dropAutomaticClaims(guessed.map(([thing]) => thing));
  if (maker instanceof MadeObjects) for (const entry of guessed) maker.add(entry);
}

/** Gives a model or a sound that has arrived to the maker that asked for it, for good. */
export function assignArrived(things: readonly object[], maker: Maker): void {
  reassign(
    things.flatMap((thing): Entry[] => (noted.has(thing) ? [[thing, noted.get(thing)!]] : [])),
    maker,
  );
  for (const thing of things) arrived.add(thing);
}

export interface JournalContext {
  readonly current: CurrentMaker;
  readonly setups: Setups;
  /** Whether this host, among the engine's, gets what has no host. */
  takesShared(): boolean;
  /** Whether the code that runs was given to `scene.run`. */
  isInRun(): boolean;
  /** Hears of each thing whose maker is only presumed. */
  onFromUnknownCode(thing: object): void;
}

/** Hears of each thing that appears in a host, and gives it to the current maker. What is there at first is not new. */
export class Journal {
  readonly stop: Undo;

  constructor(
    host: Scene,
    private readonly context: JournalContext,
  ) {
    for (const kind of ALL_KINDS) for (const thing of kind.list(host)) this.#noteFor("application", thing, kind);
    this.stop = undoAll([
      ...ALL_KINDS.map((kind) => kind.watch(host, (thing) => this.note(thing, kind))),
      // What a scene component observes, such as the octree's, it observes for the whole host.
      intercept(host, FIELDS.registerComponents, (register) => runAsLibrary(host, register)),
    ]);
  }

  note(thing: object, kind: Kind): void {
    const { current, setups } = this.context;
    if (noted.has(thing) && !kind.isForAllWhoAsk) return;
    if (kind.isShared && !this.context.takesShared()) return;
    const { maker } = current;
    const setup = setups.of(maker);
    const isTooLikelyAnothers = kind.onlyInSetup && !setup && !this.context.isInRun();
    this.#noteFor(isTooLikelyAnothers ? "application" : maker, thing, kind);
    if (!current.running && !kind.onlyInSetup) this.context.onFromUnknownCode(thing);
    if (!current.running && setups.isGuessing) setups.noteGuess([[thing, kind]]);
    if (kind === FRAME_OBSERVERS && maker instanceof MadeObjects) setup?.observers.add(thing as Observer<unknown>);
  }

  #noteFor(maker: Maker, thing: object, kind: Kind): void {
    noted.set(thing, kind);
    if (maker instanceof MadeObjects) maker.add([thing, kind]);
    // Once the application has asked for a renderer, no scene switches that off.
    else if (kind.isForAllWhoAsk) wantedByApplication.add(thing);
  }
}
