import { AddressablesError } from "../../common/errors.js";
import type { SceneResult } from "../operations/scene-result.js";
import type { SceneAsScreen } from "../operations/screen-session.js";
import type { SceneRecord } from "../state/scene-record.js";

/** Where one transition builds its targets, and how they replace its sources. A `Transition` calls these in order. */
export interface Stage {
  /** The scenes of the attempt that is under way. */
  readonly result: SceneResult;
  /** Whether an unload of this scene must wait until the transition has started. By default it must. */
  concerns?(record: SceneRecord): boolean;
  waitForCatalogAsync(): Promise<void>;
  /** Looks up a `loadingScreen` that names a scene. Gives the function that starts loading it. */
  resolveLoadingScene(reference: unknown): () => SceneAsScreen;
  /** Looks the targets up, and throws if one is unknown. A reload has none yet. */
  resolveTargets(): void;
  /** Whether this is a second click on what the other one is doing. */
  repeats(other: Stage): boolean;
  /** Passes options on to the one that this repeats. */
  join?(other: Stage): void;
  onQueued(): void;

  /** Fixes what leaves, and for a reload what comes. A retry keeps the first choice. */
  beginAttempt(): void;
  /** Waits for sources that are still being set up. */
  waitForSourcesAsync?(): Promise<void>;
  /** For `unloadFirst`. */
  unloadSourcesAsync(): Promise<void>;
  /** Builds the targets, and changes nothing that the player sees. */
  prepareAsync(): Promise<void>;
  /** Closes the sources and opens the targets. Whatever can fail beforehand does so before a source has closed. */
  commitAsync(): Promise<void>;
  /** Frees what a failed attempt has built. It may be called at any step, and more than once. */
  abandonAsync(): Promise<void>;
}

export function assertReloadable(active: SceneRecord | undefined): asserts active is SceneRecord {
  if (!active) throw new AddressablesError("NOT_LOADED", "No scene is active, so there is none to reload.");
  if (!active.work) throw active.error("INVALID_ARGUMENT", "has no file, so it cannot be reloaded.");
}
