import type { Scene } from "@babylonjs/core/scene.js";
import { TimeSlicer } from "../../common/time-slicer.js";
import { raiseLightLimits } from "../lifecycle/light-limits.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import { compileAsync, compilePrefabsAsync } from "./compile.js";
import { conditionsOf, type NextHostState } from "./conditions.js";

interface WarmUpOptions {
  readonly signal: AbortSignal;
  readonly budgetMs: () => number;
  /** What the entering scenes' setups will make copies of. */
  readonly prefabs?: readonly SceneContent[];
}

/** Compiles what the first frame needs, under the lights and settings that will hold. Cheap when that is done. */
export async function warmUpAsync(
  host: Scene,
  entering: readonly SceneContent[],
  nextState: NextHostState,
  { signal, budgetMs, prefabs = [] }: WarmUpOptions,
): Promise<void> {
  const slicer = new TimeSlicer(budgetMs, signal);
  const lightCount = conditionsOf(host, entering, nextState).lights.length;
  for (const content of entering) raiseLightLimits(content, lightCount);
  for (const prefab of prefabs) raiseLightLimits(prefab, lightCount + prefab.container.lights.length);
  await compileAsync(host, entering, nextState, slicer);
  if (prefabs.length > 0) await compilePrefabsAsync(host, prefabs, conditionsOf(host, entering, nextState), slicer);
}
