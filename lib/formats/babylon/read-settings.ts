import type { JsonObject } from "../../common/json.js";
import type { SceneSettings } from "../../content/host/scene-settings.js";

const isFlag = (value: unknown) => typeof value === "boolean";
const isVector = (value: unknown) => Array.isArray(value) && value.length >= 3 && value.every(Number.isFinite);

const SHAPES: Record<keyof SceneSettings, (value: unknown) => boolean> = {
  autoClear: isFlag,
  clearColor: isVector,
  ambientColor: isVector,
  gravity: isVector,
  collisionsEnabled: isFlag,
  fogMode: Number.isFinite,
  fogColor: isVector,
  fogStart: Number.isFinite,
  fogEnd: Number.isFinite,
  fogDensity: Number.isFinite,
  environmentIntensity: Number.isFinite,
  iblIntensity: Number.isFinite,
  metadata: () => true,
};

/** Exporters write `null` for what they leave unsaid. */
export function readSettings(document: JsonObject, warn: (message: string) => void): SceneSettings {
  const stated = Object.entries(SHAPES).filter(([key, fits]) => {
    const value = document[key] ?? null;
    if (value !== null && !fits(value))
      warn(`its setting "${key}" cannot be ${JSON.stringify(value)}, and is ignored.`);
    return value !== null && fits(value);
  });
  return Object.freeze(Object.fromEntries(stated.map(([key]) => [key, document[key]])));
}
