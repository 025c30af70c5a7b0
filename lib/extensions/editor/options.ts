import type { ScriptMap } from "babylonjs-editor-tools";

/** The levels of quality that Babylon Editor exports for. */
export type EditorQuality = "very-low" | "low" | "medium" | "high";

/** The options of {@link editor}. Apart from `scripts`, they are those of the Editor's `loadScene`. */
export interface EditorOptions {
  /** The project's `scriptsMap`, which the Editor writes to `src/scripts.ts`. */
  scripts?: ScriptMap;
  /** Chooses the Editor's smaller copies of textures, and smaller shadow maps. The default is `"high"`. */
  quality?: EditorQuality;
  /** Replaces `quality` for textures. */
  texturesQuality?: EditorQuality;
  /** Replaces `quality` for shadow maps. */
  shadowsQuality?: EditorQuality;
}
