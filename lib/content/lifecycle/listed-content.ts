import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { containerOf, setContainerOf } from "../babylon/containers.js";
import { LIST_NAMES, listNameOf, listOf, removeAll } from "../babylon/host-lists.js";
import { HostState } from "../host/host-state.js";
import type { SceneSettings } from "../host/scene-settings.js";
import { isTextureOrMaterial } from "../kinds/materials.js";
import { claim, dropClaim, share } from "../ownership/claims.js";
import type { MadeObjects } from "../ownership/made-objects.js";
import { Owner, ownersOf } from "../ownership/owner.js";

/** An owner whose objects a container lists. `SceneContent` adds how they enter and leave the host. */
export abstract class ListedContent extends Owner {
  settings: SceneSettings = {};
  /** The file's active camera, or else its first. */
  camera: Camera | null = null;
  /** Kept out of `container.environmentTexture`, which Babylon would give to the host whether or not this is active. */
  environment: BaseTexture | null = null;
  /** What the scene's code has made. */
  madeObjects?: MadeObjects;
  /** Whether it owns all that its own code makes, and not only what that makes in `run`. */
  ownsWhatIsMade = false;

  constructor(readonly container: AssetContainer) {
    super(container.scene);
    contentsOf(this.host).add(this);
    claim(container, this);
    for (const name of LIST_NAMES) for (const item of listOf(container, name)) setContainerOf(item, container);
  }

  abstract get isEntered(): boolean;

  /** What it owns that no list of the host holds. A move looks among these for what belongs to its nodes. */
  get unlistedObjects(): object[] {
    return [...this.things, ...(this.container.sounds ?? []), ...(this.madeObjects?.objects ?? [])];
  }

  override borrowsFromApplication(resource: object, thing: object): boolean {
    return (this.ownsWhatIsMade && isTextureOrMaterial(resource)) || super.borrowsFromApplication(resource, thing);
  }

  override everything(): object[] {
    const listed = LIST_NAMES.flatMap((name) => listOf(this.container, name));
    return [...super.everything(), ...listed, ...(this.madeObjects?.objects ?? [])];
  }

  /** Lists the nodes that no content lists yet, and notes which of the given ones are roots. */
  listNodes(nodes: readonly Node[]): void {
    const { container } = this;
    const roots = new Set(container.rootNodes);
    for (const node of nodes) {
      const name = listNameOf(node);
      const former = containerOf(node);
      if (name && former !== container) {
        // A container of the application's own would otherwise dispose the node with the rest.
        if (former) removeAll(listOf(former, name), new Set([node]));
        listOf(container, name).push(node);
        setContainerOf(node, container);
      }
      if (!node.parent && !roots.has(node)) container.rootNodes.push(node);
    }
  }

  /** Moves those of these objects that this content lists into another's lists. */
  handOverListed(objects: ReadonlySet<object>, to: ListedContent): void {
    const { container } = this;
    if (![...objects].some((object) => containerOf(object) === container)) return;
    for (const name of LIST_NAMES) {
      const list = listOf(container, name);
      for (const item of list.filter((each) => objects.has(each))) {
        listOf(to.container, name).push(item);
        setContainerOf(item, to.container);
      }
      removeAll(list, objects);
    }
    removeAll(container.rootNodes, objects);
    if (this.camera && objects.has(this.camera)) this.camera = null;
  }

  /** Lists a resource in another content too. Returns false if this content does not list it. */
  shareListed(resource: object, to: ListedContent): boolean {
    const name = LIST_NAMES.find((each) => listOf(this.container, each).includes(resource));
    if (!name) return false;
    share(resource, to);
    listOf(to.container, name).push(resource);
    return true;
  }

  protected forget(): void {
    contentsOf(this.host).delete(this);
    dropClaim(this.container, this);
  }
}

class HostContents {
  readonly all = new Set<ListedContent>();
}

/** The scenes, prefabs and kept nodes that were built for a host and are not yet freed. */
export const contentsOf = (host: Scene): Set<ListedContent> => HostState.of(host).part(HostContents).all;

/** The content that has taken this container over, if any has. */
export function contentOf(container: AssetContainer | null): ListedContent | undefined {
  return container
    ? ownersOf(container).find(
        (owner): owner is ListedContent => owner instanceof ListedContent && owner.container === container,
      )
    : undefined;
}
