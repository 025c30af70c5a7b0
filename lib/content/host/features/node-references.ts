// Where objects that stay refer to a node, and Babylon leaves the reference when that node is disposed.
import type { AbstractActionManager } from "@babylonjs/core/Actions/abstractActionManager.js";
import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { HighlightLayer } from "@babylonjs/core/Layers/highlightLayer.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { meshesExcludedFrom } from "../../babylon/effects.js";
import { removeAll } from "../../babylon/host-lists.js";

/** The names under which lights, renderers and post-processes keep lists of meshes. */
const MESH_LISTS = [
  ...["renderList", "includedOnlyMeshes", "excludedMeshes", "includedMeshes"],
  ...["excludedSkinnedMesh", "excludedSkinnedMeshesFromVelocity"],
];

/** Makes all that stays let go of these nodes. */
export function dropReferencesTo(host: Scene, nodes: ReadonlySet<unknown>): void {
  if (nodes.size === 0) return;
  const stays = (node: Node) => !nodes.has(node);
  const lights = host.lights.filter(stays);
  const restricted = lights.filter((light) => light.includedOnlyMeshes.length > 0);

  const renderers = [...host.objectRenderers, host.prePassRenderer, host.geometryBufferRenderer];
  for (const holder of [...lights, ...renderers, ...host.postProcesses]) dropFromLists(host, holder, nodes);
  for (const camera of host.cameras.filter(stays)) dropTarget(camera, nodes);
  for (const { surroundingMeshes } of host.meshes) if (surroundingMeshes) removeAll(surroundingMeshes, nodes);
  for (const manager of host.actionManagers) dropActions(manager, nodes);
  dropEmitters(host, nodes);
  for (const layer of host.effectLayers ?? []) {
    for (const mesh of meshesExcludedFrom(layer))
      if (nodes.has(mesh)) (layer as HighlightLayer).removeExcludedMesh(mesh);
  }

  // Babylon tells the meshes whenever this list is spliced.
  for (const { includedOnlyMeshes } of restricted) if (includedOnlyMeshes.length === 0) includedOnlyMeshes.splice(0);
}

function dropFromLists(host: Scene, holder: object | null | undefined, nodes: ReadonlySet<unknown>): void {
  for (const name of holder ? MESH_LISTS : []) {
    const list: unknown = Reflect.get(holder!, name);
    if (Array.isArray(list) && list !== host.meshes) removeAll(list, nodes);
  }
}

/** The camera goes on looking where it does. */
function dropTarget(camera: Camera, nodes: ReadonlySet<unknown>): void {
  const targeting = camera as ArcRotateCamera;
  if (nodes.has(targeting.lockedTarget)) targeting.lockedTarget = null;
  if (nodes.has(targeting.targetHost)) targeting.setTarget(targeting.target.clone(), false, true, true);
}

/** An intersection trigger would go on firing where the mesh was. */
function dropActions(manager: AbstractActionManager, nodes: ReadonlySet<unknown>): void {
  for (const action of [...manager.actions]) {
    const parameter = action.getTriggerParameter() as { mesh?: unknown } | undefined;
    if (nodes.has(parameter?.mesh ?? parameter)) manager.unregisterAction(action);
  }
}

/** They go on from where the node was. */
function dropEmitters(host: Scene, nodes: ReadonlySet<unknown>): void {
  const placeOf = (node: unknown) => {
    const located = node as AbstractMesh;
    return (located.getAbsolutePosition?.() ?? located.position).clone();
  };
  for (const system of host.particleSystems) if (nodes.has(system.emitter)) system.emitter = placeOf(system.emitter);
  for (const flares of host.lensFlareSystems ?? []) {
    if (nodes.has(flares.getEmitter())) flares.setEmitter({ position: placeOf(flares.getEmitter()) });
  }
}
