import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { disposeObserverOf } from "../babylon/container-observers.js";
import { containerOf } from "../babylon/containers.js";
import { isCachedByBabylon, membershipOf } from "../babylon/host-lists.js";
import { freeActiveMeshes } from "../babylon/host.js";
import { keepShaders } from "../babylon/meshes.js";
import { purgeFreedTextures } from "../babylon/textures.js";
import { kindOf, NODES, RESOURCES, STANDALONE } from "../kinds/all-kinds.js";
import { picturesOf, PIPELINES, POST_PROCESSES, RENDERERS } from "../kinds/effects.js";
import { isExempt } from "../kinds/exempt.js";
import { childrenFirst, detachOthers, removeFromRenderLists } from "../kinds/hierarchy.js";
import { type Entry, type Kind, stillAlive } from "../kinds/kind.js";
import { isPlainMaterial } from "../kinds/materials.js";
import { MESHES } from "../kinds/nodes.js";
import { CONTAINERS } from "../kinds/observers.js";
import { ReferenceWalk } from "../kinds/reference-walk.js";
import { sparing } from "../kinds/sparing.js";
import { handOverInstanceSources } from "../lifecycle/instance-sources.js";
import { applicationOf } from "../ownership/application.js";
import { endThing } from "../ownership/borrowing.js";
import { nodesEndedBy } from "../ownership/ownable.js";
import { type Owner, ownerOf } from "../ownership/owner.js";
import { findStillUsed, ownedHelpersOf } from "./still-used.js";

/** The renderers that code of no scene has asked for. */
export const wantedByApplication = new WeakSet<object>();

const ended = new WeakSet<object>();

/** A game that keeps a material in a variable for its next level does not expect this. */
export const hasEndedWithItsScene = (thing: object): boolean => ended.has(thing);

/** The next visit finds these in the engine's cache. A custom or node material's go by a new name each time. */
const hasReusableShaders = ({ material }: AbstractMesh) =>
  !material || (isPlainMaterial(material) && !material.customShaderNameResolve);

const ofKinds = (entries: readonly Entry[], kinds: readonly Kind[]) =>
  entries.filter(([, kind]) => kinds.includes(kind));

/** Ends what scenes have made in one host, and keeps their resources for as long as something uses them. */
export class CleanUp {
  /** The resources of ended scenes. They are looked at again after each unload. */
  #leftOver: Entry[] = [];
  /** What used each of them at the last look. */
  #users: ReadonlyMap<object, object> = new Map();
  #isWaitingForLoad = false;
  /** The game's own containers that those scenes made, by the observer that stands for each. */
  readonly #containers = new WeakMap<object, AssetContainer>();

  constructor(private readonly host: Scene) {}

  /** Whether something is left only because a load may turn out to be its maker. */
  get isWaitingForLoad(): boolean {
    return this.#isWaitingForLoad;
  }

  /** Call it before a scene ends. An effect that it was given to own may have switched a renderer on, and never off. */
  noteRenderersOf(scene: Owner): void {
    const renderers = RENDERERS.list(this.host).filter(
      (each) => !picturesOf(each).some((picture) => scene.isNewerThan(picture)),
    );
    if (renderers.length === 0) return;
    const reached = new Set<object>();
    const walk = new ReferenceWalk();
    for (const thing of scene.things) {
      if ([PIPELINES, POST_PROCESSES].includes(kindOf(thing)!)) walk.from(thing, (each) => reached.add(each));
    }
    for (const renderer of renderers.filter((each) => [each, ...picturesOf(each)].some((part) => reached.has(part)))) {
      wantedByApplication.delete(renderer);
      this.#leftOver.push([renderer, RENDERERS]);
    }
  }

  /** Ends what stands by itself, and the nodes. The resources wait for `endUnused`. */
  end(entries: readonly Entry[], owner: Owner): void {
    for (const [thing] of entries) {
      const container = containerOf(thing);
      const observer = container && disposeObserverOf(container);
      if (observer) this.#containers.set(observer, container);
    }
    const standalone = ofKinds(entries, STANDALONE);
    // Such as the body of an aggregate that was kept, or the layer of a GUI.
    const helpers = standalone.length > 0 ? ownedHelpersOf(this.host) : [];
    const ofHelpers = new Set(helpers.flatMap((helper) => Object.values(helper) as unknown[]));
    this.#endInOrder(
      standalone.filter(([thing]) => !ofHelpers.has(thing)),
      STANDALONE,
      owner,
    );
    this.#endNodes(new Map(ofKinds(entries, NODES) as [Node, Kind][]), owner);
    this.#leftOver = this.#leftOver.concat(ofKinds(entries, RESOURCES));
  }

  /**
   * Ends the resources that nothing uses any more.
   * @param isLoadUnderWay Whether a load is making objects that we cannot yet tell from a scene's.
   */
  endUnused(isLoadUnderWay: boolean): void {
    const { host } = this;
    if (this.#leftOver.length === 0) return;
    const owner = applicationOf(host);
    const unowned = [...new Map(this.#leftOver)].filter(
      ([thing]) => !ownerOf(thing) && !isExempt(thing) && !wantedByApplication.has(thing) && !isCachedByBabylon(thing),
    );
    const candidates = stillAlive(host, unowned);
    const users = (this.#users = findStillUsed(host, candidates, this.#users));
    const mustWait = ([thing, kind]: Entry) => users.has(thing) || (isLoadUnderWay && !!kind.mayBeOfLoad);
    this.#leftOver = candidates.filter(mustWait);
    this.#isWaitingForLoad = this.#leftOver.some(([thing]) => !users.has(thing));
    const unused = candidates.filter((entry) => !mustWait(entry));
    this.#endContainers(unused, owner);
    this.#endInOrder(unused, RESOURCES, owner);
    purgeFreedTextures(host);
  }

  /** A container disposes all that it lists, and a game can list what it has only borrowed. */
  #endContainers(unused: readonly Entry[], owner: Owner): void {
    const { materials, multiMaterials, textures } = this.host;
    const containers = ofKinds(unused, [CONTAINERS]);
    if (containers.length === 0) return;
    const ending = new Map(unused);
    const isAnothers = (thing: object) => !ending.has(thing) && (!containerOf(thing) || !!ownerOf(thing));
    sparing([...materials, ...multiMaterials, ...textures].filter(isAnothers), containers, () => {
      // Once its objects are in the host, a container no longer disposes itself with the host.
      for (const [observer] of containers) owner.runStep("leaving", () => this.#containers.get(observer)?.dispose());
      this.#endInOrder(containers, [CONTAINERS], owner);
    });
  }

  /** Those that are not in the host, and end with what has them: a container, or a light that is drawn through one. */
  #heldOutsideHost(nodes: readonly Node[], kinds: ReadonlyMap<Node, Kind>): Node[] {
    const { host } = this;
    const isListed = new Map(NODES.map((kind) => [kind, membershipOf(kind.list(host), nodes.length)]));
    const outside = nodes.filter((node) => !isListed.get(kinds.get(node)!)!(node));
    if (outside.length === 0) return [];
    const holders = [...ownedHelpersOf(host), ...host.lights.filter((light) => !nodes.includes(light))];
    const held = new Set(
      holders.flatMap((holder) => [...nodesEndedBy(holder), ...(Object.values(holder) as unknown[])]),
    );
    return outside.filter((node) => containerOf(node) ?? held.has(node));
  }

  #endInOrder(entries: readonly Entry[], kinds: readonly Kind[], owner: Owner): void {
    for (const kind of kinds) {
      // An earlier kind may have taken some with it.
      for (const entry of stillAlive(this.host, ofKinds(entries, [kind]))) {
        ended.add(entry[0]);
        endThing(entry, owner);
      }
    }
  }

  #endNodes(kinds: ReadonlyMap<Node, Kind>, owner: Owner): void {
    const { host } = this;
    if (kinds.size === 0) return;
    handOverInstanceSources(owner, [...kinds.keys()]);
    const nodes = [...kinds.keys()].filter((node) => !ownerOf(node));
    const ending = new Set(nodes);
    for (const node of this.#heldOutsideHost(nodes, kinds)) ending.delete(node);
    const meshes = [...ending].filter((node) => kinds.get(node) === MESHES) as AbstractMesh[];
    const skeletons = new Set(meshes.flatMap((mesh) => mesh.skeleton ?? []));
    if (skeletons.size > 0) for (const mesh of host.meshes) if (!ending.has(mesh)) skeletons.delete(mesh.skeleton!);
    detachOthers(new Set([...ending, ...[...skeletons].flatMap(({ bones }) => bones)]));
    removeFromRenderLists(host, ending);
    meshes.filter(hasReusableShaders).forEach(keepShaders);
    freeActiveMeshes(host);
    for (const node of childrenFirst([...ending])) if (!node.isDisposed()) endThing([node, kinds.get(node)!], owner);
  }
}
