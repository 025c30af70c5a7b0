import type { Scene } from "@babylonjs/core/scene.js";

/** Whether the host runs under NullEngine, which fakes 2D textures and cannot load the other kinds. */
export const isHeadless = (host: Scene): boolean => !host.getEngine().getRenderingCanvas();
