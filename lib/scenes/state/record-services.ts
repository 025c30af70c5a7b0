import type { Scene } from "@babylonjs/core/scene.js";
import type { Updater } from "../../handlers/updater.js";
import type { ManagerSettings } from "../contracts/options.js";
import type { ManagerEvents } from "../manager-events.js";
import type { AnyOperation } from "../operations/operation-state.js";
import type { RecordView } from "./record-view.js";

/** What a record needs of its manager. */
export interface RecordServices {
  readonly host: Scene;
  readonly events: ManagerEvents;
  readonly settings: ManagerSettings;
  readonly updater: Updater;
  /** Makes the host look to a defined scene's setup as it will once that scene is shown. Returns the undoing. */
  prepareHostForSetup(record: RecordView): () => void;
  budgetFor(operation: AnyOperation | undefined): number;
}
