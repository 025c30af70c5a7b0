import type { Bone } from "@babylonjs/core/Bones/bone.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { applicationOf, finalOwnerOf } from "./application.js";
import { carrierOf } from "./babylon-internals.js";
import { detach, isBone, withDescendants } from "./hierarchy.js";
import type { Owner } from "./owner.js";
import { ownerOf, ownersOf } from "./ownership.js";
import { PrefabCopy } from "./prefab-copy.js";
import { SceneContent } from "./scene-content.js";
import { transferNodes } from "./transfer-nodes.js";

/** For each node that was ever kept, the content that holds what it took along. Keeping it again reuses that. */
const keptContents = new WeakMap<Node, KeptContent>();

/** The application's content for one kept node and its descendants. It is freed when all of them are disposed. */
class KeptContent {
  readonly content: SceneContent;
  readonly #alive = new Set<Node>();

  constructor(first: Node) {
    const host = first.getScene();
    this.content = SceneContent.empty(host);
    this.content.moveUnder(applicationOf(host));
    this.content.enter();
  }

  add(node: Node): void {
    if (!keptContents.has(node)) keptContents.set(node, this);
    if (this.#alive.has(node)) return;
    this.#alive.add(node);
    node.onDisposeObservable.addOnce(() => {
      this.#alive.delete(node);
      if (this.#alive.size === 0 && !this.content.isDisposed) this.content.dispose();
    });
  }
}

/** Gives a node and its descendants to a scene, with all that belongs to them. */
export function moveNodeToContent(node: Node, to: SceneContent): void {
  move(node, to, () => to);
}

/** Gives a node and its descendants to the application, with all that belongs to them. */
export function keepNode(node: Node): void {
  move(node, applicationOf(node.getScene()), (nodes) => {
    const kept = keptContents.get(node) ?? new KeptContent(node);
    for (const each of nodes) kept.add(each);
    return kept.content;
  });
}

function move(node: Node, to: Owner, contentFor: (nodes: readonly Node[]) => SceneContent): void {
  const nodes = new Set(withDescendants(node));
  const instances = new Set<PrefabCopy>();
  // One root of a prefab instance stands for all of it. The loop also visits the nodes that it adds.
  for (const each of nodes) {
    const owner = ownerOf(each);
    if (!(owner instanceof PrefabCopy) || !owner.rootNodes.includes(each) || instances.has(owner)) continue;
    instances.add(owner);
    for (const member of owner.nodes.flatMap(withDescendants)) nodes.add(member);
  }
  if (node.parent && !nodes.has(node.parent) && !parentBelongsTo(node, to)) detach(node);
  for (const instance of instances) instance.moveUnder(to);
  transferNodes([...nodes], contentFor([...nodes]), instances);
}

function parentBelongsTo(node: Node, owner: Owner): boolean {
  const parent = node.parent!;
  if (!isBone(parent)) return finalOwnerOf(parent) === owner;
  const skeleton = (parent as Bone).getSkeleton();
  const carrier = carrierOf(node) as Mesh | null | undefined;
  if (carrier) return finalOwnerOf(carrier) === owner;
  return ownersOf(skeleton).some((each) => each.outermost === owner);
}
