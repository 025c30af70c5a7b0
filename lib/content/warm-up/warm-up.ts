import type { Scene } from "@babylonjs/core/scene.js";
import { TimeSlicer } from "../../common/time-slicer.js";
import type { SceneContent } from "../scene-content.js";
import { compileAsync } from "./compile.js";
import type { NextHostState } from "./conditions.js";

/** Compiles what the first frame needs, under the lights and settings that will hold. Cheap when that is done. */
export async function warmUpAsync(
  host: Scene,
  entering: readonly SceneContent[],
  nextState: NextHostState,
  options: { readonly signal: AbortSignal; readonly budgetMs: () => number },
): Promise<void> {
  await compileAsync(host, entering, nextState, new TimeSlicer(options.budgetMs, options.signal));
}
