import { isJsonObject } from "../../common/json.js";
import type { Parsed } from "./document.js";

export const SHADER_STAGES = ["vertex", "fragment"] as const;

/** The name by which a `ShaderMaterial` looks one of its shaders up. It has none if it holds the code itself. */
export function shaderNameOf({ shaderPath: path }: Parsed, stage: (typeof SHADER_STAGES)[number]): string | undefined {
  if (isJsonObject(path) && (path[`${stage}Source`] || path[`${stage}Element`])) return undefined;
  const name = isJsonObject(path) ? path[stage] : path;
  return typeof name === "string" && !/^(source|base64):/.test(name) ? name : undefined;
}
