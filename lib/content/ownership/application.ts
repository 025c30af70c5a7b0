import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { HostState } from "../host/host-state.js";
import { exempt } from "../kinds/exempt.js";
import type { Ownable } from "./ownable.js";
import { Owner, ownerOf } from "./owner.js";

/** Owns what no scene does, until the host is disposed. It observes the host only while it owns something. */
class Application extends Owner {
  #observer?: Observer<Scene>;

  override borrowsFromApplication(): boolean {
    return false;
  }

  override own(thing: Ownable): void {
    this.#observer ??= exempt(this.host.onDisposeObservable.add(() => this.endThings()));
    super.own(thing);
  }

  override disown(thing: Ownable): boolean {
    const wasOwned = super.disown(thing);
    if (this.things.size === 0) {
      // Deferred, because this can run while the host is telling its other listeners of its disposal.
      this.#observer?.remove(true);
      this.#observer = undefined;
    }
    return wasOwned;
  }
}

export const applicationOf = (host: Scene): Owner => HostState.of(host).part(Application);

/** The nearest of a node and its ancestors that has an owner. */
function nearestOwned(node: Node): Node | undefined {
  for (let each: Node | null = node; each; each = each.parent) if (ownerOf(each)) return each;
  return undefined;
}

/** The scene whose unload disposes this node, or else the application. */
export function finalOwnerOf(node: Node): Owner {
  const owned = nearestOwned(node);
  const owner = owned && ownerOf(owned);
  if (owner && (owned === node || owner.endsDescendantsOf(owned))) return owner.outermost;
  return applicationOf(node.getScene());
}

/** The scene that a node is in or hangs under, or else the application. The node may outlive that scene. */
export function enclosingOwnerOf(node: Node): Owner {
  const owned = nearestOwned(node);
  return (owned && ownerOf(owned)?.outermost) ?? applicationOf(node.getScene());
}
