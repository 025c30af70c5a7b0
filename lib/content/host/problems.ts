import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { type AddressablesError, messageOf } from "../../common/errors.js";

/** What content was doing when something threw. */
export type ContentStep = "starting" | "leaving";

/** Hears what goes wrong with the content of one host. That is the host's scene manager, or else the log. */
export interface ProblemListener {
  /** Whether a warning should fail the load that caused it. */
  readonly isStrict: boolean;
  /** Content was loaded with a part missing. */
  warn(warning: AddressablesError): void;
  /** The application's own code threw, and there is no caller to tell. */
  report(error: unknown): void;
  /** Something threw while an owner's content was starting or leaving. The rest of the step went on. */
  stepFailed(owner: object, step: ContentStep, cause: unknown): void;
}

const LOG: ProblemListener = {
  isStrict: false,
  warn: (warning) => Logger.Warn(warning.message),
  report: (error) => Logger.Error([messageOf(error), error]),
  stepFailed: (_, step, cause) => Logger.Warn(`Part of some content failed while ${step}: ${messageOf(cause)}`),
};

const listeners = new WeakMap<Scene, ProblemListener>();

/** Returns the function that stops listening. */
export function listenForProblems(host: Scene, listener: ProblemListener): () => void {
  listeners.set(host, listener);
  return () => void (listeners.get(host) === listener && listeners.delete(host));
}

export const hasProblemListener = (host: Scene): boolean => listeners.has(host);

export const problemListenerOf = (host: Scene): ProblemListener => listeners.get(host) ?? LOG;
