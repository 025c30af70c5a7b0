import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { MaterialDefines } from "@babylonjs/core/Materials/materialDefines.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** `removeMesh` and its like do this only for a node that they find in their list. */
export const removeFromRootNodes = (node: Node): void => node._removeFromSceneRootNodes();

/** Tells a mesh to stop drawing with a shader that reads this light's buffer, which is about to be freed. */
export const dropLight = (mesh: AbstractMesh, light: Light): void => mesh._removeLightSource(light, true);

/** The public way goes through every mesh of the host once for each material. */
export function markShadersStale(mesh: AbstractMesh): void {
  const marking = mesh as unknown as { _markSubMeshesAsDirty(mark: (defines: MaterialDefines) => void): void };
  marking._markSubMeshesAsDirty((defines) => defines.markAllAsDirty());
}

/** The mesh through whose skeleton a node is attached to a bone. */
export const carrierOf = (node: Node): Node | null | undefined =>
  (node as { _transformToBoneReferal?: Node | null })._transformToBoneReferal;

/** Babylon keeps a key for every geometry that a scene ever had. */
export function forgetGeometry(host: Scene, geometry: Geometry): void {
  delete (host as unknown as { _geometriesByUniqueId?: Record<number, number> })._geometriesByUniqueId?.[
    geometry.uniqueId
  ];
}

const keptShaders = new WeakSet<object>();

/**
 * Keeps a mesh's shaders in the engine's cache for good. Babylon takes a count on a shader each time that it looks
 * again at a mesh and gives back only one, so which of them an unload freed would depend on timing.
 */
export function keepShaders(mesh: AbstractMesh): void {
  for (const part of mesh.subMeshes ?? []) {
    for (const wrapper of part._drawWrappers) {
      if (!wrapper?.effect || keptShaders.has(wrapper.effect)) continue;
      keptShaders.add(wrapper.effect);
      wrapper.effect._refCount++;
    }
  }
}

/** The node that a trail follows. Any other node has none. */
export const generatorOf = (node: Node): TransformNode | undefined =>
  (node as { _generator?: TransformNode })._generator;

/** The matrices, colours and other attributes of a mesh's thin instances, as `thinInstanceSetBuffer` takes them. */
export function thinInstanceBuffersOf(mesh: Mesh): { kind: string; data: Float32Array; stride: number }[] {
  const matrices = mesh._thinInstanceDataStorage.matrixData;
  if (!matrices) return [];
  const { data = {}, strides = {} } =
    (mesh._userThinInstanceBuffersStorage as Partial<Mesh["_userThinInstanceBuffersStorage"]> | undefined) ?? {};
  const others = Object.keys(data).map((kind) => ({ kind, data: data[kind]!, stride: strides[kind]! }));
  return [{ kind: "matrix", data: matrices, stride: 16 }, ...others];
}

/** Makes a mesh choose again which of its instances to draw. Returns the undoing, if it was frozen. */
export function unfreezeMesh(mesh: AbstractMesh): (() => void) | undefined {
  if (!(mesh as Mesh)._instanceDataStorage?.isFrozen) return undefined;
  mesh._unFreeze();
  return () => mesh._freeze();
}

/** Makes a frozen material look at the lights and settings once more. `markDirty` goes through every mesh to do so. */
export function recheckFrozenMaterials(mesh: AbstractMesh): void {
  for (const part of mesh.subMeshes ?? []) {
    if (!part.getMaterial(false)?.isFrozen) continue;
    for (const wrapper of part._drawWrappers) {
      if (wrapper) Object.assign(wrapper, { _wasPreviouslyReady: false, _forceRebindOnNextCall: true });
    }
  }
}

/** A mesh remembers a level of detail for each camera that has drawn it, and so keeps that from being collected. */
export function forgetCamera(camera: Camera): void {
  // A gizmo's layer draws its own scene with the host's camera.
  for (const { meshes } of [camera.getScene(), ...camera.getEngine()._virtualScenes]) {
    for (const mesh of meshes) mesh._internalAbstractMeshDataInfo._currentLOD.delete(camera);
  }
}

/** The mesh of which this one is a level of detail. */
export const masterOf = (mesh: AbstractMesh): Mesh | null => mesh._masterMesh as Mesh | null;

/** The bones' matrices, for a mesh whose skeleton needs its initial pose. */
export const poseTextureOf = (mesh: AbstractMesh): object | null | undefined => mesh._transformMatrixTexture;

/** The public `decalMap` is there only once its module is imported. */
export const decalTextureOf = (mesh: AbstractMesh): object | undefined =>
  (mesh as { _decalMap?: { texture?: object } | null })._decalMap?.texture;

/** The public way asks for one render pass at a time. */
export const materialsForRenderPassesOf = (mesh: AbstractMesh): unknown[] =>
  mesh._internalAbstractMeshDataInfo._materialForRenderPass ?? [];
