import { AddressablesError, messageOf } from "../../common/errors.js";
import type { ContentStep, ProblemListener } from "../../content/host/problems.js";
import type { Owner } from "../../content/ownership/owner.js";
import type { SceneRegistry } from "./scene-registry.js";

const STEP_FAILURES = {
  starting: { code: "INVALID_SCENE", predicate: "has a part that could not start" },
  // Freeing hardly fails by itself. What throws is a listener, such as one on a node's onDisposeObservable.
  leaving: { code: "HANDLER_FAILED", predicate: "had a part that threw as it left" },
} as const;

/** Sends what goes wrong with a host's content to its manager's observables. */
export function problemListenerFor(registry: SceneRegistry): ProblemListener {
  const { warn, report } = registry.events;
  const { isStrict } = registry.settings;
  const stepFailed = (owner: object, step: ContentStep, cause: unknown) => {
    const record = registry.recordOf((owner as Owner).outermost);
    const { code, predicate } = STEP_FAILURES[step];
    const problem = `${predicate}: ${messageOf(cause)}`;
    const failure =
      record?.error(code, problem, cause) ?? new AddressablesError(code, `An asset ${problem}`, { cause });
    if (!isStrict) warn(failure);
    else if (step === "starting" && record?.state === "opening") record.failToStart(failure);
    // No load is left to fail.
    else report(failure);
  };
  return { isStrict, warn, report, stepFailed };
}
