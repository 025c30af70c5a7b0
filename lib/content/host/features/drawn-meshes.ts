import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { intercept } from "../../../common/intercept.js";
import { override } from "../../../common/override.js";
import { areMeshesFrozen, freeActiveMeshes } from "../../babylon/host.js";
import { recheckFrozenMaterials, unfreezeMesh } from "../../babylon/meshes.js";
import { exempt } from "../../kinds/exempt.js";
import { PrefabCopy } from "../../lifecycle/prefab-copy.js";
import { ownerOf } from "../../ownership/owner.js";
import { runAsLibrary } from "../host-state.js";

/**
 * Renews what a host remembers of its meshes from frame to frame: its octree, its frozen active meshes, its rendering
 * groups under the aggressive `performancePriority`, its frozen materials' shaders and a WebGPU snapshot.
 */
export class DrawnMeshes {
  #isStale = false;
  #isOctreeStale = false;
  #meshesInOctree = 0;
  /** Meshes up to this number have been looked at. */
  #newestId = 0;
  /** Whether the frozen list is one that we made. */
  #hasRenewedFrozenList = false;

  constructor(
    private readonly host: Scene,
    private readonly warn: (message: string) => void,
  ) {}

  /** Call it when scenes have come, gone or opened. */
  markStale(): void {
    this.#isStale = this.#isOctreeStale = true;
  }

  /** @param isChanging Whether a setup is still adding meshes. */
  beforeFrame(isChanging: boolean): void {
    const { host } = this;
    const isFrozen = areMeshesFrozen(host);
    if (isChanging && host.meshes.length !== this.#meshesInOctree) this.#isOctreeStale = true;
    const spawned = host.selectionOctree || isFrozen ? this.#takeNewInstanceMeshes() : [];
    this.renewOctree();
    // Instances are likely to move, and may lie outside the octree's bounds.
    for (const mesh of spawned) {
      const moving = host.selectionOctree?.dynamicContent;
      if (moving && !moving.includes(mesh)) moving.push(mesh);
    }

    this.#hasRenewedFrozenList &&= isFrozen;
    // Disposing any mesh empties the list, and Babylon would fill it with only what is in view.
    const wasEmptied = this.#hasRenewedFrozenList && host.getActiveMeshes().length === 0;
    if (this.#isStale || isChanging || wasEmptied || (isFrozen && spawned.length > 0)) this.#renewLists();
    this.#isStale = false;
  }

  renewOctree(): void {
    const { host } = this;
    if (this.#isOctreeStale && host.selectionOctree) host.createOrUpdateSelectionOctree();
    this.#isOctreeStale = false;
    this.#meshesInOctree = host.meshes.length;
  }

  #renewLists(): void {
    const { host } = this;
    if (host.materials.some((material) => material.isFrozen)) host.meshes.forEach(recheckFrozenMaterials);
    const engine = host.getEngine();
    if (engine.snapshotRendering) (engine as { snapshotRenderingReset?(): void }).snapshotRenderingReset?.();

    const isFrozen = areMeshesFrozen(host);
    if (!isFrozen && !host.renderingManager.maintainStateBetweenFrames) return;
    if (isFrozen && host.frameGraph) {
      host.unfreezeActiveMeshes();
      return this.warn(
        "The active meshes of a frame graph were unfrozen, because its scenes changed. Freeze them again.",
      );
    }
    // The host stays frozen, so that the game can still unfreeze it. With its list empty, it chooses once more.
    freeActiveMeshes(host);
    host.renderingManager.restoreDispachedFlags();
    const undoings = host.meshes.flatMap((mesh) => unfreezeMesh(mesh) ?? []);
    exempt(
      host.onAfterRenderObservable.add(() => undoings.forEach((undo) => undo()), undefined, true, undefined, true),
    );
    if (!isFrozen) return;
    this.#hasRenewedFrozenList = true;
    // What is out of view in this one frame would never be drawn.
    const everything = () => ({ data: host.meshes, length: host.meshes.length });
    const octree = host.selectionOctree;
    if (octree) undoings.push(intercept(octree, "select", everything));
    const clipAgain = runAsLibrary(host, () => override(host, { skipFrustumClipping: true }));
    undoings.push(() => runAsLibrary(host, clipAgain));
  }

  #takeNewInstanceMeshes(): AbstractMesh[] {
    const { meshes } = this.host;
    const added = meshes.slice(meshes.findLastIndex(({ uniqueId }) => uniqueId <= this.#newestId) + 1);
    for (const { uniqueId } of added) this.#newestId = Math.max(this.#newestId, uniqueId);
    return added.filter((mesh) => ownerOf(mesh) instanceof PrefabCopy);
  }
}
