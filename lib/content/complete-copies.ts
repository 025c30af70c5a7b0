// What Babylon's `instantiateModelsToScene` leaves out of a copy, or leaves pointing at the original.
import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Tags } from "@babylonjs/core/Misc/tags.js";
import type { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import type { Node } from "@babylonjs/core/node.js";
import { copyLoaderNotes } from "./babylon-internals.js";

/** The copy of each of a prefab's objects, by its original. */
export type Copies = Map<unknown, object>;

/** An instanced mesh is made afresh from its source mesh, and gets only the original's transform. */
const OF_INSTANCED_MESH = [
  ...["isVisible", "isPickable", "billboardMode", "infiniteDistance", "alphaIndex", "showBoundingBox", "layerMask"],
  ...["checkCollisions", "collisionMask", "collisionGroup", "collisionResponse", "alwaysSelectAsActiveMesh"],
];

function isPlainData(value: unknown): value is object {
  if (!value || typeof value !== "object") return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  // Not compared with Object.prototype, of which each frame and each Jest file has its own.
  return Array.isArray(value) || !prototype || !Object.getPrototypeOf(prototype);
}

/** Copies what a file can hold. An object of a class stays shared, since only its owner knows how to copy it. */
function copyData(value: unknown, copied = new Map<unknown, unknown>()): unknown {
  if (!isPlainData(value)) return value;
  if (copied.has(value)) return copied.get(value);
  // Spreading keeps a key named "__proto__" as a key.
  const copy = (Array.isArray(value) ? [...(value as unknown[])] : { ...value }) as Record<string, unknown>;
  copied.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = copyData(copy[key], copied);
  return copy;
}

function copyMetadata(source: { metadata: unknown }, copy: { metadata: unknown }): void {
  // Babylon has called the `clone` of metadata that has one.
  if (!copy.metadata || !("clone" in Object(source.metadata))) copy.metadata = copyData(source.metadata);
}

export function completeNode(source: Node, copy: Node, copies: Copies): void {
  copyMetadata(source, copy);
  copyLoaderNotes(source, copy, (mesh) => copies.get(mesh) ?? mesh);
  if (Tags.HasTags(source)) Tags.AddTagsTo(copy, Tags.GetTags(source, true) as string);
  if (copy.isEnabled(false) !== source.isEnabled(false)) copy.setEnabled(source.isEnabled(false));
  for (const range of source.getAnimationRanges())
    if (range) copy.createAnimationRange(range.name, range.from, range.to);
  const { lockedTarget } = source as { lockedTarget?: object | null };
  if (copies.has(lockedTarget)) Object.assign(copy, { lockedTarget: copies.get(lockedTarget) });
  // A camera's `target` is the origin until its view is first computed, and an animation starts from that value.
  if ("getViewMatrix" in copy) (copy as Camera).getViewMatrix(true);
  if ("sourceMesh" in source) completeInstancedMesh(source as InstancedMesh, copy as InstancedMesh);
  else if ("getLODLevels" in source) completeMesh(source as Mesh, copy as Mesh, copies);
}

function completeInstancedMesh(source: InstancedMesh, copy: InstancedMesh): void {
  for (const key of OF_INSTANCED_MESH) {
    if (Reflect.get(copy, key) !== Reflect.get(source, key)) Reflect.set(copy, key, Reflect.get(source, key));
  }
  // It would keep the source mesh's, which hides Euler angles.
  copy.rotationQuaternion = source.rotationQuaternion?.clone() ?? null;
  copy.rotation.copyFrom(source.rotation);
  copy.ellipsoid.copyFrom(source.ellipsoid);
  copy.ellipsoidOffset.copyFrom(source.ellipsoidOffset);
}

function completeMesh(source: Mesh, copy: Mesh, copies: Copies): void {
  for (const { distanceOrScreenCoverage, mesh } of source.getLODLevels()) {
    copy.addLODLevel(distanceOrScreenCoverage, (copies.get(mesh) as Mesh | undefined) ?? null);
  }
  if (!source.hasThinInstances) return;
  // Their matrices live in the geometry, which therefore cannot be shared.
  copy.makeGeometryUnique();
  const matrices = source.thinInstanceGetWorldMatrices().flatMap((matrix) => [...matrix.asArray()]);
  copy.thinInstanceSetBuffer("matrix", new Float32Array(matrices));
}

export function completeMorphTargets(source: MorphTargetManager, copy: MorphTargetManager, copies: Copies): void {
  for (let at = 0; at < copy.numTargets; at++) {
    const [original, target] = [source.getTarget(at), copy.getTarget(at)];
    target.animations = [...original.animations];
    copies.set(original, target);
  }
}

export function completeSkeleton(source: Skeleton, copy: Skeleton, copies: Copies): void {
  copy.id = source.id;
  copyMetadata(source, copy);
  source.bones.forEach((original, at) => {
    const bone = copy.bones[at]!;
    Object.assign(bone, { id: original.id, length: original.length, animations: [...original.animations] });
    copyMetadata(original, bone);
    copies.set(original, bone);
  });
}

/** Call it after `completeSkeleton`: Babylon leaves a group that animates bones driving the original's. */
export function completeGroup(source: AnimationGroup, copy: AnimationGroup, copies: Copies): void {
  copyMetadata(source, copy);
  for (const animated of copy.targetedAnimations)
    animated.target = copies.get(animated.target) ?? (animated.target as object);
  copies.set(source, copy);
}
