import type { IPhysicsEngine } from "@babylonjs/core/Physics/IPhysicsEngine.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { afterCall, followField, type Undo, undoAll } from "../../common/intercept.js";
import { FIELDS, physicsEngineFor } from "../babylon/host.js";
import { defineKind, dispose, type Kind } from "./kind.js";

const isVersion2 = (engine: IPhysicsEngine | null): engine is PhysicsEngine => engine?.getPluginVersion() === 2;

export function bodiesOf(host: Scene): readonly PhysicsBody[] {
  const engine = physicsEngineFor(host);
  return isVersion2(engine) ? engine.getBodies() : [];
}

/** The plugin of a host's version 2 engine. */
export function pluginOf(host: Scene): object | undefined {
  const engine = physicsEngineFor(host);
  return isVersion2(engine) ? (engine.getPhysicsPlugin() ?? undefined) : undefined;
}

/** Watches the plugin of the host's version 2 engine, and of each that replaces it. */
export const followPlugin = (host: Scene, watch: (plugin: object, engine: PhysicsEngine) => Undo): Undo =>
  followField(host, FIELDS.physicsEngine, (engine: IPhysicsEngine) =>
    isVersion2(engine) ? watch(engine.getPhysicsPlugin(), engine) : () => {},
  );

export const BODIES = defineKind<PhysicsBody>({
  is: (thing) => "getMotionType" in thing && "transformNode" in thing,
  list: bodiesOf,
  watch: (host, note) => followPlugin(host, (_, engine) => afterCall(engine, "addBody", note)),
  uses: (body) => [body.shape],
  holds: () => [],
  end: dispose,
});

/** No list holds shapes and constraints, and they stay in the engine's memory until they are disposed. */
function madeByPlugin(noun: "Shape" | "Constraint"): Kind {
  const disposed = new WeakSet<object>();
  return {
    list: () => [],
    isAlive: (thing) => !disposed.has(thing),
    watch: (host, note) =>
      followPlugin(host, (plugin) =>
        undoAll([
          afterCall(plugin, `init${noun}`, (thing: object) => (disposed.delete(thing), note(thing))),
          afterCall(plugin, `dispose${noun}`, (thing: object) => disposed.add(thing)),
        ]),
      ),
    end: dispose,
  };
}

export const SHAPES: Kind = { ...madeByPlugin("Shape"), is: (thing) => "filterMembershipMask" in thing };

export const CONSTRAINTS = madeByPlugin("Constraint");
