import type { Scene } from "@babylonjs/core/scene.js";
import { TimeSlicer } from "../../common/time-slicer.js";
import { importAsync } from "../../common/import-async.js";
import type { SceneContent } from "../scene-content.js";

/** How the host will be once some contents have entered. */
export interface NextHostState {
  readonly leaving: readonly SceneContent[];
  /** The content that will be active: `null` for none, `undefined` for the one that is now. */
  readonly active: SceneContent | null | undefined;
}

/** Compiles what the first frame needs, under the lights and settings that will hold. Cheap when that is done. */
export async function warmUpAsync(
  host: Scene,
  entering: readonly SceneContent[],
  nextState: NextHostState,
  options: { readonly signal: AbortSignal; readonly budgetMs: () => number },
): Promise<void> {
  const { compileAsync } = await importAsync(() => import("./compile.js"));
  await compileAsync(host, entering, nextState, new TimeSlicer(options.budgetMs, options.signal));
}
