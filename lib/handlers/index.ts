export { SceneHandler, type SceneHandlerClass } from "./scene-handler.js";
export type { IScript, ScriptClass } from "./script.js";
export { Updater, type ScriptOwner } from "./updater.js";
