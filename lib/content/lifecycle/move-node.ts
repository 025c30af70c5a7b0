import type { Bone } from "@babylonjs/core/Bones/bone.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../../common/errors.js";
import { carrierOf } from "../babylon/meshes.js";
import { HostState } from "../host/host-state.js";
import { detach, isBone, withDescendants } from "../kinds/hierarchy.js";
import { applicationOf, finalOwnerOf } from "../ownership/application.js";
import type { Ownable } from "../ownership/ownable.js";
import { type Owner, ownerOf, ownersOf } from "../ownership/owner.js";
import { rootsToMove } from "./characters.js";
import { PrefabCopy } from "./prefab-copy.js";
import { SceneContent, whenDisposed } from "./scene-content.js";
import { transferNodes } from "./transfer-nodes.js";

/** For each node that was ever kept, the content that holds what it took along. Keeping it again reuses that. */
const keptContents = new WeakMap<Node, KeptContent>();

/** An empty content that is in the host until it is disposed, or the host is. */
export function createApplicationContent(host: Scene): SceneContent {
  const content = SceneContent.empty(host);
  content.moveUnder(applicationOf(host));
  content.enter();
  whenDisposed(content, () => HostState.of(host).automatic.endUnused());
  return content;
}

/** The application's content for one kept node and its descendants. It is freed when all of them are disposed. */
class KeptContent {
  readonly content: SceneContent;
  readonly #alive = new Set<Node>();

  constructor(first: Node) {
    this.content = createApplicationContent(first.getScene());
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

export function assertMovable(host: Scene, node: Node): void {
  if (typeof node?.getDescendants === "function" && !node.isDisposed() && node.getScene() === host) return;
  throw new AddressablesError("INVALID_ARGUMENT", "Only a node of the manager's host can move, and not once disposed.");
}

/** Gives a node and its descendants to a scene, with all that belongs to them. */
export function moveNodeToContent(node: Node, to: SceneContent): void {
  for (const root of rootsToMove(PrefabCopy.withHolder(node))) {
    if (root.parent && !parentBelongsTo(root, to)) detach(root);
    move(withDescendants(root), to, () => to);
  }
}

/** Gives a node and its descendants to the application, with all that belongs to them. */
export function keepNode(node: Node): void {
  const application = applicationOf(node.getScene());
  for (const root of rootsToMove(PrefabCopy.withHolder(node))) {
    if (root.parent && !parentBelongsTo(root, application)) detach(root);
    keepInPlace(root, application);
  }
}

/** Nodes that were hung on a kept node since get a content of their own, so that their resources do not outlast them. */
function keepInPlace(node: Node, application: Owner): void {
  const kept = keptContents.get(node);
  const isApart = (each: Node) => !!kept && each !== node && keptContents.get(each) !== kept;
  const descendants = withDescendants(node);
  const rootsApart = descendants.filter(
    (each) => isApart(each) && !(descendants.includes(each.parent!) && isApart(each.parent!)),
  );
  const apart = new Set(rootsApart.flatMap(withDescendants));
  move(
    descendants.filter((each) => !apart.has(each)),
    application,
    (nodes) => {
      const own = kept ?? new KeptContent(node);
      for (const each of nodes) own.add(each);
      return own.content;
    },
  );
  for (const root of rootsApart) keepInPlace(root, application);
}

/** Makes a scene end a thing. A node that the application has kept, or instantiated for the host, moves there first. */
export function giveToContent(thing: Ownable, to: SceneContent): void {
  const isApplications = thing instanceof Node && ownerOf(thing)?.outermost === applicationOf(to.host);
  if (isApplications && !to.hasEnded) move(withDescendants(thing), to, () => to);
  to.own(thing);
}

function move(chosen: readonly Node[], to: Owner, contentFor: (nodes: readonly Node[]) => SceneContent): void {
  const nodes = new Set(chosen);
  const wholeInstances: PrefabCopy[] = [];
  // One root of a prefab instance stands for all of it. The loop also visits the nodes that it adds.
  for (const each of nodes) {
    const owner = ownerOf(each);
    if (!(owner instanceof PrefabCopy) || !owner.rootNodes.includes(each) || wholeInstances.includes(owner)) continue;
    wholeInstances.push(owner);
    for (const member of owner.nodes.flatMap(withDescendants)) nodes.add(member);
  }
  for (const instance of wholeInstances) instance.moveUnder(to);
  transferNodes([...nodes], contentFor([...nodes]), { wholeInstances });
}

function parentBelongsTo(node: Node, owner: Owner): boolean {
  const parent = node.parent!;
  if (!isBone(parent)) return finalOwnerOf(parent) === owner;
  const skeleton = (parent as Bone).getSkeleton();
  const carrier = carrierOf(node) as Mesh | null | undefined;
  if (carrier) return finalOwnerOf(carrier) === owner;
  return ownersOf(skeleton).some((each) => each.outermost === owner);
}
