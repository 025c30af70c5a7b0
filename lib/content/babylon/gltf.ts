import type { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { GLTFLoader } from "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import type { JsonObject } from "../../common/json.js";
import { override } from "../../common/override.js";
import { isBeingRemoved } from "./observers.js";

/** Gives the glTF loader the content of a buffer or image. Its public hook takes only a URL, which it would request. */
export function supplyGltfData(bufferOrImage: JsonObject, bytes: Promise<Uint8Array>): void {
  bufferOrImage._data = bytes;
}

/** The node that the glTF loader has made of one of a file's. One that is not in the file's scene has none. */
export const nodeMadeOf = (gltfNode: JsonObject): Node | undefined =>
  gltfNode._babylonTransformNode as Node | undefined;

/** Whether this may be the observer that disposes the helper which glTF's transmissive materials share. */
export function servesTransmission(observer: Observer<unknown>, host: Scene): boolean {
  // The second form is that of Babylon 8's script-tag build.
  const disposesItsOwner = /^(\(\)\s*=>[\s{]*this|function\(\)\{\w+)\.dispose\(\)[\s;}]*$/.test(
    String(observer.callback),
  );
  return "_transmissionHelper" in host && observer.unregisterOnNextCall && disposesItsOwner;
}

interface TransmissionHelper {
  getOpaqueTarget(): RenderTargetTexture | null;
  _classifyMeshMaterials?(mesh: { material: Material }): unknown;
  _removeMesh(mesh: AbstractMesh): void;
  dispose(): void;
}

const transmissionHelperOf = (host: Scene) =>
  (host as { _transmissionHelper?: TransmissionHelper })._transmissionHelper;

/** The picture of the opaque meshes that glTF's transmissive materials show. */
export const transmissionTargetOf = (host: Scene): RenderTargetTexture | null =>
  transmissionHelperOf(host)?.getOpaqueTarget() ?? null;

/** Gives that picture to a material, if it is transmissive. Babylon does so only for meshes that are in the host. */
export function giveTransmissionTarget(material: Material): void {
  const helper = transmissionHelperOf(material.getScene());
  if (helper?._classifyMeshMaterials) return void helper._classifyMeshMaterials({ material });
  // What the helper of older versions does.
  const { subSurface } = material as Partial<Pick<PBRMaterial, "subSurface">>;
  if (helper && subSurface?.isRefractionEnabled && subSurface.refractionIntensity > 0)
    subSurface.refractionTexture = helper.getOpaqueTarget();
}

export function disposeTransmission(host: Scene): void {
  // The helper leaves this behind. Another observer of the same shape is not told from it, and so keeps both.
  const observers = host.onDisposeObservable.observers.filter(
    (observer) => !isBeingRemoved(observer) && servesTransmission(observer as Observer<unknown>, host),
  );
  if (observers.length === 1) observers[0]!.remove(true);
  const helper = transmissionHelperOf(host);
  // In older versions it also goes on observing the host and its meshes.
  for (const mesh of host.meshes) helper?._removeMesh(mesh);
  helper?.dispose();
  for (const observer of [...host.onNewMeshAddedObservable.observers, ...host.onMeshRemovedObservable.observers]) {
    if (helper && /^bound _(add|remove)Mesh$/.test(observer.callback.name)) observer.remove(true);
  }
}

interface VariantUse {
  readonly mesh: unknown;
  readonly material: unknown;
}

interface LoaderNotes {
  gltf?: { KHR_materials_variants?: { original: VariantUse[]; variants: Record<string, VariantUse[]> } };
}

/** Gives a copy the glTF loader's notes on its original. A root's say which meshes each material variant changes. */
export function copyLoaderNotes(source: Node, copy: Node, copyOf: (original: unknown) => unknown): void {
  const notes = source._internalMetadata as LoaderNotes | undefined;
  const known = notes?.gltf?.KHR_materials_variants;
  copy._internalMetadata = notes;
  if (!known) return;
  const forCopy = (uses: VariantUse[]) =>
    uses.map((use) => ({ mesh: copyOf(use.mesh), material: copyOf(use.material) }));
  const variants = Object.fromEntries(Object.entries(known.variants).map(([name, uses]) => [name, forCopy(uses)]));
  const KHR_materials_variants = { ...known, original: forCopy(known.original), variants };
  copy._internalMetadata = { ...notes, gltf: { ...notes.gltf, KHR_materials_variants } };
}

/** While a mesh is cloned, the glTF loader would rewrite the notes of the original's root. Returns the undoing. */
export function hideLoaderNotes(root: Node): () => void {
  return override(root, { _internalMetadata: undefined });
}

/** Whether `DracoDecoder.Default` or `MeshoptCompression.Default` exists. Reading that would make it. */
export const hasDefaultInstance = (codec: object): boolean => !!(codec as { _Default?: unknown })._Default;

/** The loader that one of Babylon's glTF extensions works for. */
export const gltfLoaderOf = (extension: object): GLTFLoader | undefined =>
  (extension as { _loader?: GLTFLoader })._loader;
