export { registerSceneFormat, type SceneFormatContext, type SceneFormatLoader } from "./custom-formats.js";
export type { SceneSettings } from "../content/host/scene-settings.js";
export type { PrefabCopies, ScenePart } from "../content/ownership/scene-part.js";
export type { BuildContext, BuildStep, ContentExtension, SceneFileContext } from "./extensions/extension.js";
