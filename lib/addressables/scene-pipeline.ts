import type { Scene } from "@babylonjs/core/scene.js";
import type { AssetReference } from "../catalog/asset-reference.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import type { LivePriority } from "../common/live-priority.js";
import type { ContentOptions } from "../formats/load-content.js";
import type { SceneContent } from "../content/scene-content.js";

/** `"nameOrAddress"` looks among the build scenes first. The others look only in their own list. */
export type SceneKey =
  | { readonly by: "buildIndex"; readonly value: number }
  | { readonly by: "name" | "address" | "nameOrAddress"; readonly value: string }
  | { readonly by: "reference"; readonly value: AssetReference };

export interface LoadProgress {
  /** From 0 to 1 over download and build. It is finite and never falls. */
  readonly fraction: number;
  readonly loadedBytes: number;
  readonly totalBytes: number;
}

export interface SceneRequest extends Pick<
  ContentOptions,
  "signal" | "strict" | "budgetMs" | "nextState" | "onWarning"
> {
  /** What the caller asked for. Errors and warnings carry it. */
  readonly key: string | number;
  readonly priority: LivePriority;
  readonly onProgress: (progress: LoadProgress) => void;
}

/** The one load pipeline, as scene managers see it. */
export interface ScenePipeline {
  /** Whether the catalog has arrived, so that `resolve` can answer. */
  readonly isReady: boolean;
  /** Fetches the catalog if need be. After a failure the next call tries again. */
  readyAsync(signal?: AbortSignal): Promise<void>;
  /** Throws `UNKNOWN_KEY` with near matches. The location stays with its version of the catalog across updates. */
  resolve(key: SceneKey): ResourceLocation;
  /** Downloads and builds a scene, quiet and outside the host. On failure nothing of it remains. */
  loadSceneAsync(location: ResourceLocation, host: Scene, request: SceneRequest): Promise<SceneContent>;
  /** Reads a JSON entry, such as a handler's arguments. */
  loadJsonAsync(location: ResourceLocation, signal: AbortSignal): Promise<unknown>;
}
