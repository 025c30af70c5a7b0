// A `SceneSwitcher` builds a host before it shows it. What would be heard from it waits until then.
import type { Scene } from "@babylonjs/core/scene.js";
import { HostState } from "./host-state.js";

export function markUnseen(host: Scene): void {
  HostState.of(host).waitingUntilSeen = new Set();
}

export function markSeen(host: Scene): void {
  const state = HostState.of(host);
  const waiting = state.waitingUntilSeen ?? [];
  state.waitingUntilSeen = undefined;
  for (const start of waiting) start();
}

/** Calls back at once or, for an unseen host, when that is shown. Returns the function that cancels it. */
export function whenSeen(host: Scene, start: () => unknown): () => void {
  const waiting = HostState.of(host).waitingUntilSeen;
  if (waiting) waiting.add(start);
  else start();
  return () => void waiting?.delete(start);
}
