import type { Scene } from "@babylonjs/core/scene.js";
import type { InstanceOwner } from "./types.js";

export type Owner = Scene | InstanceOwner;

interface Dependants {
  readonly endings: Set<() => void>;
  readonly stopListening?: () => void;
}

const dependantsByOwner = new WeakMap<Owner, Dependants>();

export const isLoadedScene = (owner: Owner): owner is InstanceOwner => "container" in owner;

/** One registration serves all of an owner's dependants, so that spawning thousands neither slows nor leaks. */
function dependantsOf(owner: Owner): Dependants {
  const known = dependantsByOwner.get(owner);
  if (known) return known;
  const endings = new Set<() => void>();
  const endAll = () => [...endings].reverse().forEach((end) => end());
  let stopListening;
  if (isLoadedScene(owner)) owner.own({ dispose: endAll });
  else {
    const observer = owner.onDisposeObservable.add(endAll);
    stopListening = () => {
      observer.remove();
      dependantsByOwner.delete(owner);
    };
  }
  const dependants = { endings, stopListening };
  dependantsByOwner.set(owner, dependants);
  return dependants;
}

/** Calls `end` when the host is disposed or the scene is unloaded. Returns the function that calls this off. */
export function endWith(owner: Owner, end: () => void): () => void {
  const { endings, stopListening } = dependantsOf(owner);
  endings.add(end);
  return () => {
    if (endings.delete(end) && endings.size === 0) stopListening?.();
  };
}
