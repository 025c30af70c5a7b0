import type { Bone } from "@babylonjs/core/Bones/bone.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { SpotLight } from "@babylonjs/core/Lights/spotLight.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Tags } from "@babylonjs/core/Misc/tags.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import { withOverride } from "../../common/override.js";
import { copyLoaderNotes, hideLoaderNotes } from "../babylon/gltf.js";
import { listNameOf } from "../babylon/host-lists.js";
import { carrierOf } from "../babylon/meshes.js";
import { isBone } from "../kinds/hierarchy.js";
import { cloneOf } from "./clone-node.js";
import { completeMesh } from "./complete-mesh.js";
import type { Copies } from "./copies.js";
import { copyAnimations } from "./copy-animations.js";
import { copyMetadata, copyPlainValues } from "./copy-values.js";

/** Such as the mesh through which a cloud of splats is drawn. A copy makes its own. */
const isBabylonsHelper = (node: Node) =>
  node.doNotSerialize && !!(node.reservedDataStore as { hidden?: boolean } | null)?.hidden;

/** A prefab's nodes and what hangs on them, each parent before its children. */
function nodesOf(container: AssetContainer): Node[] {
  const listed: Node[] = [...container.transformNodes, ...container.meshes, ...container.lights, ...container.cameras];
  const isListed = new Set<Node | null>(listed);
  // What hangs on a bone comes last, after the mesh that carries its skeleton.
  const tops = listed.filter((node) => !isListed.has(node.parent) && !isBabylonsHelper(node));
  tops.sort((first, second) => Number(isBone(first.parent)) - Number(isBone(second.parent)));
  return [...new Set(tops.flatMap((top) => [top, ...top.getDescendants()]))].filter((node) => listNameOf(node));
}

/** Copies a prefab's nodes, and links them as the originals are. Skeletons and materials must have been copied. */
export function copyNodes(container: AssetContainer, copies: Copies): Node[] {
  const isKept = (node: Node) => !copies.omitted.has(node);
  const sources = nodesOf(container).filter((node) => isKept(node) || node.getDescendants().some(isKept));
  const own = new Set<unknown>(sources);
  const cloneOnce = <T extends Node>(source: T): T => {
    if (own.has(source) && !copies.has(source))
      copies.note(source, isKept(source) ? cloneOf(source, cloneOnce) : standInFor(source));
    return copies.of(source);
  };
  const showNotes = container.rootNodes.map(hideLoaderNotes);
  try {
    sources.forEach(cloneOnce);
  } finally {
    for (const show of showNotes) show();
  }
  for (const source of sources) (isKept(source) ? completeNode : linkParent)(source, copies.of(source), copies);
  return sources.map((source) => copies.of(source));
}

/** An empty node where an omitted one stood, so that what hangs under it keeps its own values and animations. */
function standInFor(omitted: Node): Node {
  const standIn = new TransformNode(`${omitted.name} (omitted)`, omitted.getScene());
  const toParent = Matrix.Invert(omitted.parent?.computeWorldMatrix(true) ?? Matrix.Identity());
  omitted.computeWorldMatrix(true).multiply(toParent).decomposeToTransformNode(standIn);
  standIn.setEnabled(omitted.isEnabled(false));
  return standIn;
}

function completeNode(source: Node, copy: Node, copies: Copies): void {
  withOverride(source, { inheritVisibility: false }, () => copyPlainValues(source, copy));
  copy.inheritVisibility = source.inheritVisibility;
  linkParent(source, copy, copies);
  copyMetadata(source, copy);
  copyLoaderNotes(source, copy, (original) => copies.of(original));
  if (Tags.HasTags(source)) Tags.AddTagsTo(copy, Tags.GetTags(source, true) as string);
  if (copy.isEnabled(false) !== source.isEnabled(false)) copy.setEnabled(source.isEnabled(false));
  copy.animations = copyAnimations(source, copies);
  for (const range of source.getAnimationRanges()) {
    if (range) copy.createAnimationRange(range.name, range.from, range.to);
  }
  const kind = listNameOf(source);
  if (source instanceof TransformNode) copyTransform(source, copy as TransformNode);
  if (kind === "meshes") completeMesh(source as Mesh, copy as Mesh, copies);
  if (kind === "lights") completeLight(source as Light, copy as Light, copies);
  if (kind === "cameras") completeCamera(source as Camera, copy as Camera, copies);
}

function linkParent(source: Node, copy: Node, copies: Copies): void {
  const parent = copies.has(source.parent) ? copies.of(source.parent) : null;
  const carrier = carrierOf(source) as TransformNode | null | undefined;
  if (carrier && parent) (copy as TransformNode).attachToBone(parent as Bone, copies.of(carrier));
  else copy.parent = parent;
}

function copyTransform(source: TransformNode, copy: TransformNode): void {
  copy.position.copyFrom(source.position);
  copy.scaling.copyFrom(source.scaling);
  copy.rotation.copyFrom(source.rotation);
  // An instanced mesh would keep its source mesh's, which hides Euler angles.
  if (!source.rotationQuaternion || !copy.rotationQuaternion?.equals(source.rotationQuaternion)) {
    copy.rotationQuaternion = source.rotationQuaternion?.clone() ?? null;
  }
  copy.setPivotMatrix(source.getPivotMatrix(), source.isUsingPostMultiplyPivotMatrix());
}

function completeLight(source: Light, copy: Light, copies: Copies): void {
  const { includedOnlyMeshes, excludedMeshes, iesProfileTexture } = source as SpotLight;
  if (iesProfileTexture) (copy as SpotLight).iesProfileTexture = iesProfileTexture;
  if (includedOnlyMeshes.length > 0) copy.includedOnlyMeshes = includedOnlyMeshes.map((mesh) => copies.of(mesh));
  if (excludedMeshes.length > 0) copy.excludedMeshes = excludedMeshes.map((mesh) => copies.of(mesh));
}

function completeCamera(source: Camera, copy: Camera, copies: Copies): void {
  for (const key of ["lockedTarget", "targetHost"]) {
    const target: unknown = Reflect.get(source, key);
    if (copies.has(target)) Reflect.set(copy, key, copies.of(target));
    else if (copies.omitted.has(target)) Reflect.set(copy, key, null);
  }
  // A camera's `target` is the origin until its view is first computed, and an animation starts from that value.
  copy.getViewMatrix(true);
}
