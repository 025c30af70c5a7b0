import { Logger } from "@babylonjs/core/Misc/logger.js";
import { isAbortError } from "../common/abort.js";
import { messageOf } from "../common/errors.js";
import { notifySafely } from "../common/notify.js";
import type { ISceneManager } from "./scene-manager.js";

/** Gives a failure that no caller can be told of to the log and `onErrorObservable`. Cancellation is no failure. */
export function reportTo(manager: ISceneManager, thrown: unknown): void {
  if (isAbortError(thrown)) return;
  const error = "message" in Object(thrown) ? thrown : new Error(messageOf(thrown), { cause: thrown });
  log(error);
  notifySafely(manager.onErrorObservable, error as Error, log);
}

function log(error: unknown): void {
  Logger.Error([messageOf(error), error]);
}
