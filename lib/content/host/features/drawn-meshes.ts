import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { intercept } from "../../../common/intercept.js";
import { override } from "../../../common/override.js";
import { switchesOf } from "../../babylon/host.js";
import { recheckFrozenMaterials, unfreezeMesh } from "../../babylon/meshes.js";
import { ownerOf } from "../../ownership/claims.js";
import { exempt } from "../../ownership/exempt.js";
import { PrefabCopy } from "../../ownership/prefab-copy.js";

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
    const { areMeshesFrozen } = switchesOf(host);
    if (isChanging && host.meshes.length !== this.#meshesInOctree) this.#isOctreeStale = true;
    const spawned = host.selectionOctree || areMeshesFrozen ? this.#takeNewInstanceMeshes() : [];
    this.renewOctree();
    // Instances are likely to move, and may lie outside the octree's bounds.
    for (const mesh of spawned) {
      const moving = host.selectionOctree?.dynamicContent;
      if (moving && !moving.includes(mesh)) moving.push(mesh);
    }

    this.#hasRenewedFrozenList &&= areMeshesFrozen;
    // Disposing any mesh empties the list, and Babylon would fill it with only what is in view.
    const wasEmptied = this.#hasRenewedFrozenList && host.getActiveMeshes().length === 0;
    if (this.#isStale || isChanging || wasEmptied || (areMeshesFrozen && spawned.length > 0)) this.#renewLists();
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
    for (const mesh of host.meshes) recheckFrozenMaterials(mesh);
    const engine = host.getEngine();
    if (engine.snapshotRendering) (engine as { snapshotRenderingReset?(): void }).snapshotRenderingReset?.();

    const { areMeshesFrozen } = switchesOf(host);
    if (!areMeshesFrozen && !host.renderingManager.maintainStateBetweenFrames) return;
    if (areMeshesFrozen && host.frameGraph) {
      host.unfreezeActiveMeshes();
      return this.warn(
        "The active meshes of a frame graph were unfrozen, because its scenes changed. Freeze them again.",
      );
    }
    // The host stays frozen, so that the game can still unfreeze it. With its list empty, it chooses once more.
    host.freeActiveMeshes();
    host.freeRenderingGroups();
    host.renderingManager.restoreDispachedFlags();
    const undoings = host.meshes.flatMap((mesh) => unfreezeMesh(mesh) ?? []);
    exempt(
      host.onAfterRenderObservable.add(() => undoings.forEach((undo) => undo()), undefined, true, undefined, true),
    );
    if (!areMeshesFrozen) return;
    this.#hasRenewedFrozenList = true;
    // What is out of view in this one frame would never be drawn.
    const everything = () => ({ data: host.meshes, length: host.meshes.length });
    const octree = host.selectionOctree;
    if (octree) undoings.push(intercept(octree, "select", everything));
    undoings.push(override(host, { skipFrustumClipping: true }));
  }

  #takeNewInstanceMeshes(): AbstractMesh[] {
    const { meshes } = this.host;
    const added = meshes.slice(meshes.findLastIndex(({ uniqueId }) => uniqueId <= this.#newestId) + 1);
    for (const { uniqueId } of added) this.#newestId = Math.max(this.#newestId, uniqueId);
    return added.filter((mesh) => ownerOf(mesh) instanceof PrefabCopy);
  }
}
