import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { AssetKey, CatalogSet } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { AddressablesError, messageOf } from "../common/errors.js";
import { LivePriority } from "../common/live-priority.js";
import { attempt } from "../common/notify.js";
import type { KeyListOptions, RequestOptions } from "./types.js";

export type Keys = AssetKey | readonly AssetKey[];

export interface LoadProgress {
  /** From 0 to 1 over download and build. It is finite and never falls. */
  readonly fraction: number;
  readonly loadedBytes: number;
  readonly totalBytes: number;
  /** What it counts for beside other loads, if that is not its bytes. */
  readonly weight?: number;
}

export const keyOf = (location: ResourceLocation): string => location.address ?? location.name;

export function logListenerError(error: unknown): void {
  Logger.Error(`A listener of Addressables threw: ${messageOf(error)}`);
}

/** Throws `UNKNOWN_KEY` if any of the keys names nothing. */
export function locateAll(catalogs: CatalogSet, keys: Keys, options?: KeyListOptions): ResourceLocation[] {
  return catalogs.locate(keys, options?.mergeMode, "require");
}

export function priorityOf(options: RequestOptions | undefined, fallback: number): LivePriority {
  const priority = options?.priority ?? fallback;
  if (typeof priority === "number" && !Number.isNaN(priority)) return new LivePriority(priority);
  throw new AddressablesError("INVALID_ARGUMENT", "priority must be a number. Higher goes first.");
}

/** Passes progress to the application's callback. It never falls, and is 1 only when `isDone`. */
export function progressReporter(options: RequestOptions | undefined) {
  let shown = 0;
  return ({ fraction, loadedBytes, totalBytes }: LoadProgress, isDone = false): void => {
    if (!isDone && fraction >= 1) return;
    shown = isDone ? 1 : Math.max(shown, fraction);
    attempt(
      () => options?.onProgress?.(shown, { loadedBytes, totalBytes: isDone ? loadedBytes : totalBytes }),
      logListenerError,
    );
  };
}
