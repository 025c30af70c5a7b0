import { AddressablesError } from "../common/errors.js";
import type { SceneHandler, SceneHandlerClass } from "../handlers/scene-handler.js";
import { toInfo, type ILoadSceneInfo, type SceneReference } from "./references/load-scene-info.js";
import type { RecordView } from "./state/record-view.js";

/** Makes a handler. A class whose constructor takes parameters needs one. */
export type HandlerFactory<Class extends SceneHandlerClass> = Class extends new () => unknown
  ? [create?: () => InstanceType<Class>]
  : [create: () => InstanceType<Class>];

interface Registration {
  readonly type: SceneHandlerClass;
  readonly create: () => SceneHandler<unknown>;
  readonly scene?: ILoadSceneInfo;
  /** What a file may call it in `metadata.handler`. */
  readonly name?: unknown;
}

/** Says which handler class belongs to which scene. The newest registration for a scene counts. */
export class SceneHandlerRegistry {
  readonly #registrations: Registration[] = [];

  /**
   * Gives a scene its handler. Calls can then name the scene by the class, and the compiler checks their `args`.
   * Throws `INVALID_ARGUMENT` if it is given an instance in place of a class.
   *
   * @example
   * ```ts
   * scenes.handlers.register("levels/pong", PongHandler);
   * scenes.handlers.register("ui/shop", Shop, () => new Shop(wallet));
   * ```
   */
  register<Class extends SceneHandlerClass>(
    scene: SceneReference,
    handler: Class,
    ...[create]: HandlerFactory<Class>
  ): void {
    this.#add(handler, create, scene, toInfo(scene));
  }

  /** Gives a handler the name by which scene files ask for it in `metadata.handler`. */
  registerName<Class extends SceneHandlerClass>(
    name: string,
    handler: Class,
    ...[create]: HandlerFactory<Class>
  ): void {
    this.#add(handler, create, name);
  }

  /** @internal The one scene that a class stands for. */
  sceneOf(type: SceneHandlerClass): ILoadSceneInfo {
    const scenes = this.#registrations.flatMap((each) => (each.type === type && each.scene) || []);
    const [first] = scenes;
    if (first && scenes.every((scene) => scene.reference === first.reference)) return first;
    const problem = first
      ? "is registered for several scenes. Name the scene instead."
      : "is registered for no scene. Call handlers.register first.";
    throw new AddressablesError("INVALID_ARGUMENT", `The handler ${type.name} ${problem}`, { key: type.name });
  }

  /** @internal */
  create(record: RecordView): SceneHandler<unknown> | undefined {
    const all = this.#registrations;
    const forScene = all.filter(({ scene }) => scene?.canBeReferenceToScene(record.scene));
    const registration =
      ownRegistrationOf(record) ??
      all.findLast(({ type }) => type === record.request.handlerClass) ??
      forScene.findLast(({ scene }) => record.hasAddressOf(scene!)) ??
      forScene.at(-1) ??
      this.#namedBy(record);
    try {
      return registration?.create();
    } catch (error) {
      throw record.handlerFailure("constructor", error);
    }
  }

  #namedBy(record: RecordView): Registration | undefined {
    const { settings, container } = record.scene;
    const name = [settings, ...container.rootNodes]
      .map(({ metadata }) => (metadata as { handler?: unknown } | null | undefined)?.handler)
      .find((handler) => handler && typeof handler === "string") as string | undefined;
    const registration = name && this.#registrations.findLast((each) => each.name === name);
    if (name === undefined || registration) return registration || undefined;
    throw record.error("MISSING_IMPORT", `names the handler "${name}". Call handlers.registerName before loading it.`);
  }

  #add(type: SceneHandlerClass, create: unknown, name: unknown, scene?: ILoadSceneInfo): void {
    const factory = create ?? (() => new type());
    if (typeof type !== "function" || typeof factory !== "function") {
      throw new AddressablesError("INVALID_ARGUMENT", "A handler is registered by its class, not by an instance.");
    }
    this.#registrations.push({ type, create: factory as Registration["create"], scene, name });
  }
}

function ownRegistrationOf({ defined }: RecordView): Pick<Registration, "create"> | undefined {
  const create = defined?.definition.createHandler;
  return create && { create };
}
