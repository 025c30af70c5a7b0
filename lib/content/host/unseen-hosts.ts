// A `SceneSwitcher` builds a host before it shows it. What would be heard from it waits until then.
import type { Scene } from "@babylonjs/core/scene.js";

const waitingByHost = new WeakMap<Scene, Set<() => unknown>>();

export function markUnseen(host: Scene): void {
  waitingByHost.set(host, new Set());
}

export function markSeen(host: Scene): void {
  const waiting = waitingByHost.get(host) ?? [];
  waitingByHost.delete(host);
  for (const start of waiting) start();
}

/** Calls back at once or, for an unseen host, when that is shown. Returns the function that cancels it. */
export function whenSeen(host: Scene, start: () => unknown): () => void {
  const waiting = waitingByHost.get(host);
  if (waiting) waiting.add(start);
  else start();
  return () => void waiting?.delete(start);
}
