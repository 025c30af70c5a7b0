import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import { importAsync } from "../../common/import-async.js";
import { keepShader } from "../../content/babylon-internals.js";
import { shaderModulesFor } from "../modules/prefetch-modules.js";

/** Babylon frees the shader that decodes an .env after each use. The one that replaces a preview must compile none. */
export async function keepEnvironmentShaderAsync(engine: AbstractEngine | undefined): Promise<void> {
  if (!engine) return;
  await Promise.all(shaderModulesFor("environment", engine).map(importAsync));
  if (engine.isDisposed) return;
  const decoder = new PostProcess("rgbdDecode", "rgbdDecode", { engine, shaderLanguage: Number(engine.isWebGPU) });
  decoder.onEffectCreatedObservable.addOnce((effect) => {
    keepShader(effect);
    queueMicrotask(() => decoder.dispose());
  });
}
