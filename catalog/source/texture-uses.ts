// What each scene uses its textures for, which decides how far a build may change them.
import { isJsonObject, type JsonObject } from "../../lib/common/json.js";
import { objectsIn, type BabylonDocument, type Parsed } from "../../lib/formats/babylon/document.js";
import { findFileUses } from "../../lib/formats/babylon/file-references.js";
import { findGltfFileUses } from "../../lib/formats/gltf/file-references.js";

/**
 * What a texture is for. A `"colour"` may be encoded with a small loss. A `"data"` map, such as normals, keeps its
 * values and may be made smaller. An `"exact"` one, such as a sprite sheet, also keeps its size.
 */
export type TextureRole = "colour" | "data" | "exact";

/** @internal */
export interface TextureUse {
  readonly role: TextureRole;
  /** For a face of a cube: the references of all six, which must keep one size. */
  readonly faces?: readonly string[];
  /** For a panorama: the edge of the cube that is made of it. */
  readonly cubeSize?: number;
  /** For a cube in one file: whether its mipmaps hold its reflections on ever rougher surfaces. */
  readonly isPrefiltered?: boolean;
}

/** @internal */
export const EXACT_USE: TextureUse = { role: "exact" };

const COLOUR_SLOT =
  /^_?(diffuse|albedo|base|baseColou?r|emissi(ve|on|onColor)|specular|specularColor|sheenColor|reflection|refraction|environment)Texture\d?$/;
/** Their shaders are the author's own, and may look up single pixels. */
const OWN_SHADERS = /(Node|Shader)Material$/;
/** Babylon's sampling modes that magnify without blending, as pixel art and palettes need. */
const NEAREST_MODES = [1, 4, 5, 6, 7, 8];
const GLTF_NEAREST = 9728;

const roleOfSlot = (slot: string): TextureRole => (COLOUR_SLOT.test(slot) ? "colour" : "data");

/** @internal */
export const strictestRole = (roles: readonly TextureRole[]): TextureRole =>
  (["exact", "data"] as const).find((role) => roles.includes(role)) ?? "colour";

/** Visits the objects under a value, each with the key that holds it. */
function visitSlots(value: unknown, slot: string, visit: (object: Parsed, slot: string) => void): void {
  if (Array.isArray(value)) for (const item of value) visitSlots(item, slot, visit);
  if (!isJsonObject(value)) return;
  visit(value, slot);
  for (const key in value) if (key !== "metadata" && key !== "extras") visitSlots(value[key], key, visit);
}

/** @internal The role of each texture of a .babylon file's materials and environment. Any other is exact. */
export function rolesInDocument({ materials, environmentTexture }: JsonObject): Map<Parsed, TextureRole> {
  const roles = new Map<Parsed, TextureRole>();
  const note = (texture: Parsed, slot: string) => {
    const isExact =
      NEAREST_MODES.includes(Number(texture.samplingMode)) || texture.isRGBD || /BRDF|grading/i.test(slot);
    if (/texture\w{0,2}$/i.test(slot) && !isExact) roles.set(texture, roleOfSlot(slot));
  };
  visitSlots(
    objectsIn(materials).filter(({ customType = "" }) => !OWN_SHADERS.test(customType)),
    "",
    note,
  );
  visitSlots(environmentTexture, "environmentTexture", note);
  return roles;
}

/** @internal Each use of a texture file in a .babylon file, with its reference. */
export function textureUsesOfDocument(document: BabylonDocument): [string, TextureUse][] {
  const uses = findFileUses(document);
  const roles = rolesInDocument(document);
  return uses.flatMap(({ kind, owner, references }) => {
    const use: TextureUse = {
      role: roles.get(owner) ?? "exact",
      ...(references.length === 6 && { faces: references }),
      ...(kind === "table" && { cubeSize: Number(owner.size) || undefined }),
      ...(kind === "cube" && { isPrefiltered: !!owner.prefiltered }),
    };
    return references.map((reference): [string, TextureUse] => [reference, use]);
  });
}

/** @internal The role of each image of a glTF file that a material uses. */
export function rolesInGltf(json: JsonObject): Map<Parsed, TextureRole> {
  const [textures, images, samplers] = [objectsIn(json.textures), objectsIn(json.images), objectsIn(json.samplers)];
  const roles = new Map<Parsed, TextureRole>();
  visitSlots(json.materials, "", ({ index }, slot) => {
    const texture = /Texture$/.test(slot) ? textures[Number(index)] : undefined;
    if (!texture) return;
    const isNearest = samplers[Number(texture.sampler)]?.magFilter === GLTF_NEAREST;
    // In glTF this one holds a strength, not a colour.
    const role = isNearest ? "exact" : slot === "specularTexture" ? "data" : roleOfSlot(slot);
    for (const { source } of [texture, ...objectsIn(Object.values(Object(texture.extensions) as JsonObject))]) {
      const image = images[Number(source)];
      if (image) roles.set(image, strictestRole([role, roles.get(image) ?? role]));
    }
  });
  return roles;
}

/** @internal Each use of an image file in a glTF file, with its reference. */
export function textureUsesOfGltf(json: JsonObject): [string, TextureUse][] {
  const roles = rolesInGltf(json);
  return findGltfFileUses(json).map(({ owner, reference }) => [reference, { role: roles.get(owner) ?? "exact" }]);
}
