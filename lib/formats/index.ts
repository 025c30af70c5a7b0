export { registerSceneFormat, type SceneFormatContext, type SceneFormatLoader } from "./custom-formats.js";
export type { SceneSettings } from "../content/scene-settings.js";
