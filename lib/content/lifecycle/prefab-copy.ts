import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { Node } from "@babylonjs/core/node.js";
import { isHeadless } from "../babylon/host.js";
import { purgeFreedTextures } from "../babylon/textures.js";
import { detachOthers } from "../kinds/hierarchy.js";
import { Owner, ownerOf, ownersOf } from "../ownership/owner.js";
import { handOverOwnedSources } from "./instance-sources.js";

/** The owner of one prefab instance's objects. It has no container, because games spawn instances by the thousand. */
export class PrefabCopy extends Owner {
  rootNodes: readonly Node[] = [];
  skeletons: readonly Skeleton[] = [];
  animationGroups: readonly AnimationGroup[] = [];
  /** Exporters leave a camera in files that are only meant as props. One with no parent is never chosen as the view. */
  readonly looseCameras = new Set<Node>();
  #holder?: Node;
  #onDisposed?: () => void;
  #isDisposed = false;

  constructor(
    /** The content that it was copied from. */
    readonly prefab: Owner,
  ) {
    super(prefab.host);
  }

  /** Its nodes that have neither moved to another owner nor been disposed. */
  get nodes(): Node[] {
    return [...this.things].filter((thing): thing is Node => thing instanceof Node && !thing.isDisposed());
  }

  /** The node to move in place of this one. An instance's root would lose its placement without its holder. */
  static withHolder(node: Node): Node {
    const owner = ownerOf(node);
    const isHeld = owner instanceof PrefabCopy && node.parent === owner.#holder && owner.rootNodes.includes(node);
    return isHeld ? node.parent! : node;
  }

  /**
   * The instance ends when the last of these is disposed.
   * @param holder The parent that gives some of its top nodes their placement.
   */
  setRoots(rootNodes: readonly Node[], holder: Node | undefined): void {
    this.rootNodes = rootNodes;
    this.#holder = holder;
    let left = rootNodes.length;
    for (const root of rootNodes) root.onDisposeObservable.add(() => void (--left === 0 && this.dispose()));
  }

  /** Sets the one function to call once the instance has ended. */
  whenDisposed(callback: () => void): void {
    this.#onDisposed = callback;
  }

  /** Nodes that were hung on an instance outlive it. */
  override endsDescendantsOf(): boolean {
    return false;
  }

  override endThings(): void {
    handOverOwnedSources(this);
    super.endThings();
  }

  override dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    const skeletons = this.skeletons.filter((skeleton) => ownersOf(skeleton).every((owner) => owner === this));
    const bones = skeletons.flatMap((skeleton) => skeleton.bones);
    this.stopParts("loaded");
    this.runStep("leaving", () => {
      for (const target of [...skeletons, ...bones]) this.host.stopAnimation?.(target);
      detachOthers(new Set([...this.nodes, ...bones]));
    });
    super.dispose();
    if (isHeadless(this.host)) purgeFreedTextures(this.host);
    this.#onDisposed?.();
  }
}
