import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../common/abort.js";
import type { ManagerSettings } from "./contracts/options.js";
import type { SwitcherLink } from "./contracts/switcher-link.js";
import type { ManagerEvents } from "./manager-events.js";
import { CallOrder } from "./operations/call-order.js";
import type { AnyOperation } from "./operations/operation-state.js";
import { TransitionQueue } from "./operations/transition-queue.js";
import type { ILoadSceneInfo } from "./references/load-scene-info.js";
import { lookUp, type SceneDirectory } from "./references/look-up.js";
import type { ISceneManager } from "./scene-manager.js";
import { SceneRecord, type SceneRequestOptions } from "./state/scene-record.js";
import { SceneRegistry } from "./state/scene-registry.js";

/** What a kind of manager knows about where scenes come from. */
export interface SceneSource extends SceneDirectory {
  /** Resolves once `createSceneData` can answer. */
  prepareAsync(signal: AbortSignal): unknown;
  /** Turns the `args` of a call into what the handler gets. */
  readArgs(args: unknown, signal: AbortSignal): unknown;
}

/** What the operations of one manager share. */
export class ManagerContext {
  readonly host: Scene;
  readonly registry: SceneRegistry;
  readonly callOrder = new CallOrder();
  readonly transitions: TransitionQueue;
  /** Scenes that can be drawn, and wait for a screen to lift. */
  readonly #toBeShown = new Set<SceneRecord>();

  constructor(
    readonly manager: ISceneManager,
    readonly events: ManagerEvents,
    readonly settings: ManagerSettings,
    readonly source: SceneSource,
    private readonly switcher?: SwitcherLink,
  ) {
    this.host = manager.host;
    this.transitions = new TransitionQueue(this.callOrder, events.report, () => this.host);
    this.transitions.onFinished = () => this.announceShown();
    this.registry = new SceneRegistry(this.host, events, settings, (operation) => this.budgetFor(operation));
  }

  /** How many milliseconds an operation may work before it lets the page draw. */
  budgetFor(operation: AnyOperation | undefined): number {
    const { covered, foreground, background } = this.settings.budget;
    if (operation && (operation.priority < 0 || !operation.isAllowed)) return background;
    const isCovered = this.transitions.isCovered || (this.switcher?.isCovered ?? this.registry.entered.length === 0);
    return isCovered ? covered : foreground;
  }

  /** Resolves once references can be looked up, which for most managers is when the catalog has arrived. */
  async prepareAsync({ signal }: AnyOperation): Promise<void> {
    await abortable(Promise.resolve(this.source.prepareAsync(signal)), signal);
  }

  /** Looks a reference up, and makes the record of a new copy of its scene. It starts no work. */
  createRecord(info: ILoadSceneInfo, request: SceneRequestOptions = {}): SceneRecord {
    const { data, defined, handlerClass = request.handlerClass } = lookUp(this.source, info);
    return new SceneRecord(
      this.registry,
      data,
      { ...request, handlerClass },
      { defined, catalog: this.source.catalog },
    );
  }

  /** Notes that only a loading screen can still hide these scenes. */
  expectShown(records: readonly SceneRecord[]): void {
    for (const record of records) if (!record.isLoadingScene) this.#toBeShown.add(record);
  }

  /** Tells observers of those scenes, unless a screen hides them. */
  announceShown(): void {
    for (const record of this.#toBeShown) {
      const isHidden = this.transitions.isCovered || this.switcher?.isOnShow(this.host) === false;
      if (isHidden && record.isLoaded) continue;
      this.#toBeShown.delete(record);
      if (record.isLoaded) this.events.notify(this.events.shown, record.scene);
    }
  }
}
