// Babylon makes textures, observers and the like on first use, for objects that may belong to anyone. Nothing says for
// which, except that the object refers to them. So this follows references, as a garbage collector does.
import { AudioEngineV2 } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Effect } from "@babylonjs/core/Materials/effect.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observable, Observer } from "@babylonjs/core/Misc/observable.js";
import { SmartArray } from "@babylonjs/core/Misc/smartArray.js";
import { Node } from "@babylonjs/core/node.js";
import { Scene } from "@babylonjs/core/scene.js";
import { disposeObserverOf } from "../babylon/container-observers.js";
import { containerOf } from "../babylon/containers.js";
import { postProcessesOf } from "../babylon/effects.js";
import { listNameOf } from "../babylon/host-lists.js";
import { helpersOf } from "../babylon/host.js";
import { pluginMessageOf } from "../babylon/materials.js";

/** From a camera, its inputs' observers are four references away. */
const DEPTH = 5;

/** These refer to everything, or to whatever the last frame happened to draw. */
const isDeadEnd = (value: object) =>
  value instanceof Node ||
  value instanceof Scene ||
  value instanceof AbstractEngine ||
  value instanceof Observable ||
  value instanceof SmartArray ||
  value instanceof Effect ||
  ArrayBuffer.isView(value) ||
  value instanceof AudioEngineV2 ||
  // A physics engine, or its plugin.
  "getPluginVersion" in value ||
  "nodeType" in value;

function fieldsOf(holder: object): unknown[] {
  const { engine, outBus, metadata, renderTargetTexture } = holder as Record<string, unknown>;
  // A bus's other fields lead to every sound that plays through it.
  if (engine instanceof AudioEngineV2) return [outBus];
  if (holder instanceof Map || holder instanceof Set) return [...(holder.values() as Iterable<unknown>)];
  if (Array.isArray(holder)) return typeof holder[0] === "number" ? [] : holder;
  // A geometry, a colour or a matrix leads to nothing but numbers.
  if (holder instanceof Observer || "applyToMesh" in holder || "asArray" in holder) return [];
  const pluginMessage = pluginMessageOf(holder);
  // What an application keeps in `metadata` says nothing of what Babylon needs, and can lead anywhere.
  const fields = Object.values(holder).filter((value) => value !== metadata && value !== pluginMessage);
  // The pre-pass renderer makes a target of its own for each of the host's, which ends with that one.
  return "isRenderTarget" in holder ? fields.filter((value) => value !== renderTargetTexture) : fields;
}

const PLAIN_NODES = new Set(["TransformNode", "Mesh", "InstancedMesh", "GroundMesh", "LinesMesh"]);

/** There are thousands of these, so only the fields that can matter are followed. A trail, for one, has an observer. */
function fieldsOfTransformNode(node: TransformNode): unknown[] {
  const observers = PLAIN_NODES.has(node.getClassName())
    ? []
    : Object.values(node).filter((value) => value instanceof Observer);
  const { material, skeleton, morphTargetManager, geometry, physicsBody, behaviors } = node as AbstractMesh;
  return [material, skeleton, morphTargetManager, geometry, physicsBody?.shape, ...behaviors, ...observers];
}

function fieldsOfRoot(root: object): unknown[] {
  if (root instanceof TransformNode) return fieldsOfTransformNode(root);
  if (!(root instanceof Node) || listNameOf(root) !== "cameras") return fieldsOf(root);
  // A post-process is not needed just because it is attached.
  const attached = new Set<unknown>(postProcessesOf(root as never));
  return fieldsOf(root).filter((value) => !(Array.isArray(value) && value.some((item) => attached.has(item))));
}

/** Those of the candidates that the host itself, or one of these objects, refers to. */
export function findStillNeeded(
  host: Scene,
  listStaying: () => Iterable<object>,
  candidates: ReadonlySet<object>,
): Set<object> {
  const needed = new Set<object>();
  const depthsLeft = new Map<object, number>();

  const visitRoot = (root: object) => {
    if (depthsLeft.get(root) === Infinity) return;
    depthsLeft.set(root, Infinity);
    if (candidates.has(root)) needed.add(root);
    for (const value of fieldsOfRoot(root)) visit(value, DEPTH - 1);
    keepContainerOf(root);
  };
  // A container of the application's own would dispose all that it lists.
  const keepContainerOf = (thing: object) => {
    const container = containerOf(thing);
    const observer = container && disposeObserverOf(container);
    if (observer && candidates.has(observer)) needed.add(observer);
  };
  const visit = (value: unknown, depthLeft: number) => {
    if (typeof value !== "object" || !value || isDeadEnd(value) || (depthsLeft.get(value) ?? -1) >= depthLeft) return;
    if (candidates.has(value)) return visitRoot(value);
    depthsLeft.set(value, depthLeft);
    keepContainerOf(value);
    if (depthLeft > 0) for (const field of fieldsOf(value)) visit(field, depthLeft - 1);
  };

  for (const helper of helpersOf(host)) visit(helper, DEPTH);
  // After most unloads, all that is left over is what the host itself needs.
  if (needed.size < candidates.size) for (const root of listStaying()) visitRoot(root);
  return needed;
}

/** What one of these objects holds in a field of its own, as an aggregate does its body and a GUI its layer. */
export function directlyHeldBy(holders: Iterable<object>): Set<unknown> {
  return new Set(
    [...holders].filter((holder) => !(holder instanceof Node)).flatMap((holder) => Object.values(holder) as unknown[]),
  );
}
