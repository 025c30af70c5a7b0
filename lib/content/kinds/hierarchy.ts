import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { removeAll } from "../babylon/host-lists.js";
import { carrierOf } from "../babylon/meshes.js";

export const isBone = (node: Node | null): boolean => node?.getClassName() === "Bone";

/** Makes a node a root, where it stands in the world. */
export function detach(node: Node): void {
  if (node instanceof TransformNode) {
    if (!isBone(node.parent)) return void node.setParent(null);
    // `setParent` overlooks the bone's pose, and the mesh that carries the skeleton.
    const { rotationQuaternion } = node;
    const world = node.computeWorldMatrix(true);
    world.decomposeToTransformNode(node.detachFromBone());
    if (!rotationQuaternion) node.rotation = node.rotationQuaternion!.toEulerAngles();
    return;
  }
  const { position } = node as { position?: Camera["position"] };
  if (position && node.parent) position.copyFrom(node.computeWorldMatrix(true).getTranslation());
  node.parent = null;
}

/** Detaches each child of these nodes and bones that is not one of them. */
export function detachOthers(nodes: ReadonlySet<Node>): void {
  for (const node of nodes) {
    for (const child of node.getDescendants(true)) if (!nodes.has(child) && !isBone(child)) detach(child);
  }
}

/** A node, its descendants, and what hangs on the bones of their skeletons, unless another mesh carries it. */
export function withDescendants(node: Node): Node[] {
  const found = new Set([node]);
  for (const member of found) {
    const onBones = ((member as Mesh).skeleton?.bones ?? [])
      .flatMap((bone) => bone.getDescendants(true))
      .filter((child) => !isBone(child) && (carrierOf(child) ?? member) === member);
    for (const child of [...member.getDescendants(true), ...onBones]) found.add(child);
  }
  return [...found];
}

/** The order in which to dispose nodes: a child that outlived its parent would become a root node of the host. */
export function childrenFirst(nodes: readonly Node[]): Node[] {
  const depthOf = (node: Node): number => (node.parent ? depthOf(node.parent) + 1 : 0);
  const depths = new Map(nodes.map((node) => [node, depthOf(node)]));
  return [...nodes].sort((first, second) => depths.get(second)! - depths.get(first)!);
}

/** A mirror or probe that stays would go on drawing these meshes, and keep them from being collected. */
export function removeFromRenderLists(host: Scene, meshes: ReadonlySet<unknown>): void {
  for (const { renderList } of host.textures as RenderTargetTexture[]) if (renderList) removeAll(renderList, meshes);
}
