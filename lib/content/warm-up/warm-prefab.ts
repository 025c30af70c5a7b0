import type { SceneContent } from "../lifecycle/scene-content.js";
import { warmUpAsync } from "./warm-up.js";

const warming = new WeakMap<SceneContent, { readonly done: Promise<void>; readonly omitsLights: boolean }>();

/** Compiles a prefab's shaders under the host's present lights, so that a copy is drawn in its first frame. */
export function warmPrefabAsync(prefab: SceneContent, budgetMs: () => number, omitsLights: boolean): Promise<void> {
  const last = warming.get(prefab);
  if (last?.omitsLights === omitsLights) return last.done;
  // It serves every caller, so none of them cancels it. It ends by itself if the prefab is released.
  const options = { signal: new AbortController().signal, budgetMs, prefabs: omitsLights ? [prefab] : [] };
  const start = () =>
    warmUpAsync(prefab.host, omitsLights ? [] : [prefab], { leaving: [], active: undefined }, options);
  const done = (last?.done.then(start, start) ?? start()).finally(() => {
    // Each copy that has lights changes the host's lights, so for that kind once has to do.
    const bringsLights = !omitsLights && prefab.container.lights.length > 0;
    if (!bringsLights && warming.get(prefab)?.done === done) warming.delete(prefab);
  });
  warming.set(prefab, { done, omitsLights });
  return done;
}
