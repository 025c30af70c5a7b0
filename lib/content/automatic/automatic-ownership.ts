import type { Observable, Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { observerServes } from "../babylon/observers.js";
import { guardHostListeners } from "../host/guard-listeners.js";
import { SettingLayers } from "../host/setting-layers.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import { applicationOf } from "../ownership/application.js";
import { exempt } from "../ownership/exempt.js";
import { CleanUp } from "./clean-up.js";
import { HostWatcher } from "./host-watcher.js";
import { DISPOSE_OBSERVERS, entriesOf, type Entry } from "./kinds.js";
import { dropAutomaticClaims, MadeObjects } from "./made-objects.js";
import { PendingLoads } from "./pending-loads.js";
import { SharedObjects } from "./shared-objects.js";
import { WaitingSetup } from "./waiting-setup.js";
import { restoreSettings } from "./watched-settings.js";

/** Whose code is running. What the application or this library makes gets no owner. */
export type Maker = MadeObjects | "application" | "library";

const ownerships = new WeakMap<Scene, AutomaticOwnership>();

/**
 * Decides which defined scene each new object of a host is made for. Babylon does not tell who makes an object. So
 * whenever the running code changes hands, a sweep gives all that has appeared to whoever ran until then.
 */
export class AutomaticOwnership {
  readonly #scenes = new Map<SceneContent, MadeObjects>();
  readonly #setups: WaitingSetup[] = [];
  readonly #cleanUp: CleanUp;
  readonly #shared: SharedObjects;
  /** There while the host has a defined scene, or a setup of one. */
  #watcher?: HostWatcher;
  #pendingLoads?: PendingLoads<Maker>;
  #hostObservers: Observer<unknown>[] = [];
  #active?: SceneContent;
  /** Set while we know whose code is running. */
  #running?: Maker;
  /** A waiting setup that has just used its `LoadedScene`. */
  #resumed?: WaitingSetup;
  /** Set during a frame or an input event, whose code is the game's as it stands, and no waiting setup's. */
  #isInHostTurn = false;
  #loadsUnderWay = 0;

  private constructor(private readonly host: Scene) {
    this.#cleanUp = new CleanUp(host);
    this.#shared = SharedObjects.of(host.getEngine());
  }

  static of(host: Scene): AutomaticOwnership {
    const ownership = ownerships.get(host) ?? new AutomaticOwnership(host);
    ownerships.set(host, ownership);
    return ownership;
  }

  /** Whether it matters whose code runs. */
  get isWatching(): boolean {
    return !!this.#watcher;
  }

  /** From now on, this content owns what is made for it. */
  addScene(content: SceneContent): void {
    if (this.#scenes.has(content)) return;
    this.#sweepWithShared();
    this.#startWatching();
    const made = (content.madeObjects = new MadeObjects(content));
    this.#scenes.set(content, made);
    // Whatever the scene is given to own comes later, and so ends before this.
    content.own(() => this.#endScene(made));
  }

  setActive(content: SceneContent | undefined): void {
    if (content === this.#active) return;
    this.sweep();
    this.#active = content;
  }

  /** Among the hosts of one engine, this one gets the sounds that appear while no setup is waiting. */
  preferForShared(): void {
    this.#sweepWithShared();
    this.#shared.preferred = this;
  }

  /** Who makes what this scene's own code makes. */
  makerFor(content: SceneContent | undefined): MadeObjects | "application" {
    return (content && this.#scenes.get(content)) ?? "application";
  }

  /** Says whose code runs from now on, or with nothing that this is not known. Returns whose it was. */
  setRunning(maker: Maker | undefined): Maker | undefined {
    const before = this.#running;
    const staysTheSame = this.#setups.length === 0 && (maker ?? this.#defaultMaker) === (before ?? this.#defaultMaker);
    if (maker !== before && !staysTheSame) this.sweep();
    this.#running = maker;
    return before;
  }

  /** Runs work that may call `setRunning`, and undoes that afterwards. */
  runChangingHands<Result>(work: () => Result): Result {
    return this.runAs(this.#running, work);
  }

  runAs<Result>(maker: Maker | undefined, work: () => Result): Result {
    const before = this.setRunning(maker);
    try {
      return work();
    } finally {
      this.setRunning(before);
    }
  }

  /** Runs a scene's setup. Until it returns, it is taken to make what appears between frames. */
  async runSetupAsync(content: SceneContent, run: () => unknown): Promise<unknown> {
    this.#sweepWithShared();
    const setup = new WaitingSetup(this.host, this.makerFor(content), this.#shared.giveTo(this));
    this.#setups.push(setup);
    try {
      return await this.runAs(setup.maker, () => {
        try {
          return run();
        } finally {
          this.sweep();
        }
      });
    } finally {
      // Its code has just run, whichever setup is the newest.
      this.#sweepTo(setup.maker, true);
      setup.markReturned();
      if (this.#resumed === setup) this.#resumed = undefined;
      this.#setups.splice(this.#setups.indexOf(setup), 1);
      if (setup.hasOutlivedScene) this.#endObjectsOf(setup.maker as MadeObjects, setup.takeSuspects());
      this.#stopWatchingIfIdle();
    }
  }

  /** A waiting setup that uses its `LoadedScene` shows that its code is running, until its next `await`. */
  noteUseOf(content: SceneContent): void {
    const setup = this.#setups.find(({ maker }) => maker instanceof MadeObjects && maker.content === content);
    if (!setup || this.#running || this.#isInHostTurn || setup.maker === this.#defaultMaker) return;
    // A setup that has outlived its scene is never the default maker, so what it made just now is still unclaimed.
    this.#sweepTo(!setup.hasOutlivedScene || this.#resumed ? this.#defaultMaker : setup.maker);
    this.#resumed = setup;
    queueMicrotask(() => {
      this.sweep();
      if (this.#resumed === setup) this.#resumed = undefined;
      if (setup.hasOutlivedScene) this.#endObjectsOf(setup.maker as MadeObjects);
    });
  }

  /** Runs one of Babylon's own loaders for us. What that makes is not told from a scene's objects until it is done. */
  async duringLoadAsync<Result>(load: () => Promise<Result>): Promise<Result> {
    this.#loadsUnderWay++;
    try {
      return await load();
    } finally {
      this.#loadsUnderWay--;
      if (this.#cleanUp.isWaitingForLoad) this.collect();
    }
  }

  /** Whether Babylon is loading something that this scene's code asked for. */
  isLoadingFor(content: SceneContent): boolean {
    const maker = this.makerFor(content);
    const isKnown = maker instanceof MadeObjects && !!this.#pendingLoads;
    return isKnown ? this.#pendingLoads!.has((each) => each === maker) : this.host.getWaitingItemsCount() > 0;
  }

  /** Spares a thing that is not a node, and what it is made of. Returns the function to call if it is disposed. */
  keep(thing: object): () => void {
    this.#cleanUp.kept.add(exempt(thing));
    return () => void this.#cleanUp.kept.delete(thing);
  }

  /** Gives what has appeared, and each changed setting, to whoever has been running. */
  sweep(): void {
    this.#sweepTo(this.#currentMaker);
  }

  /** Ends what unloaded scenes made and nothing needs any more. */
  collect(): void {
    const { host } = this;
    const isLoadUnderWay = this.#loadsUnderWay > 0 || this.#hasImportUnderWay;
    this.runAs("library", () => this.#cleanUp.collect(applicationOf(host), isLoadUnderWay));
    this.#stopWatchingIfIdle();
  }

  /** Stops watching, unless a setup still runs. What is still needed now stays for good. */
  release(): void {
    this.#cleanUp.forgetLeftOvers();
    if (this.#shared.preferred === this) this.#shared.preferred = undefined;
    this.#stopWatchingIfIdle();
  }

  get #hasImportUnderWay(): boolean {
    return !!this.#pendingLoads?.has((maker) => maker instanceof MadeObjects, { importsOnly: true });
  }

  /** Code that we have called comes first. */
  get #currentMaker(): Maker {
    return this.#running ?? this.#defaultMaker;
  }

  /** For other code: between frames, the setup that has just shown itself or else the newest; then the active scene. */
  get #defaultMaker(): Maker {
    const waiting = this.#resumed ?? this.#setups.findLast((setup) => !setup.hasOutlivedScene);
    return waiting && !this.#isInHostTurn ? waiting.maker : this.makerFor(this.#active);
  }

  /** Settles what the engine's hosts share, before this host may become the one that takes it. */
  #sweepWithShared(): void {
    this.sweep();
    const taker = this.#shared.taker ?? this;
    if (taker === this) return;
    taker.sweep();
    // What is left appeared while a host with no defined scene was the taker.
    this.#watcher?.takeNew({ withShared: true });
  }

  #sweepTo(maker: Maker, withShared = (this.#shared.taker ?? this) === this): void {
    const watcher = this.#watcher;
    if (!watcher) return;
    const setup = this.#isInHostTurn ? undefined : this.#setups.find((each) => each.maker === maker);
    const isKnown = !!this.#running || this.#isInHostTurn;
    const entries = watcher.takeNew({ withShared }).filter((entry) => setup || !needsSetup(entry));
    for (const late of this.#setups) late.suspect(isKnown || setup ? [] : entries);

    const layers = SettingLayers.of(this.host);
    for (const [key, before] of watcher.settings.takeChanges()) {
      if (maker instanceof MadeObjects) layers.cover(key, { owner: maker.content, source: "code" }, before);
      // The application's own value is not one to undo.
      else if (maker === "application") layers.remove(({ source }) => source === "code", key);
    }
    if (!(maker instanceof MadeObjects)) return;
    maker.add(entries);
    setup?.observers.holdBack(entries.map(([thing]) => thing));
  }

  /** A model belongs to whoever began its import, whoever was running as it arrived. */
  #giveImport(maker: Maker, things: readonly object[]): void {
    if (maker === "library") return;
    this.sweep();
    dropAutomaticClaims(things);
    if (maker === "application") return;
    const entries = entriesOf(this.host, things);
    // Later, because the loader has yet to finish with them.
    if (maker.hasEnded) queueMicrotask(() => this.#endObjectsOf(maker, entries));
    else maker.add(entries);
    if (this.#cleanUp.isWaitingForLoad) queueMicrotask(() => this.collect());
  }

  #endScene(made: MadeObjects): void {
    this.sweep();
    this.#scenes.delete(made.content);
    for (const setup of this.#setups) if (setup.maker === made) setup.markOutlived();
    this.#endObjectsOf(made);
  }

  #endObjectsOf(made: MadeObjects, lateEntries: readonly Entry[] = []): void {
    const { host } = this;
    made.add(lateEntries);
    // These end when their import does.
    dropAutomaticClaims(this.#pendingLoads?.unfinishedModels ?? []);
    this.runAs("library", () => {
      this.#cleanUp.end(made.takeAll(), made);
      const returning = SettingLayers.of(host).remove(
        ({ owner, source }) => owner === made.content && source === "code",
      );
      guardHostListeners(host, () => restoreSettings(host, returning));
    });
    this.collect();
  }

  #startWatching(): void {
    if (this.#watcher) return;
    const { host } = this;
    const first = <Value>(observable: Observable<Value>, callback: () => void) =>
      observable.add(callback, undefined, true) as Observer<unknown>;
    // Babylon announces a new object from a timer, and so tells us that the task which made it is over.
    const afterTask = () => this.#setups.length > 0 && this.sweep();
    this.#hostObservers = [
      first(host.onBeforeAnimationsObservable, () => this.#beginFrame()),
      first(host.onPrePointerObservable, () => this.#beginHostTurn()),
      first(host.onPreKeyboardObservable, () => this.#beginHostTurn()),
      first(host.onNewMeshAddedObservable, afterTask),
      first(host.onNewMaterialAddedObservable, afterTask),
    ];
    const onImported = (maker: Maker, things: object[]) => this.#giveImport(maker, things);
    this.#pendingLoads = new PendingLoads(host, () => this.#currentMaker, onImported);
    this.#watcher = new HostWatcher(host, () => this.#scenes.size > 1);
  }

  #stopWatchingIfIdle(): void {
    const isNeeded = this.#scenes.size > 0 || this.#setups.some(isOfDefinedScene) || this.#hasImportUnderWay;
    if (isNeeded && !this.host.isDisposed) return;
    for (const observer of this.#hostObservers.splice(0)) observer.remove(true);
    this.#watcher?.dispose();
    this.#pendingLoads?.dispose();
    this.#watcher = this.#pendingLoads = undefined;
  }

  #beginFrame(): void {
    if (this.#setups.length === 0) return;
    this.#beginHostTurn();
    // Added now, so that it comes after all that the game has added.
    exempt(this.host.onAfterRenderObservable.addOnce(this.#endHostTurn));
    for (const setup of this.#setups) if (!setup.hasOutlivedScene) setup.observers.onFrame();
  }

  #beginHostTurn(): void {
    if (this.#isInHostTurn || this.#setups.length === 0) return;
    this.sweep();
    this.#isInHostTurn = true;
    queueMicrotask(this.#endHostTurn);
  }

  readonly #endHostTurn = (): void => {
    if (this.#isInHostTurn) this.sweep();
    this.#isInHostTurn = false;
  };
}

/** Runs code of this library, so that no defined scene is taken for the maker of what that makes. */
export function runAsLibrary<Result>(host: Scene, work: () => Result): Result {
  return AutomaticOwnership.of(host).runAs("library", work);
}

const isOfDefinedScene = (setup: WaitingSetup) => setup.maker instanceof MadeObjects;

/** A dispose observer is called at the unload. Outside a setup, only a container's is known to want that. */
function needsSetup([thing, kind]: Entry): boolean {
  return !!kind.onlyInSetup || (kind === DISPOSE_OBSERVERS && !observerServes(thing as Observer<unknown>, "container"));
}
