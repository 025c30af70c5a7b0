import { AudioEngineV2 } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Observable, Observer } from "@babylonjs/core/Misc/observable.js";
import { SmartArray } from "@babylonjs/core/Misc/smartArray.js";
import { Node } from "@babylonjs/core/node.js";
import { Scene } from "@babylonjs/core/scene.js";
import { Effect } from "@babylonjs/core/Materials/effect.js";
import { pluginMessageOf } from "../babylon/materials.js";
import { kindOf } from "./all-kinds.js";

/** From a camera, its inputs' observers are four references away. */
const DEPTH = 5;

/** These refer to everything, or to whatever the last frame happened to draw. */
export const isDeadEnd = (value: object) =>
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
  if (holder instanceof Map || holder instanceof Set) return [...(holder.values() as Iterable<unknown>)];
  if (Array.isArray(holder)) return typeof holder[0] === "number" ? [] : holder;
  // A colour or a matrix leads to nothing but numbers.
  if (holder instanceof Observer || "asArray" in holder) return [];
  const kind = kindOf(holder);
  const { metadata, renderTargetTexture } = holder as Record<string, unknown>;
  // What an application keeps in `metadata` says nothing of what Babylon needs, and can lead anywhere.
  const ignored = [metadata, pluginMessageOf(holder)];
  // The pre-pass renderer makes a target of its own for each of the host's, which ends with that one.
  if ("isRenderTarget" in holder) ignored.push(renderTargetTexture);
  const held: unknown[] = kind?.holds?.(holder) ?? Object.values(holder);
  return [...(kind?.uses?.(holder) ?? []), ...held.filter((value) => !ignored.includes(value))];
}

/** Follows references: those that a thing's kind names, and where it names none, every field. */
export class ReferenceWalk {
  readonly #depthsLeft = new Map<object, number>();

  /** Visits a thing and what it leads to, but for what this walk has followed as far before. */
  from(thing: object, visit: (thing: object) => void, depthLeft = DEPTH): void {
    if ((this.#depthsLeft.get(thing) ?? -1) >= depthLeft) return;
    this.#depthsLeft.set(thing, depthLeft);
    visit(thing);
    if (depthLeft === 0) return;
    for (const field of fieldsOf(thing)) {
      if (typeof field === "object" && field && !isDeadEnd(field)) this.from(field, visit, depthLeft - 1);
    }
  }
}
