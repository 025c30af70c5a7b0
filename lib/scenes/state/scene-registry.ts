import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { isAbortError } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import { attempt, notifySafely } from "../../common/notify.js";
import { applySceneSettings } from "../../content/host-settings.js";
import { contentOwning } from "../../content/move-node.js";
import { guardHostListeners } from "../../content/guard-host-listeners.js";
import { Updater } from "../../handlers/updater.js";
import type { Job } from "../operations/operation-state.js";
import { LoadedScene } from "./loaded-scene.js";
import { reportTo } from "../report.js";
import type { FrameBudget, ISceneManager, SceneManagerOptions } from "../scene-manager.js";
import type { Slot } from "./scene-record.js";
import type { TransitionCover } from "../operations/screen-session.js";
import { ActiveCamera } from "./active-camera.js";

const DEFAULT_BUDGET: FrameBudget = { covered: 30, foreground: 12, background: 6 };

/** The scenes of one host and the steps that change them. Each step is synchronous, so no job sees half of one. */
export class Roster {
  /** Asked for and not yet in the host, in call order. */
  readonly pending = new Set<Slot>();
  /** From Loaded to Unloaded, oldest first. */
  readonly entered = new Set<Slot>();
  /** The screens that are up or on their way out. */
  readonly covers = new Set<TransitionCover>();
  readonly updater: Updater;
  readonly useSceneCamera: boolean;
  readonly isStrict: boolean;
  active?: Slot;
  /** A 3D loading scene, which is on show in place of the active one. */
  loadingScene?: Slot;
  /** Counts the changes that can make a warm-up stale. */
  version = 0;
  isDisposed = false;

  readonly #viewpoint: ActiveCamera;
  readonly #budget: FrameBudget;
  readonly #freeing = new Set<Slot>();
  readonly #observers: { remove(): void }[];
  /** The active scene as observers know it. */
  #announced?: Slot;
  #shown?: Slot;

  constructor(
    readonly host: Scene,
    readonly manager: ISceneManager,
    { useSceneCamera = true, strict = false, frameBudgetMs }: SceneManagerOptions,
  ) {
    this.isStrict = strict;
    this.useSceneCamera = useSceneCamera;
    this.#budget = { ...DEFAULT_BUDGET };
    for (const use of Object.keys(DEFAULT_BUDGET) as (keyof FrameBudget)[]) {
      const budget = (typeof frameBudgetMs === "object" ? frameBudgetMs?.[use] : frameBudgetMs) ?? DEFAULT_BUDGET[use];
      if (!(budget > 0)) throw new AddressablesError("INVALID_ARGUMENT", `frameBudgetMs must be above 0: ${budget}.`);
      this.#budget[use] = budget;
    }
    this.#viewpoint = new ActiveCamera(host, useSceneCamera);
    this.updater = new Updater({
      sceneOf: (owner) => (owner instanceof LoadedScene ? owner.slot : this.slotOf(owner as Node | undefined)),
      isOpening: (slot) => (slot as Slot).state !== "open",
      report: this.report,
      warn: this.warn,
    });
    this.#observers = [
      host.onBeforeRenderObservable.add(() => this.updater.update(host.getEngine().getDeltaTime() / 1000)),
      // This comes after the application's own per-frame code, which may have disposed the camera.
      host.onBeforeRenderTargetsRenderObservable.add(() => this.#viewpoint.ensureCamera()),
    ];
  }

  /** For failures that no caller can be told of. */
  readonly report = (thrown: unknown): void => reportTo(this.manager, thrown);

  readonly warn = (warning: AddressablesError): void => {
    Logger.Warn(warning.message);
    this.notify(this.manager.onWarningObservable, warning);
  };

  notify<Value>(observable: Observable<Value>, value: Value): void {
    notifySafely(observable, value, this.report);
  }

  get loaded(): Slot[] {
    return [...this.entered].filter((slot) => slot.isLoaded);
  }

  budgetFor(job: Job | undefined): number {
    const { covered, foreground, background } = this.#budget;
    if (job && (job.priority < 0 || !job.isAllowed)) return background;
    return this.covers.size || !this.entered.size ? covered : foreground;
  }

  /** The scene that a node ends with: the one that holds or owns it, or else its nearest ancestor's. */
  slotOf(node: Node | null | undefined): Slot | undefined {
    if (!node) return undefined;
    const content = contentOwning(node);
    for (const slot of this.entered) {
      if (slot.content === content || slot.owned.has(node) || slot.guests.has(node)) return slot;
    }
    return this.slotOf(node.parent);
  }

  /** Counts a scene as on its way, in the hands of this job. */
  expect(slot: Slot, job: Job): void {
    slot.setOwner(job);
    this.pending.add(slot);
  }

  /** Puts scenes into the host: Loaded for each, then the change of the active scene. */
  enter(slots: readonly Slot[], active: Slot | undefined): void {
    for (const slot of slots) {
      slot.content!.enter();
      slot.state = "opening";
      slot.data.loadedScene = slot.scene;
      this.pending.delete(slot);
      this.entered.add(slot);
      if (slot.isLoadingScene) this.loadingScene = slot;
    }
    for (const slot of slots) {
      if (slot.handler) this.updater.attach(slot.handler, slot.scene);
      this.updater.attachNamedScripts(slot.content!.container.getNodes());
    }
    for (const { scene } of slots) this.notify(this.manager.onSceneLoadedObservable, scene);
    this.activate(active?.isLoaded ? active : this.active);
  }

  /** Starts the scripts of scenes that are set up, and says Opened. */
  open(slots: readonly Slot[]): void {
    const opened = slots.filter((slot) => slot.isLoaded);
    for (const slot of opened) Object.assign(slot, { state: "open", hasOpened: true });
    this.updater.start();
    for (const slot of opened) {
      attempt(
        () => slot.isLoaded && slot.handler?.onSceneOpened?.(),
        (error) => isAbortError(error) || this.report(slot.handlerFailure("onSceneOpened", error)),
      );
      if (slot.isLoaded) this.notify(this.manager.onSceneOpenedObservable, slot.scene);
      slot.landed.open();
    }
  }

  activate(slot: Slot | undefined): void {
    if (this.isDisposed) return;
    this.active = slot;
    this.#present();
    this.announce();
  }

  /** Tells observers of the active scene, if it is not the one that they know. */
  announce(): void {
    const [previous, current] = [this.#announced?.scene ?? null, this.active?.scene ?? null];
    this.#announced = this.active;
    if (previous !== current) this.notify(this.manager.onActiveSceneChangedObservable, { previous, current });
  }

  /** The first step of an unload. The handler's teardown comes next. */
  beginUnload(slot: Slot): void {
    slot.state = "unloading";
    slot.landed.open();
    this.notify(this.manager.onSceneUnloadingObservable, slot.scene);
  }

  /** Stops the scenes' scripts and takes them out of the host at once. Resolves when their memory is free. */
  remove(slots: readonly Slot[]): Promise<unknown> {
    for (const slot of slots) {
      this.updater.stop(slot);
      slot.end();
    }
    if (this.isDisposed) return Promise.resolve();
    if (slots.includes(this.loadingScene!)) this.loadingScene = undefined;
    if (slots.includes(this.active!)) this.active = this.loaded.findLast((slot) => !slot.isLoadingScene);
    this.#present();
    return Promise.all(slots.map((slot) => this.freeAsync(slot)));
  }

  /** The last step of an unload, and of a load that never entered. */
  forget(slot: Slot): void {
    slot.state = "gone";
    slot.holder = undefined;
    slot.landed.open();
    slot.gone.open();
    this.pending.delete(slot);
    if (this.entered.delete(slot)) this.notify(this.manager.onSceneUnloadedObservable, slot.scene);
  }

  /** Ends a scene that never entered. Resolves when nothing of it is left. */
  async discardAsync(slot: Slot): Promise<void> {
    this.forget(slot);
    slot.end();
    this.#freeing.add(slot);
    await Promise.allSettled([slot.ready]);
    await this.freeAsync(slot);
  }

  async freeAsync(slot: Slot): Promise<void> {
    this.#freeing.add(slot);
    await slot.content?.disposeAsync(() => this.budgetFor(slot.owner)).catch(this.report);
    await slot.releaseAsync();
    this.#freeing.delete(slot);
  }

  dispose(isHostAlive: boolean): void {
    this.isDisposed = true;
    for (const observer of this.#observers) observer.remove();
    for (const cover of this.covers) void cover.hideAsync();
    this.covers.clear();
    for (const slot of [...this.pending]) void this.discardAsync(slot);
    const slots = [...this.entered].reverse();
    for (const slot of slots) {
      if (slot.isLoaded) this.beginUnload(slot);
      void slot.tearDownAsync();
    }
    void this.remove(slots);
    this.updater.stop();
    for (const slot of slots) {
      if (slot.isAdopted && !this.#freeing.has(slot)) slot.content!.forget();
      else this.#freeing.add(slot);
    }
    this.active = this.loadingScene = undefined;
    this.#present();
    for (const slot of this.#freeing) {
      attempt(() => slot.content?.dispose(), this.report);
      void slot.releaseAsync();
    }
    this.#viewpoint.dispose(isHostAlive);
    for (const slot of slots) this.forget(slot);
    this.announce();
  }

  #present(): void {
    const shown = this.loadingScene ?? this.active;
    if (shown !== this.#shown) applySceneSettings(this.host, shown?.content ?? null);
    this.#shown = shown;
    guardHostListeners(this.host)(() => this.#viewpoint.show(shown));
    this.version++;
    for (const slot of this.pending) slot.holder?.job.wake?.();
  }
}
