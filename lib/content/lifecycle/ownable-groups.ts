import type { Animatable } from "@babylonjs/core/Animations/animatable.js";
import type { ISceneLoaderAsyncResult } from "@babylonjs/core/Loading/sceneLoader.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { hostsOwnObjects, isCachedByBabylon } from "../babylon/host-lists.js";
import { hasExplicitOwner } from "../ownership/claims.js";
import { endingOf, type Ownable } from "../ownership/ownable.js";
import { resourcesOf } from "./belongings.js";

/** An `Animatable`, a result of `ImportMeshAsync`, or a list of these and of anything that is {@link Ownable}. */
export type OwnableGroup = Animatable | ISceneLoaderAsyncResult | readonly (Ownable | OwnableGroup | null)[];

const isImportResult = (thing: unknown): thing is ISceneLoaderAsyncResult =>
  !endingOf(thing) &&
  ["meshes", "skeletons"].every((name) => Array.isArray(Reflect.get(Object(thing) as object, name)));

/** The single things that one stands for, in the order in which to own them. They are not checked. */
export function membersOf(thing: unknown): unknown[] {
  if (thing === null) return [];
  if (Array.isArray(thing)) return thing.flatMap(membersOf);
  if (!isImportResult(thing)) return [thing];
  const { skeletons, transformNodes, meshes, lights, particleSystems, animationGroups, spriteManagers } = thing;
  const listed = [skeletons, transformNodes, meshes, lights, particleSystems, animationGroups, spriteManagers];
  return [...new Set([...resourcesImportedWith(meshes), ...listed.flatMap<object>((list) => list ?? [])])];
}

/** A result does not list materials and textures. These are all that its meshes use and no older mesh does. */
function resourcesImportedWith(meshes: readonly AbstractMesh[]): object[] {
  const host = meshes[0]?.getScene();
  if (!host) return [];
  const firstId = meshes.reduce((lowest, { uniqueId }) => Math.min(lowest, uniqueId), Infinity);
  const older = host.meshes.filter(({ uniqueId }) => uniqueId < firstId);
  const ofOthers = new Set([...hostsOwnObjects(host), ...resourcesOf(host, older, [], [])]);
  const isImported = (thing: object) => !ofOthers.has(thing) && !isCachedByBabylon(thing) && !hasExplicitOwner(thing);
  // A geometry ends with the last mesh that draws it, which may be a clone.
  return resourcesOf(host, meshes, [], []).filter((thing) => isImported(thing) && !("applyToMesh" in thing));
}
