import type { Scene } from "@babylonjs/core/scene.js";

const lateNumbers = new WeakMap<object, number>();

/** Gives a thing that Babylon does not number its place among those that it does. */
export function noteAgeOf(thing: object, host: Scene): void {
  if (!("uniqueId" in thing) && !lateNumbers.has(thing)) lateNumbers.set(thing, host.getUniqueId());
}

/** A thing that has no number counts as the newest. */
export function numberOf(thing: object): number {
  const { uniqueId = lateNumbers.get(thing) } = thing as { uniqueId?: unknown };
  return typeof uniqueId === "number" && uniqueId > 0 ? uniqueId : Infinity;
}
