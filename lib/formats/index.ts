export { registerSceneFormat, type SceneFormatContext, type SceneFormatLoader } from "./custom-formats.js";
export type { SceneSettings } from "./scene-settings.js";
