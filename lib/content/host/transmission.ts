// glTF's transmissive materials show a picture of all opaque meshes, which one helper of Babylon's draws for the host.
import type { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { disposeTransmission, giveTransmissionTarget, transmissionTargetOf } from "../babylon/gltf.js";
import { HostState } from "./host-state.js";

/** The loads and materials that need the helper. A host has none if the helper is the application's. */
class TransmissionUsers {
  count = 0;
}

/** Whether a material shows the picture. */
export function isGlass(material: Material | null): boolean {
  if (!material) return false;
  const { subSurface, backgroundRefractionTexture } = material as PBRMaterial & {
    backgroundRefractionTexture?: object;
  };
  const shown = subSurface?.refractionTexture ?? backgroundRefractionTexture;
  return !!shown && shown === transmissionTargetOf(material.getScene());
}

/** Keeps the helper until the returned function is called. It ends with its last user, for its target is large. */
export function holdTransmission(host: Scene): () => void {
  const users = HostState.of(host).part(TransmissionUsers);
  if (transmissionTargetOf(host) && users.count === 0) return () => {};
  users.count++;
  return () => {
    if (--users.count > 0) return;
    if (!host.isDisposed && !host.materials.some(isGlass)) disposeTransmission(host);
  };
}

/** The helper learns of a mesh two timers after it has entered the host. This makes the first frame right. */
export function showThroughGlass(host: Scene, materials: readonly Material[]): void {
  const target = transmissionTargetOf(host);
  if (!target) return;
  target.getCustomRenderList ??= (_, known) => host.meshes.filter((mesh) => isBehindGlass(mesh, known));
  for (const material of materials) {
    giveTransmissionTarget(material);
    if (isGlass(material)) material.onDisposeObservable.addOnce(holdTransmission(host));
  }
}

function isBehindGlass(mesh: AbstractMesh, knownToHelper: readonly AbstractMesh[] | null): boolean {
  const { material } = mesh;
  if (!material || isGlass(material)) return false;
  // Only the helper can draw the opaque parts of a mesh and leave out the others.
  return !(material as MultiMaterial).subMaterials?.some(isGlass) || !!knownToHelper?.includes(mesh);
}
