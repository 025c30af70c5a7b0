// A glTF skin follows joints, which are nodes of their own beside the mesh and not under it.
import type { Bone } from "@babylonjs/core/Bones/bone.js";
import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import { isBone, withDescendants } from "../kinds/hierarchy.js";
import { ownerOf } from "../ownership/owner.js";

const jointsOf = (skeleton: Skeleton): Node[] => skeleton.bones.flatMap((bone) => bone.getTransformNode() ?? []);

const ancestorsOf = ({ parent }: Node): Node[] => (parent ? [parent, ...ancestorsOf(parent)] : []);

/**
 * The nodes to move, each with its descendants, so that this node moves and no skinned character is divided.
 * A character that shares its parent with other things is given a new parent of its own.
 */
export function rootsToMove(node: Node): Node[] {
  const { members, joints } = characterAround(node);
  // What is attached to a bone goes along with the mesh that carries it.
  const isTop = (each: Node) => !members.has(each.parent!) && (each === node || !isBone(each.parent));
  // A joint cannot be detached where it stands: its skin reads its local pose, and animations overwrite that.
  const canMoveAlone = (tops: Node[]) => tops.length === 1 && !(joints.has(tops[0]!) && tops[0]!.parent);
  if (joints.size === 0) return [...members].filter(isTop);
  for (;;) {
    const tops = [...members].filter(isTop);
    if (canMoveAlone(tops)) return tops;
    const filled = tops.map(({ parent }) => parent).find((parent) => parent && holdsOnly(parent, members));
    if (!filled) return giveOwnParents(tops, node.name);
    for (const each of withDescendants(filled)) members.add(each);
  }
}

/** A node, its descendants, and all joints and meshes of each skeleton that any of them is part of. */
function characterAround(node: Node): { members: Set<Node>; joints: Set<Node> } {
  const skinned = new Map<Skeleton, AbstractMesh[]>();
  for (const mesh of node.getScene().meshes) {
    if (!mesh.skeleton) continue;
    if (!skinned.has(mesh.skeleton)) skinned.set(mesh.skeleton, []);
    skinned.get(mesh.skeleton)!.push(mesh);
  }
  const wearer = isBone(node) ? skinned.get((node as Bone).getSkeleton())?.[0] : undefined;
  const start = wearer ?? node;
  const members = new Set(withDescendants(start));
  const joints = new Set<Node>();
  for (let size = 0; size < members.size;) {
    size = members.size;
    for (const [skeleton, meshes] of skinned) {
      const own = jointsOf(skeleton);
      if (![...own, ...meshes].some((each) => members.has(each))) continue;
      skinned.delete(skeleton);
      for (const joint of own) joints.add(joint);
      const parts = withoutCopies(meshes, members).filter((mesh) => ownerOf(mesh) === ownerOf(start));
      for (const each of [...own, ...parts])
        if (!members.has(each)) withDescendants(each).forEach((one) => members.add(one));
    }
  }
  return { members, joints };
}

/** A crowd can share one skeleton. A mesh with the geometry of one that is chosen belongs to another character. */
function withoutCopies(meshes: readonly AbstractMesh[], chosen: ReadonlySet<Node>): AbstractMesh[] {
  const geometryOf = (mesh: AbstractMesh) => ((mesh as { sourceMesh?: Mesh }).sourceMesh ?? (mesh as Mesh)).geometry;
  const parents = new Set([...chosen].map(({ parent }) => parent));
  const nearness = (mesh: AbstractMesh) => (chosen.has(mesh) ? 2 : Number(parents.has(mesh.parent)));
  const nearestFirst = [...meshes].sort((first, second) => nearness(second) - nearness(first));
  const geometries = nearestFirst.map(geometryOf);
  return nearestFirst.filter((_, at) => geometries.indexOf(geometries[at]!) === at);
}

/** The glTF loader leaves an empty node of the same name where the file had a skinned mesh. */
function holdsOnly(parent: Node, members: ReadonlySet<Node>): boolean {
  const names = new Set([...members].map(({ name }) => name));
  const isEmptyTwin = (child: Node) =>
    child.getClassName() === "TransformNode" && names.has(child.name) && child.getDescendants(true).length === 0;
  return (
    !(parent as Mesh).geometry && parent.getDescendants(true).every((child) => members.has(child) || isEmptyTwin(child))
  );
}

/** Hangs nodes under copies of their ancestors, up to the nearest that they share, so that no local pose changes. */
function giveOwnParents(tops: readonly Node[], name: string): Node[] {
  const [first = [], ...others] = tops.map(ancestorsOf);
  const shared = first.find((ancestor) => others.every((ancestors) => ancestors.includes(ancestor)));
  const copies = new Map<Node, TransformNode>();
  const copyOf = (original: Node): TransformNode => {
    if (copies.has(original)) return copies.get(original)!;
    const copy = new TransformNode(`${name} root`, original.getScene());
    copies.set(original, copy);
    const parent = original === shared ? null : original.parent;
    const world = original.computeWorldMatrix(true);
    const local = parent ? world.multiply(parent.getWorldMatrix().clone().invert()) : world;
    local.decompose(copy.scaling, (copy.rotationQuaternion = new Quaternion()), copy.position);
    copy.parent = parent && copyOf(parent);
    return copy;
  };
  for (const top of tops) if (top.parent) top.parent = copyOf(top.parent);
  return [...new Set(tops.map((top) => ancestorsOf(top).at(-1) ?? top))];
}
