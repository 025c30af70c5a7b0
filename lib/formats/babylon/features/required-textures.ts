import { isJsonObject } from "../../../common/json.js";
import { labelOf } from "../document.js";
import { WHITE_TEXTURE } from "../white-texture.js";
import type { Feature } from "./feature.js";

const DIFFUSE = ["diffuseTexture1", "diffuseTexture2", "diffuseTexture3"];

/** The slots without which a material never becomes ready, by `customType`. */
const REQUIRED_SLOTS = new Map([
  ["BABYLON.TerrainMaterial", ["mixTexture", ...DIFFUSE]],
  ["BABYLON.MixMaterial", ["mixTexture1", ...DIFFUSE, "diffuseTexture4"]],
]);

/** Fills the slots that a material would wait for without end. */
export const requiredTextures: Feature = ({ document, load }) => {
  for (const parsed of load.isHeadless ? [] : document.materials) {
    const empty = REQUIRED_SLOTS.get(parsed.customType ?? "")?.filter((slot) => {
      const texture = parsed[slot];
      return !isJsonObject(texture) || !(texture.name || texture.customType);
    });
    if (!empty?.length) continue;
    const problem = `the material ${labelOf(parsed)} cannot be drawn without ${empty.join(", ")}. It gets white there.`;
    load.warn(problem, { isAdvice: true });
    for (const slot of empty) parsed[slot] = { ...WHITE_TEXTURE };
  }
  return undefined;
};
