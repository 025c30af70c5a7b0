import { AddressablesError } from "../../common/errors.js";
import { isJsonObject, type JsonObject } from "../../common/json.js";

/** An object of a .babylon file. Only the keys that we read ourselves are typed; Babylon reads the rest. */
export interface Parsed extends JsonObject {
  id?: string;
  name?: string;
  uniqueId?: number | string;
  customType?: string;
}

const LISTS = [
  "animationGroups",
  "animations",
  "cameras",
  "effectLayers",
  "lensFlareSystems",
  "lights",
  "materials",
  "meshes",
  "morphTargetManagers",
  "multiMaterials",
  "particleSystems",
  "postProcesses",
  "reflectionProbes",
  "shadowGenerators",
  "skeletons",
  "sounds",
  "spriteManagers",
  "transformNodes",
] as const;

const OTHER_KEYS =
  /^(producer|metadata|geometries|actions|gravity|collisionsEnabled|(clear|ambient)Color|iblIntensity|(auto|fog|environment|physics|activeCamera|use)\w*)$/;

/** A parsed .babylon file in which every list is present. */
export type BabylonDocument = JsonObject & Record<(typeof LISTS)[number], Parsed[]>;

/** The objects in a list that a file may leave out. */
export const objectsIn = (list: unknown): Parsed[] => (Array.isArray(list) ? list.filter(isJsonObject) : []);

export const geometriesOf = (document: JsonObject): Parsed[] =>
  objectsIn(isJsonObject(document.geometries) && document.geometries.vertexData);

/** A file's lights, with those that its clusters hold. */
export const lightsIn = ({ lights }: BabylonDocument): Parsed[] =>
  lights.flatMap((light) => [light, ...objectsIn(light.clusteredLights)]);

/** What a file says of each of its nodes, instances included. */
export const nodesIn = ({ meshes, transformNodes, lights, cameras }: BabylonDocument): Parsed[] =>
  [meshes, meshes.flatMap((mesh) => objectsIn(mesh.instances)), transformNodes, lights, cameras].flat();

export const hasActions = ({ actions }: Parsed): boolean =>
  objectsIn((actions as Parsed | undefined)?.children).length > 0;

export const isCascaded = (shadows: Parsed): boolean => shadows.className === "CascadedShadowGenerator";

/** Names an object in a message. */
export const labelOf = (parsed: { name?: unknown; id?: unknown }): string =>
  JSON.stringify(parsed.name ?? parsed.id ?? "");

export function toDocument(json: unknown, url: string): BabylonDocument {
  const refuse = (why: string) =>
    new AddressablesError("INVALID_SCENE", `${url} is not a .babylon scene: ${why}`, { url });
  if (!isJsonObject(json)) throw refuse("it is JSON, but not an object.");
  if (isJsonObject(json.asset) && "version" in json.asset) throw refuse('it is glTF. Give its entry "format": "gltf".');
  const keys = Object.keys(json);
  if (keys.length > 0 && !keys.some((key) => OTHER_KEYS.test(key) || LISTS.some((list) => list === key))) {
    throw refuse(`it has only the keys ${keys.slice(0, 5).join(", ")}. Check the path.`);
  }
  for (const key of LISTS) {
    const list = (json[key] ??= []);
    if (!Array.isArray(list) || !list.every(isJsonObject)) throw refuse(`"${key}" must be a list of objects.`);
  }
  return json as BabylonDocument;
}

const LISTS_WITH_CLASSES = [
  "materials",
  "lights",
  "particleSystems",
  "spriteManagers",
  "postProcesses",
  "effectLayers",
] as const;

/**
 * Visits every object where a texture or a class name can occur, with the key that holds it. An application's
 * `metadata` is passed over: the Editor keeps whole rendering pipelines there, which the loader never reads.
 */
export function visitNested(document: BabylonDocument, visit: (object: Parsed, key: string) => void): void {
  const descend = (value: unknown, key: string): void => {
    if (Array.isArray(value)) for (const item of value) descend(item, key);
    else if (isJsonObject(value)) {
      visit(value, key);
      for (const inner in value) if (inner !== "metadata" && inner !== "animations") descend(value[inner], inner);
    }
  };
  for (const key of LISTS_WITH_CLASSES) descend(document[key], key);
  descend(document.environmentTexture, "environmentTexture");
}
