import type { Built } from "../build-nodes.js";
import type { SceneBuild } from "../scene-build.js";

/** What a feature does at each point of a file's build. Whatever it makes that runs, it adds as a `ScenePart`. A step is awaited. */
export interface FeatureSteps {
  /** For what materials refer to, such as a reflection probe or a video. */
  beforeMaterials?(): unknown;
  /** The nodes are made and linked. What is made here is warmed up with them. */
  afterNodes?(built: readonly Built<object>[]): unknown;
  /** For what draws nothing, so that waiting for it does not hold up the shaders. */
  afterShaders?(built: readonly Built<object>[]): unknown;
}

/**
 * One optional kind of content in a .babylon file. It is called as soon as the file is parsed, and starts its imports
 * and downloads at once. It gives nothing if the file does not use it.
 */
export type Feature = (build: SceneBuild) => FeatureSteps | undefined;
