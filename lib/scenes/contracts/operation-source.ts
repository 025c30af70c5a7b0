import type { LoadProgress } from "../../addressables/requests.js";

/** Where an operation stands. `"held"` is a load that is built and waits at 0.9 to be allowed. The last three are final. */
export type OperationStatus = "running" | "held" | "succeeded" | "failed" | "cancelled";

export type Outcome<Result> = { value: Result } | { error: unknown };

/** What an `AsyncSceneOperation` shows to the application, and passes its calls on to. */
export interface OperationSource<Result> {
  readonly status: OperationStatus;
  readonly progress: LoadProgress;
  readonly outcome: Outcome<Result> | undefined;
  readonly whenDone: Promise<void>;
  readonly isAllowed: boolean;
  setAllowed(isAllowed: boolean): void;
  markObserved(): void;
  cancel(): void;
}
