import { isJsonObject, type JsonObject } from "../../common/json.js";
import { formatOf } from "../format-kinds.js";
import { geometriesOf, objectsIn, visitNested, type BabylonDocument, type Parsed } from "./document.js";
import { shaderNameOf } from "./shader-paths.js";
import { WHITE_TEXTURE } from "./white-texture.js";

/** A place in a .babylon file that names other files. */
export interface FileUse {
  /** A `"table"` is an HDR or EXR panorama or a colour lookup table: a texture that only loads from a URL. */
  readonly kind: "image" | "cube" | "table" | "video" | "geometry" | "sound";
  readonly owner: Parsed;
  /** One file, or the six faces of a cube. */
  readonly references: readonly string[];
}

const DEFAULT_FACES = ["_px.jpg", "_py.jpg", "_pz.jpg", "_nx.jpg", "_ny.jpg", "_nz.jpg"];
const SINGLE_FILE_CUBES = ["env", "dds", "basis", "ktx", "ktx2"];
const TABLE_CLASSES = ["BABYLON.HDRCubeTexture", "BABYLON.EXRCubeTexture", "BABYLON.ColorGradingTexture"];

/** Keys that hold a texture, in core and in other packages: `diffuseTexture`, `texture1`, `_lightmapTexture`. */
const TEXTURE_SLOT = /texture\w{0,2}$/i;

const isDataUrl = (value: unknown) => typeof value === "string" && value.startsWith("data:");

const isFileName = (value: unknown): value is string =>
  typeof value === "string" && value.trim() !== "" && !isDataUrl(value);

const fileNamesIn = (list: unknown): string[] => (Array.isArray(list) ? list.filter(isFileName) : []);

/** The one table of keys that name other files. The runtime and the build both read it. */
export function findFileUses(document: BabylonDocument): FileUse[] {
  const uses: FileUse[] = [];
  const use = (kind: FileUse["kind"], owner: Parsed, ...names: unknown[]) => {
    const references = names.filter(isFileName);
    if (references.length > 0) uses.push({ kind, owner, references });
  };
  const useTexture = (texture: Parsed) => {
    // Babylon saves the blank texture of greased lines as if it were a file.
    if (texture.name === "grlEmptyColorsTexture") Object.assign(texture, WHITE_TEXTURE);
    if (texture.isRenderTarget || texture.mirrorPlane) return;
    if (TABLE_CLASSES.includes(texture.customType ?? "")) use("table", texture, texture.name);
    else if (/Procedural/.test(texture.customType ?? "")) return;
    else if (texture.isCube || texture.customType === "BABYLON.CubeTexture")
      use("cube", texture, ...cubeFiles(texture));
    else if (texture.isVideo) use("video", texture, texture.src || texture.url);
    else if (!texture.base64String && !isDataUrl(texture.url)) use("image", texture, texture.name);
  };

  // Babylon saves the material with which a cluster of lights sorts them. Each cluster makes its own, with no file.
  document.materials = document.materials.filter((material) => shaderNameOf(material, "vertex") !== "lightProxy");
  document.environmentTexture = environmentAsObject(document);
  visitNested(document, (object, key) => {
    if (object.internalTextureUniqueId !== undefined) forgetGpuTexture(object);
    // Babylon writes `coordinatesIndex` on every texture, whatever its slot is called.
    if ("coordinatesIndex" in object || (key === "textures" && isFileName(object.name))) useTexture(object);
    else if (key === "textures" || key === "textureArrays") {
      const unmarked = objectsIn(Object.values(object).flat()).filter((texture) => !("coordinatesIndex" in texture));
      unmarked.forEach(useTexture);
    } else if (TEXTURE_SLOT.test(key)) useTexture(object);
    else if ((key === "particleSystems" || key === "particleSystem") && !object.texture) {
      use("image", object, object.textureName);
    } else if (key === "spriteManagers" && !object.texture) use("image", object, object.textureUrl);
    else if (key === "postProcesses") use("image", object, object.colorTableUrl ?? object.refractionTextureUrl);
  });
  for (const system of document.lensFlareSystems) {
    for (const flare of objectsIn(system.flares)) use("image", flare, flare.textureName);
  }
  for (const owner of [...document.meshes, ...geometriesOf(document)]) use("geometry", owner, owner.delayLoadingFile);
  for (const sound of document.sounds) use("sound", sound, sound.url || sound.name);
  return uses;
}

/** With its number, Babylon would take whichever GPU texture has that number now, and not count the use. */
function forgetGpuTexture(texture: Parsed): void {
  texture.internalTextureUniqueId = undefined;
  // Babylon skips a texture that has neither.
  if (texture.base64String) texture.name ||= "embedded";
}

function cubeFiles(cube: Parsed): string[] {
  const url = cube.url ?? cube.name;
  const extensions = fileNamesIn(cube.extensions);
  const files = fileNamesIn(cube.files);
  if (files.length === 6) return files;
  if (!isFileName(url) || (Array.isArray(cube.files) && cube.files.some(isDataUrl))) return [];
  const format = formatOf(typeof cube.forcedExtension === "string" ? cube.forcedExtension : url);
  if (SINGLE_FILE_CUBES.includes(format)) return [url];
  return (extensions.length === 6 ? extensions : DEFAULT_FACES).map((suffix) => url + suffix);
}

/** Exporters state the environment in several top-level keys. As a texture object, it needs no case of its own. */
function environmentAsObject(document: JsonObject): Parsed | undefined {
  const name = document.environmentTexture;
  if (isJsonObject(name)) return { isCube: true, ...name };
  if (typeof name !== "string" || name === "") return undefined;
  const shared = { name, isCube: true, isTopLevel: true, rotationY: document.environmentTextureRotationY };
  if (document.environmentTextureType === "BABYLON.HDRCubeTexture" || formatOf(name) === "hdr") {
    return {
      ...shared,
      customType: "BABYLON.HDRCubeTexture",
      size: document.environmentTextureSize || 128,
      generateHarmonics: document.isPBR === false,
      prefilterOnLoad: document.environmentTexturePrefilterOnLoad,
    };
  }
  const forcedExtension = document.environmentTextureForcedExtension;
  return { ...shared, forcedExtension, prefiltered: formatOf(name) !== "env" && forcedExtension !== ".env" };
}
