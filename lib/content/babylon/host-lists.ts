import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";

/**
 * The lists that a host and a container both have, in the order in which content enters, each with the noun of the
 * host's `add...` and `remove...` methods where it has them.
 */
export const NOUNS = {
  cameras: "Camera",
  lights: "Light",
  transformNodes: "TransformNode",
  meshes: "Mesh",
  geometries: "Geometry",
  skeletons: "Skeleton",
  morphTargetManagers: "MorphTargetManager",
  multiMaterials: "MultiMaterial",
  materials: "Material",
  textures: "Texture",
  animations: "Animation",
  animationGroups: "AnimationGroup",
  actionManagers: "ActionManager",
  particleSystems: "ParticleSystem",
  postProcesses: "PostProcess",
  effectLayers: "EffectLayer",
  layers: "",
  lensFlareSystems: "",
  proceduralTextures: "",
  reflectionProbes: "",
  spriteManagers: "",
};

export type HostListName = keyof typeof NOUNS;
export const HOST_LISTS = Object.keys(NOUNS) as HostListName[];

/** Every list of a container. The host has no list of sounds: each sound's part puts it on a sound track. */
export type ListName = HostListName | "sounds";
export const LIST_NAMES: readonly ListName[] = [...HOST_LISTS, "sounds"];
export const NODE_LISTS = ["cameras", "lights", "transformNodes", "meshes"] as const;

type Lists = Partial<Record<ListName, object[] | null>>;
type Methods = Record<string, ((item: object) => void) | undefined>;

/** Some lists exist only once their feature is used. */
export const listOf = (owner: Scene | AssetContainer, name: ListName): object[] =>
  ((owner as unknown as Lists)[name] ??= []);

/** The list that a node belongs in. A bone has none. */
export function listNameOf(node: Node): (typeof NODE_LISTS)[number] | null {
  if (node instanceof TransformNode) return node instanceof AbstractMesh ? "meshes" : "transformNodes";
  if ("getProjectionMatrix" in node && "viewport" in node) return "cameras";
  return "canAffectMesh" in node ? "lights" : null;
}

const ANNOUNCEMENT =
  /^on((New\w+Added|\w+Removed|MeshImported|EnvironmentTextureChanged)Observable|ActiveCameras?Changed)$/;
/** Every host has the same. */
let announcements: string[] | undefined;

/** The names of the observables by which a host tells what was added to it or taken from it. */
export function announcementsOf(host: Scene): string[] {
  return (announcements ??= Object.keys(host).filter((key) => ANNOUNCEMENT.test(key)));
}

/** Up to this many things are looked for in a list one by one, which is far quicker than making a set of a long list. */
const FEW = 64;

/** Gives the test of whether a list has a thing, for this number of questions. */
export function membershipOf(list: readonly object[], questions: number): (thing: object) => boolean {
  const members = questions > FEW ? new Set(list) : undefined;
  return (thing) => members?.has(thing) ?? list.includes(thing);
}

export function addToHost(host: Scene, name: HostListName, items: readonly object[]): void {
  if (items.length === 0) return;
  const list = listOf(host, name);
  const isPresent = membershipOf(list, items.length);
  const add = (host as unknown as Methods)[`add${NOUNS[name]}`];
  for (const item of items) {
    if (isPresent(item)) continue;
    if (add) add.call(host, item);
    else list.push(item);
  }
}

export function removeFromHost(host: Scene, name: HostListName, items: readonly object[]): void {
  if (items.length === 0) return;
  const remove = (host as unknown as Methods)[`remove${NOUNS[name]}`];
  // One by one, taking meshes out of the list would be quadratic.
  if (name === "meshes" || !remove) removeAll(listOf(host, name), new Set(items));
  if (remove) for (const item of items) remove.call(host, item);
}

/** Filters in place, because others hold the list. */
export function removeAll<T>(list: T[], unwanted: ReadonlySet<unknown>): void {
  const places = unwanted.size > FEW ? [0] : [...unwanted].map((item) => list.indexOf(item as T));
  let kept = Math.min(list.length, ...places.filter((at) => at >= 0));
  for (const item of list.slice(kept)) if (!unwanted.has(item)) list[kept++] = item;
  list.length = kept;
}

/** What the host made for everyone on first use, such as its default material and BRDF texture. */
export const hostsOwnObjects = (host: Scene): Set<unknown> => new Set(Object.values(host));

/** Babylon makes these with the first greased line and the first OpenPBR material, and gives them to all later ones. */
export const isCachedByBabylon = (thing: object): boolean =>
  /^grlEmptyColors|\/blue_noise\/blue_noise_rgb/.test(String((thing as { name?: string }).name));

export const isTexture = (value: unknown): value is BaseTexture =>
  !!(value as BaseTexture | undefined)?.getInternalTexture;

/** The textures that objects keep in their fields, such as a morph target manager's or a shadow generator's. */
export const texturesHeldBy = (holders: readonly object[]): BaseTexture[] =>
  holders.flatMap<unknown>(Object.values).filter(isTexture);
