import type { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TrailMesh } from "@babylonjs/core/Meshes/trailMesh.js";
import type { Node } from "@babylonjs/core/node.js";
import type { IDisposable } from "@babylonjs/core/scene.js";
import { withOverride } from "../../common/override.js";
import { generatorOf } from "../babylon/meshes.js";

/**
 * Makes a node of the same kind, which still has to be completed.
 * @param copyOf Gives the copy of another node that this one is made from.
 */
export function cloneOf(source: Node, copyOf: <T extends Node>(source: T) => T): Node {
  const { name } = source;
  if ((source as InstancedMesh).isAnInstance) return copyOf((source as InstancedMesh).sourceMesh).createInstance(name);
  const generator = generatorOf(source);
  if (generator) return (source as TrailMesh).clone(name, copyOf(generator));
  // Cloning a mesh is slow, and every glTF file has an empty one as its root.
  if (isEmptyMesh(source as Mesh)) return new (source.constructor as typeof Mesh)(name, source.getScene());
  return "splatCount" in source ? cloneSplats(source) : clone(source);
}

function isEmptyMesh(mesh: Mesh): boolean {
  const isEmpty = mesh.getClassName() === "Mesh" && !mesh.geometry && !mesh.physicsBody && !mesh.physicsImpostor;
  return isEmpty && !mesh.onClonedObservable.hasObservers();
}

function clone(source: Node): Node {
  // Babylon would copy each animation, and take a node under a hidden parent to be hidden itself.
  const copy = withOverride(source, { animations: [], inheritVisibility: false }, () =>
    source.clone(source.name, null, true),
  );
  if (!copy) throw new Error(`Babylon cannot clone "${source.name}"`);
  return copy;
}

/** Babylon's clone of a cloud of splats shares the original's material and pixels, and makes others that nothing frees. */
function cloneSplats(source: Node): Node {
  const host = source.getScene();
  const lists: IDisposable[][] = [host.textures, host.materials, host.getEngine().getLoadedTexturesCache()];
  const counts = lists.map(({ length }) => length);
  const copy = clone(source);
  const held = new Set(Object.values(copy).flat());
  for (const made of lists.flatMap((list, at) => list.slice(counts[at]))) if (!held.has(made)) made.dispose();
  return copy;
}
