import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { Scene, type SceneOptions } from "@babylonjs/core/scene.js";
import type { Addressables } from "../../addressables/addressables.js";
import type { CatalogScenes } from "../../addressables/catalog-scenes.js";
import { AddressablesError } from "../../common/errors.js";
import { attempt } from "../../common/notify.js";
import type { AdvancedSceneManager, AdvancedSceneManagerOptions } from "../advanced-scene-manager.js";
import type { SwitcherLink } from "../contracts/switcher-link.js";
import { Definitions } from "../defined/definitions.js";
import { ManagerEvents } from "../manager-events.js";
import { CallOrder } from "../operations/call-order.js";
import { isSame } from "../operations/is-same.js";
import type { OperationState } from "../operations/operation-state.js";
import { TransitionQueue } from "../operations/transition-queue.js";
import { CatalogSceneData, isCatalogInfo } from "../references/catalog-scene-data.js";
import type { ILoadSceneInfo } from "../references/load-scene-info.js";
import type { SceneDirectory } from "../references/look-up.js";
import type { ISceneData } from "../references/scene-data.js";
import type { SceneParameters } from "../references/scene-parameters.js";
import { DefaultScene, withDefaultScene } from "../state/default-scene.js";
import type { SceneRecord } from "../state/scene-record.js";
import { Level, type LevelClient } from "./level.js";

type LevelOptions = Pick<AdvancedSceneManagerOptions, "strict" | "frameBudgetMs"> & { sceneOptions?: SceneOptions };

interface HeldLevel {
  /** What its targets lead to. */
  readonly identity: unknown;
  onTaken(heir: OperationState): void;
}

/** What the transitions of one `SceneSwitcher` share: its levels, and which of them the player sees. */
export class SwitcherContext implements SceneDirectory, SwitcherLink {
  readonly definitions = Definitions.of(this);
  readonly events = new ManagerEvents();
  readonly managerCreated = new Observable<AdvancedSceneManager>();
  readonly transitions: TransitionQueue;
  /** The levels of held transitions, oldest first. */
  readonly heldLevels = new Map<Level, HeldLevel>();
  /** When the transition whose level is on show entered the queue. */
  shownAt = 0;
  readonly #levels = new Set<Level>();
  readonly #defaultScene = new DefaultScene(() => (this.#shown ?? this.#loadingScene)?.host);
  #shown?: Level;
  #loadingScene?: Level;

  constructor(
    readonly engine: AbstractEngine,
    readonly addressables: Addressables,
    private readonly options: LevelOptions,
  ) {
    this.transitions = new TransitionQueue(new CallOrder(), this.events.report, () => this.#shown?.host ?? null);
    this.transitions.onFinished = () => this.#shown?.manager.context.announceShown();
  }

  get catalog(): CatalogScenes {
    return this.addressables.scenes;
  }

  /** The level that the last transition brought. */
  get shown(): Level | undefined {
    return this.#shown;
  }

  /** The level that is drawn: a 3D loading scene, or else the one on show. */
  get drawn(): Level | undefined {
    return this.#loadingScene ?? this.#shown;
  }

  get scenesOnShow(): SceneRecord[] {
    return this.#shown?.manager.context.registry.loaded ?? [];
  }

  get isCovered(): boolean {
    return this.transitions.isCovered || !this.#shown;
  }

  isOnShow(host: Scene): boolean {
    return this.#shown?.host === host && !this.transitions.isCovered;
  }

  createSceneData(info: ILoadSceneInfo): ISceneData {
    if (isCatalogInfo(info)) return new CatalogSceneData(this.catalog, info);
    throw new AddressablesError("INVALID_ARGUMENT", "A SceneSwitcher loads defined scenes and those of its catalog.");
  }

  /** Makes a host and starts building scenes in it. Its manager's news is passed on, and is in the log already. */
  createLevel(parameters: SceneParameters, args: unknown, client: LevelClient): Level {
    const { events } = this;
    const { sceneOptions, strict, frameBudgetMs } = this.options;
    const host = new Scene(this.engine, sceneOptions);
    const managerOptions = { catalog: this.addressables, strict, frameBudgetMs, switcher: this };
    const level = new Level(host, managerOptions, parameters, args, () => this.scenesOnShow, client);
    const { manager } = level;
    this.#levels.add(level);
    this.#defaultScene.add(host);
    manager.onSceneShownObservable.add((scene) => events.notify(events.shown, scene));
    manager.onWarningObservable.add((warning) => events.notify(events.warning, warning));
    manager.onErrorObservable.add((error) => events.notifyOfLoggedError(error));
    host.onDisposeObservable.add(() => this.#forget(level));
    withDefaultScene(host, () => events.notify(this.managerCreated, manager));
    return level;
  }

  /** The newest held level with these targets. A transition that has no args accepts any. */
  takeHeldLevel(identity: unknown, args: unknown, heir: LevelClient): Level | undefined {
    for (const [level, held] of [...this.heldLevels].reverse()) {
      if (level.isDisposed || !isSame(identity, held.identity)) continue;
      if (args !== undefined && !isSame(args, level.args)) continue;
      this.heldLevels.delete(level);
      held.onTaken(heir.operation);
      level.handTo(heir);
      return level;
    }
    return undefined;
  }

  /** Puts a level on show, and disposes the one that was. */
  show(level: Level | undefined): void {
    const old = this.#shown;
    this.#shown = level;
    this.#applyDrawn();
    this.disposeLevel(old);
  }

  showLoadingScene(level: Level): void {
    this.#loadingScene = level;
    this.#applyDrawn();
  }

  disposeLevel(level: Level | undefined): void {
    if (!level) return;
    this.#forget(level);
    attempt(() => level.dispose(), this.events.report);
    this.#defaultScene.apply();
  }

  dispose(): void {
    this.transitions.dispose();
    for (const level of [...this.#levels].reverse()) this.disposeLevel(level);
    this.events.clear();
    this.managerCreated.clear();
  }

  #forget(level: Level): void {
    if (!this.#levels.delete(level)) return;
    if (this.#shown === level) this.#shown = undefined;
    if (this.#loadingScene === level) this.#loadingScene = undefined;
    this.#applyDrawn();
  }

  #applyDrawn(): void {
    const { drawn } = this;
    attempt(() => drawn?.setSeen(true), this.events.report);
    if (this.#shown !== drawn) this.#shown?.setSeen(false);
    this.#defaultScene.apply();
  }
}
