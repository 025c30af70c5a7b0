import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { importAsync } from "../../common/import-async.js";
import { shaderModulesFor } from "../modules/prefetch-modules.js";

const enginesWithShader = new WeakSet<AbstractEngine>();

/**
 * Babylon frees the shader that decodes an .env after each use. Replacing a preview must compile nothing, so this makes
 * the same shader and never frees it.
 */
export async function keepEnvironmentShaderAsync(engine: AbstractEngine): Promise<void> {
  await Promise.all(shaderModulesFor("environment", engine).map(importAsync));
  if (engine.isDisposed || enginesWithShader.has(engine)) return;
  enginesWithShader.add(engine);
  const inputs = { attributes: ["position"], uniformsNames: ["scale"], samplers: ["textureSampler"] };
  const options = { ...inputs, defines: "", fallbacks: null, onCompiled: null, onError: null };
  const shaderLanguage = Number(engine.isWebGPU);
  engine.createEffect({ vertex: "postprocess", fragment: "rgbdDecode" }, { ...options, shaderLanguage }, engine);
}
