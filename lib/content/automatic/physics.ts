// No list holds a version 2 engine's shapes and constraints, and they stay in its memory until they are disposed. So
// while a host has a defined scene, the plugin's own methods tell us of them.
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { IPhysicsEngine } from "@babylonjs/core/Physics/IPhysicsEngine.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine.js";
import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../../common/errors.js";
import { intercept, type Method } from "../../common/intercept.js";
import { hasPhysicsEngine } from "../babylon/host.js";
import { problemListenerOf } from "../host/problems.js";

export const physicsEngineOf = (host: Scene): IPhysicsEngine | null =>
  hasPhysicsEngine(host) ? host.getPhysicsEngine() : null;

export function bodiesOf(host: Scene): readonly PhysicsBody[] {
  const engine = physicsEngineOf(host);
  return engine?.getPluginVersion() === 2 ? (engine as PhysicsEngine).getBodies() : [];
}

/** The plugin of a host's version 2 engine, which has observables of its own. */
export function pluginOf(host: Scene): object | undefined {
  const engine = physicsEngineOf(host);
  return engine?.getPluginVersion() === 2 ? (engine.getPhysicsPlugin() ?? undefined) : undefined;
}

const PLUGIN_IGNORED =
  "enablePhysics ignores this level's plugin, because a kept body is in the earlier level's. Enable physics once, before the first transition.";

/** The engines that were enabled while their host had a defined scene. */
const enabledByScenes = new WeakSet<IPhysicsEngine>();

const unlistedByHost = new WeakMap<Scene, Record<"shapes" | "constraints", Set<IDisposable>>>();

/** The shapes and constraints that were made in a host while it was watched. */
export function unlistedPhysicsOf(host: Scene) {
  const unlisted = unlistedByHost.get(host) ?? { shapes: new Set(), constraints: new Set() };
  unlistedByHost.set(host, unlisted);
  return unlisted;
}

/** Keeps `unlistedPhysicsOf` current for one host. */
export class PhysicsWatch {
  readonly #undoOnHost: () => void;
  #undoOnPlugin: (() => void)[] = [];

  /** @param isEngineInUse Whether any scene but the one that is calling is loaded. */
  constructor(
    private readonly host: Scene,
    private readonly isEngineInUse: () => boolean,
  ) {
    this.#watchPlugin();
    this.#undoOnHost = intercept(host, "enablePhysics", (enable, gravity: Vector3 | null, plugin: object | undefined) =>
      this.#enablePhysics(enable, gravity, plugin),
    );
  }

  dispose(): void {
    this.#undoOnHost();
    for (const undo of this.#undoOnPlugin) undo();
  }

  /**
   * Babylon ignores this call when the host has an engine. A level that makes it expects its gravity and its plugin, so
   * an engine that an earlier level left empty is replaced.
   */
  #enablePhysics(enable: Method, gravity: Vector3 | null, plugin: object | undefined): unknown {
    const { host } = this;
    const former = physicsEngineOf(host);
    if (former && enabledByScenes.has(former)) {
      const wantsReplacing = !!plugin && plugin !== former.getPhysicsPlugin() && !this.isEngineInUse();
      if (wantsReplacing && bodiesOf(host).length === 0) host.disablePhysicsEngine();
      else {
        if (gravity) former.setGravity(gravity);
        if (wantsReplacing) problemListenerOf(host).warn(new AddressablesError("INVALID_ARGUMENT", PLUGIN_IGNORED));
      }
    }
    const result = enable(gravity, plugin);
    const engine = physicsEngineOf(host);
    if (engine && engine !== former) {
      enabledByScenes.add(engine);
      this.#watchPlugin();
    }
    return result;
  }

  #watchPlugin(): void {
    for (const undo of this.#undoOnPlugin) undo();
    const plugin = pluginOf(this.host);
    const { shapes, constraints } = unlistedPhysicsOf(this.host);
    const track = (name: string, update: (thing: IDisposable) => unknown) =>
      intercept(plugin!, name, (original, thing: IDisposable, ...rest: unknown[]) => {
        const result = original(thing, ...rest);
        update(thing);
        return result;
      });
    this.#undoOnPlugin = !plugin
      ? []
      : [
          track("initShape", (shape) => shapes.add(shape)),
          track("disposeShape", (shape) => shapes.delete(shape)),
          track("initConstraint", (constraint) => constraints.add(constraint)),
          track("disposeConstraint", (constraint) => constraints.delete(constraint)),
        ];
  }
}
