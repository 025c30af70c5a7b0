import type { Scene } from "@babylonjs/core/scene.js";
import type { SceneContent } from "./scene-content.js";

const contentsByHost = new WeakMap<Scene, Set<SceneContent>>();

/** The scenes, prefabs and kept nodes that were built for a host and are not yet freed. Each adds and removes itself. */
export function contentsOf(host: Scene): Set<SceneContent> {
  const contents = contentsByHost.get(host) ?? new Set();
  contentsByHost.set(host, contents);
  return contents;
}
