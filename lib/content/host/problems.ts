import { Logger } from "@babylonjs/core/Misc/logger.js";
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

export const LOGGING_LISTENER: ProblemListener = {
  isStrict: false,
  warn: (warning) => Logger.Warn(warning.message),
  report: (error) => Logger.Error([messageOf(error), error]),
  stepFailed: (_, step, cause) => Logger.Warn(`Part of some content failed while ${step}: ${messageOf(cause)}`),
};
