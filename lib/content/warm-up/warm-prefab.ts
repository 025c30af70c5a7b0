import type { SceneContent } from "../lifecycle/scene-content.js";
import { warmUpAsync } from "./warm-up.js";

const warming = new WeakMap<SceneContent, Promise<void>>();

/** Compiles a prefab's shaders under the host's present lights, so that a copy is drawn in its first frame. */
export function warmPrefabAsync(prefab: SceneContent, budgetMs: () => number): Promise<void> {
  const underWay = warming.get(prefab);
  if (underWay) return underWay;
  // It serves every caller, so none of them cancels it. It ends by itself if the prefab is released.
  const options = { signal: new AbortController().signal, budgetMs };
  const done = warmUpAsync(prefab.host, [prefab], { leaving: [], active: undefined }, options).finally(() => {
    // Each copy of a prefab with lights changes the host's lights, so for that kind once has to do.
    if (prefab.container.lights.length === 0) warming.delete(prefab);
  });
  warming.set(prefab, done);
  return done;
}
