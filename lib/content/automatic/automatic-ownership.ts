// Start here. Babylon does not say who makes an object. So the `Journal` hears of each as it appears, and gives it to
// the `CurrentMaker`. What arrives later, a model or a sound, goes to whoever asked for it. `CleanUp` ends all of it.
import type { Scene } from "@babylonjs/core/scene.js";
import { restoreQuickLayout, type Undo, undoAll } from "../../common/intercept.js";
import { afterPendingMicrotasks } from "../../common/time-slicer.js";
import { HostState } from "../host/host-state.js";
import type { Entry } from "../kinds/kind.js";
import { contentsOf, type ListedContent } from "../lifecycle/listed-content.js";
import { dropAutomaticClaims, MadeObjects } from "../ownership/made-objects.js";
import { CleanUp } from "./clean-up.js";
import { CurrentMaker, type Maker } from "./current-maker.js";
import { replaceEmptyPhysics } from "./enable-physics.js";
import { Imports, modelsAmong } from "./imports.js";
import { assignArrived, Journal, reassign } from "./journal.js";
import { SettingChanges } from "./setting-changes.js";
import { Setups } from "./setups.js";
import { SharedObjects } from "./shared-objects.js";
import { Sounds } from "./sounds.js";

/** All that is hooked into a host, from its first defined scene until its manager is disposed. */
interface Watch {
  readonly settings: SettingChanges;
  readonly imports: Imports;
  readonly sounds: Sounds;
  readonly stop: Undo;
}

/** Makes the scenes of one host own what is made for them. */
export class AutomaticOwnership {
  readonly #current: CurrentMaker;
  readonly #setups: Setups;
  readonly #cleanUp: CleanUp;
  readonly #shared: SharedObjects;
  #watch?: Watch;
  #isWatchWanted = false;
  #active?: ListedContent;
  #inRun?: MadeObjects;
  #loadsUnderWay = 0;

  constructor(private readonly host: Scene) {
    this.#cleanUp = new CleanUp(host);
    this.#shared = SharedObjects.of(host.getEngine());
    this.#setups = new Setups(host, this.#beforeMakerChanges);
    this.#current = new CurrentMaker({
      waitingSetup: () => this.#setups.presumed?.maker,
      activeScene: () => this.makerFor(this.#active),
      beforeChange: this.#beforeMakerChanges,
    });
    HostState.of(host).automatic = {
      runAsLibrary: (work) => this.runAs("library", work),
      endUnused: () => this.endUnused(),
    };
  }

  static of(host: Scene): AutomaticOwnership {
    return HostState.of(host).part(AutomaticOwnership);
  }

  /** Whether it matters whose code runs. */
  get isWatching(): boolean {
    return !!this.#watch;
  }

  /** From now on, this content owns what is made for it. */
  addScene(content: ListedContent): void {
    this.#madeFor(content);
    content.ownsWhatIsMade = true;
  }

  setActive(content: ListedContent | undefined): void {
    this.#beforeMakerChanges();
    this.#active = content;
  }

  /** Among the hosts of one engine, this one gets the sounds that appear while no setup is waiting. */
  preferForShared(): void {
    this.#shared.shown = this.host;
  }

  /** Who makes what this scene's own code makes. */
  makerFor(content: ListedContent | undefined): MadeObjects | "application" {
    const made = content?.ownsWhatIsMade ? content.madeObjects : undefined;
    return made && !made.isOver ? made : "application";
  }

  /** Runs work for a maker, or with none for whoever is presumed to run. */
  runAs<Result>(maker: Maker | undefined, work: () => Result): Result {
    const [before, hostBefore] = [this.#current.running, this.#shared.running];
    this.#current.setRunning(maker);
    this.#shared.running = this.host;
    try {
      return work();
    } finally {
      this.#current.setRunning(before);
      this.#shared.running = hostBefore;
    }
  }

  /** Runs work that calls `setRunning` before each script, and undoes that afterwards. */
  runScripts(work: () => void): void {
    this.runAs(this.#current.running, work);
  }

  setRunning(maker: Maker | undefined): void {
    this.#current.setRunning(maker);
  }

  /** Runs work for a scene of any kind. If that has ended, what the work has made ends at once. */
  runFor<Result>(content: ListedContent, work: () => Result): Result {
    const [made, before] = [this.#madeFor(content), this.#inRun];
    this.#inRun = made;
    try {
      return this.runAs(made, work);
    } finally {
      this.#inRun = before;
      if (made.isOver) this.#endLateObjects(made);
    }
  }

  /** Runs a scene's setup. Until it returns, it is taken to make what appears between frames. */
  async runSetupAsync(content: ListedContent, run: () => unknown): Promise<unknown> {
    const setup = this.#setups.begin(content, this.makerFor(content));
    if (this.#watch) this.#setups.observeHost();
    this.#shared.settingUp.set(setup, this.host);
    try {
      return await this.runAs(setup.maker, run);
    } finally {
      // Its code has just run, whichever setup is the newest.
      this.#giveGuessesTo(setup.maker);
      this.#setups.end(setup);
      this.#shared.settingUp.delete(setup);
      if (setup.isLate) this.#endLateObjects(setup.maker as MadeObjects, setup.takeSuspects());
    }
  }

  /** A waiting setup that uses its `LoadedScene` shows that its code is running, until its next `await`. */
  noteUseOf(content: ListedContent): void {
    const setup = this.#current.running ? undefined : this.#setups.waitingFor(content);
    if (!setup || setup === this.#setups.presumed || this.host.isDisposed) return;
    const made = setup.maker as MadeObjects;
    // A late setup is never presumed to run, so what it made just now went to another.
    if (setup.isLate) this.#giveGuessesTo(made);
    this.#startWatching();
    this.#setups.resume(setup, () => setup.isLate && this.#endLateObjects(made));
  }

  /** Runs one of Babylon's own loaders for us. What that makes is not told from a scene's objects until it is done. */
  async duringLoadAsync<Result>(load: () => Promise<Result>): Promise<Result> {
    this.#loadsUnderWay++;
    try {
      return await load();
    } finally {
      this.#loadsUnderWay--;
      if (this.#cleanUp.isWaitingForLoad) this.endUnused();
    }
  }

  /** Whether Babylon is loading something that this scene's code asked for. */
  isLoadingFor(content: ListedContent): boolean {
    const maker = this.makerFor(content);
    return this.#watch && maker !== "application"
      ? this.#watch.imports.isLoadingFor(maker)
      : this.host.getWaitingItemsCount() > 0;
  }

  /** Call it before these scenes end. */
  expectEndOf(leaving: readonly ListedContent[]): void {
    for (const scene of leaving) this.#cleanUp.noteRenderersOf(scene);
  }

  /** Ends the resources that unloaded scenes made, and that nothing uses any more. */
  endUnused(): void {
    const isLoadUnderWay = this.#loadsUnderWay > 0 || !!this.#watch?.imports.isImportingForScene;
    this.runAs("library", () => this.#cleanUp.endUnused(isLoadUnderWay));
    this.#stopWatchingIfUnwanted();
  }

  /** Call it when the manager is disposed. */
  release(): void {
    this.#isWatchWanted = false;
    if (this.#shared.shown === this.host) this.#shared.shown = undefined;
    for (const [setup, host] of this.#shared.settingUp) if (host === this.host) this.#shared.settingUp.delete(setup);
    this.#stopWatchingIfUnwanted();
  }

  readonly #beforeMakerChanges = (): void => {
    const watch = this.#watch;
    watch?.sounds.noticeNewEngines();
    if (watch?.settings.hasChanges) watch.settings.giveTo(this.#current.maker);
  };

  #madeFor(content: ListedContent): MadeObjects {
    this.#startWatching();
    if (content.hasEnded && !content.madeObjects) return Object.assign(new MadeObjects(content), { isOver: true });
    if (content.madeObjects) return content.madeObjects;
    const made = (content.madeObjects = new MadeObjects(content));
    this.#isWatchWanted = true;
    // Whatever the scene is given to own from now on ends before this.
    content.own(() => this.#endScene(made));
    return made;
  }

  #giveGuessesTo(maker: Maker): void {
    reassign(this.#setups.takeGuesses(), maker);
    this.#watch?.settings.giveTo(maker);
  }

  /** A model or a sound belongs to whoever asked for it, whoever was running as it arrived. */
  readonly #giveArrived = (maker: Maker, things: readonly object[]): void => {
    if (maker !== "library") assignArrived(things, maker);
    // Later, because Babylon has yet to finish with them, and the game may yet keep them.
    void afterPendingMicrotasks().then(() => {
      if (maker instanceof MadeObjects && maker.isOver) this.#endLateObjects(maker);
      else if (this.#cleanUp.isWaitingForLoad || !this.#isWatchWanted) this.endUnused();
    });
  };

  #endScene(made: MadeObjects): void {
    this.#beforeMakerChanges();
    made.isOver = true;
    this.#setups.markLate(made);
    this.#endObjectsOf(made);
  }

  /**
   * Ends what was made for a scene after that had ended.
   * @param suspects What unknown code made meanwhile. The active scene keeps what it has of that, but for the glTF
   * models, which are what setups wait for.
   */
  #endLateObjects(made: MadeObjects, suspects: readonly Entry[] = []): void {
    const things = new Set(suspects.map(([thing]) => thing));
    dropAutomaticClaims(modelsAmong(this.host, things).filter((thing) => things.has(thing)));
    for (const entry of suspects) made.add(entry);
    this.#endObjectsOf(made);
    this.endUnused();
  }

  #endObjectsOf(made: MadeObjects): void {
    // These end when their import does.
    dropAutomaticClaims(this.#watch?.imports.unfinishedModels ?? []);
    this.runAs("library", () => {
      this.#cleanUp.end(made.takeAll(), made);
      this.#watch?.settings.undoThoseOf(made.content);
    });
  }

  #startWatching(): void {
    if (this.#watch) return;
    const { host } = this;
    const [current, setups] = [this.#current, this.#setups];
    const takesShared = () => (this.#shared.taker ?? host) === host;
    const imports = new Imports(host, current, this.#giveArrived);
    const journal = new Journal(host, {
      current,
      setups,
      takesShared,
      isInRun: () => current.maker === this.#inRun,
      onFromUnknownCode: (thing) => imports.noteFromUnknownCode(thing),
    });
    const sounds = new Sounds(host, { journal, current, takesShared, onArrived: this.#giveArrived });
    const settings = new SettingChanges(host, () => {
      if (!current.running && setups.isGuessing) setups.noteGuess([]);
      return !!(current.running ?? setups.presumed);
    });
    const countScenes = () =>
      [...contentsOf(host)].filter((content) => this.makerFor(content) !== "application").length;
    const stopReplacingPhysics = replaceEmptyPhysics(host, countScenes);
    const stop = undoAll([journal.stop, imports.stop, () => sounds.stop(), settings.stop, stopReplacingPhysics]);
    this.#watch = { settings, imports, sounds, stop };
    setups.observeHost();
    restoreQuickLayout(host);
  }

  #stopWatchingIfUnwanted(): void {
    const isNeeded = this.#isWatchWanted || this.#watch?.imports.isImportingForScene;
    if (isNeeded && !this.host.isDisposed) return;
    this.#setups.stopObserving();
    this.#watch?.stop();
    this.#watch = undefined;
  }
}
