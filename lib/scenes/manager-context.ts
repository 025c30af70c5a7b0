import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import type { ManagerEvents } from "./manager-events.js";
import type { ManagerSettings } from "./manager-options.js";
import { CallOrder } from "./operations/call-order.js";
import type { HeldLoad } from "./operations/held-load.js";
import type { AnyOperation } from "./operations/operation-state.js";
import { TransitionQueue } from "./operations/transition-queue.js";
import { HandlerInfo, keyOf, type ILoadSceneInfo } from "./references/load-scene-info.js";
import type { ISceneData } from "./references/scene-data.js";
import type { ISceneManager } from "./scene-manager.js";
import { SceneRecord, type SceneRequestOptions } from "./state/scene-record.js";
import { SceneRegistry } from "./state/scene-registry.js";

/** What a kind of manager knows about where scenes come from. */
export interface SceneSource {
  /** Resolves once `createSceneData` can answer. */
  prepareAsync(signal: AbortSignal): unknown;
  createSceneData(info: ILoadSceneInfo): ISceneData;
  /** Turns the `args` of a call into what the handler gets. */
  readArgs(args: unknown, signal: AbortSignal): unknown;
}

/** What the operations of one manager share. */
export class ManagerContext {
  readonly host: Scene;
  readonly registry: SceneRegistry;
  readonly callOrder = new CallOrder();
  /** The loads that are under way, in call order. A transition can borrow the scenes of those that are held. */
  readonly heldLoads = new Set<HeldLoad>();
  readonly transitions: TransitionQueue;

  constructor(
    readonly manager: ISceneManager,
    readonly events: ManagerEvents,
    readonly settings: ManagerSettings,
    readonly source: SceneSource,
  ) {
    this.host = manager.host;
    this.transitions = new TransitionQueue(this.callOrder, events.report);
    this.registry = new SceneRegistry(this.host, events, settings, (operation) => this.budgetFor(operation));
  }

  /** How many milliseconds an operation may work before it lets the page draw. */
  budgetFor(operation: AnyOperation | undefined): number {
    const { covered, foreground, background } = this.settings.budget;
    if (operation && (operation.priority < 0 || !operation.isAllowed)) return background;
    const isCovered = this.transitions.isCovered || this.registry.entered.length === 0;
    return isCovered ? covered : foreground;
  }

  /** Resolves once references can be looked up, which for most managers is when the catalog has arrived. */
  async prepareAsync({ signal }: AnyOperation): Promise<void> {
    await abortable(Promise.resolve(this.source.prepareAsync(signal)), signal);
  }

  /** Looks a reference up, and makes the record of a new copy of its scene. It starts no work. */
  createRecord(info: ILoadSceneInfo, request: SceneRequestOptions = {}): SceneRecord {
    if (info.type === "SceneHandle") {
      const message = `A LoadedScene cannot be loaded. For another copy of "${keyOf(info)}", load its loadSceneInfo.`;
      throw new AddressablesError("INVALID_ARGUMENT", message, { key: keyOf(info) });
    }
    if (!(info instanceof HandlerInfo))
      return new SceneRecord(this.registry, this.source.createSceneData(info), request);
    const data = this.source.createSceneData(this.manager.handlers.sceneOf(info.reference));
    return new SceneRecord(this.registry, data, { ...request, handlerClass: info.reference });
  }
}
