// What Babylon's `clone` leaves out of a mesh, or leaves pointing at the original.
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { thinInstanceBuffersOf } from "../babylon/meshes.js";
import type { Copies } from "./copies.js";
import { copyMorphTargets } from "./copy-rigs.js";

export function completeMesh(source: Mesh, copy: Mesh, copies: Copies): void {
  copy.ellipsoid.copyFrom(source.ellipsoid);
  copy.ellipsoidOffset.copyFrom(source.ellipsoidOffset);
  if (source.isAnInstance) return;
  if (/^(Ground|Goldberg)Mesh$/.test(source.getClassName())) restoreClass(source, copy);
  // Lines and splats make a material of their own.
  if (!copy.material || copy.material === source.material) copy.material = copies.of(source.material);
  if (source.skeleton) copy.skeleton = copies.of(source.skeleton);
  if (source.morphTargetManager) copy.morphTargetManager = copyMorphTargets(source.morphTargetManager, copies);
  for (const { distanceOrScreenCoverage, mesh } of source.getLODLevels()) {
    copy.addLODLevel(distanceOrScreenCoverage, copies.has(mesh) ? copies.of(mesh) : null);
  }
  copyThinInstances(source, copy);
}

/** These classes have no `clone` of their own, and no constructor that takes a source. */
function restoreClass(source: Mesh, copy: Mesh): void {
  const prototype = Object.getPrototypeOf(source) as object;
  // The clone has made fields of the class's getters.
  for (const key of Object.getOwnPropertyNames(prototype)) Reflect.deleteProperty(copy, key);
  Object.setPrototypeOf(copy, prototype);
  for (const [key, value] of Object.entries(source)) {
    const isOfClass = key === "goldbergData" || (typeof value === "number" && !(key in copy));
    if (isOfClass) Reflect.set(copy, key, value);
  }
}

function copyThinInstances(source: Mesh, copy: Mesh): void {
  const buffers = thinInstanceBuffersOf(source);
  if (buffers.length === 0) return;
  // Their buffers live in the geometry, which therefore cannot be shared.
  copy.makeGeometryUnique();
  for (const { kind, data, stride } of buffers) copy.thinInstanceSetBuffer(kind, data.slice(), stride, false);
  copy.thinInstanceCount = source.thinInstanceCount;
}
