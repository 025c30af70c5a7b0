import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { withOverride } from "../../common/override.js";
import { disposeObserverOf } from "../babylon/container-observers.js";
import { containerOf } from "../babylon/containers.js";
import { hasDepthRenderers, pipelinesOf } from "../babylon/effects.js";
import { isCachedByBabylon, LIST_NAMES, listOf } from "../babylon/host-lists.js";
import { keepShaders } from "../babylon/meshes.js";
import { purgeFreedTextures } from "../babylon/textures.js";
import { childrenFirst, detachOthers, removeFromRenderLists } from "../kinds/hierarchy.js";
import { contentsOf } from "../lifecycle/host-contents.js";
import { handOverInstanceSources } from "../lifecycle/instance-sources.js";
import { ownersOf } from "../ownership/claims.js";
import { isExempt } from "../ownership/exempt.js";
import type { Owner } from "../ownership/owner.js";
import {
  ALL_KINDS,
  COMPONENTS,
  DISPOSE_OBSERVERS,
  type Entry,
  type Kind,
  NODES,
  STANDALONE,
  stillListed,
} from "./kinds.js";
import { directlyHeldBy, findStillNeeded } from "./still-needed.js";

function isEnding(thing: object): boolean {
  const owners = ownersOf(thing);
  return owners.length > 0 && owners.every((owner) => owner.hasEnded);
}

const ended = new WeakSet<object>();

/** A game that keeps a material in a variable for its next level does not expect this. */
export const hasEndedWithItsScene = (thing: object): boolean => ended.has(thing);

/** The next visit finds these in the engine's cache. A custom or node material's go by a new name each time. */
function hasReusableShaders({ material }: AbstractMesh): boolean {
  return (
    !material || (/^(Standard|PBR\w*)Material$/.test(material.getClassName()) && !material.customShaderNameResolve)
  );
}

/** Ends what defined scenes made in one host, and keeps what is still needed until it no longer is. */
export class CleanUp {
  /** What was given to `dontDestroyOnLoad`, and is not a node. */
  readonly kept = new Set<object>();
  /** The components of ended scenes. They are looked at again after each unload. */
  #leftOver: Entry[] = [];
  #isWaitingForLoad = false;
  /** The application's own containers that those scenes made, by the observer that stands for each. */
  readonly #containers = new WeakMap<object, AssetContainer>();

  constructor(private readonly host: Scene) {}

  /** Whether something is left only because a load may turn out to be its maker. */
  get isWaitingForLoad(): boolean {
    return this.#isWaitingForLoad;
  }

  /** Leaves what is still needed to the application. */
  forgetLeftOvers(): void {
    this.#leftOver = [];
    this.#isWaitingForLoad = false;
  }

  /** Ends what stands by itself, and the nodes. The rest waits for `collect`. */
  end(entries: readonly Entry[], owner: Owner): void {
    const heldByOthers = directlyHeldBy(this.#explicitlyOwned());
    for (const [thing] of entries) {
      const container = containerOf(thing);
      const observer = container && disposeObserverOf(container);
      if (observer) this.#containers.set(observer, container);
    }
    for (const kind of STANDALONE) {
      const unwanted = entries.filter((entry) => entry[1] === kind && !heldByOthers.has(entry[0]));
      this.#endEach(unwanted, kind, owner);
    }
    this.#endNodes(
      entries.filter(([, kind]) => NODES.includes(kind)).map(([node]) => node as Node),
      owner,
    );
    this.#leftOver.push(...entries.filter(([, kind]) => COMPONENTS.includes(kind)));
  }

  /**
   * Ends the components that nothing needs any more.
   * @param isLoadUnderWay Whether a load is making objects that we cannot yet tell from a scene's.
   */
  collect(owner: Owner, isLoadUnderWay: boolean): void {
    if (this.#leftOver.length === 0) return;
    const unowned = this.#leftOver.filter(([thing]) => ownersOf(thing).length === 0 && !isExempt(thing));
    const candidates = stillListed(this.host, unowned).filter(([thing]) => !isCachedByBabylon(thing));
    const things = new Set(candidates.map(([thing]) => thing));
    const needed = findStillNeeded(this.host, () => this.#staying(things), things);
    const mustWait = ([thing, kind]: Entry) => needed.has(thing) || (isLoadUnderWay && !!kind.mayBeOfLoad);
    this.#leftOver = candidates.filter(mustWait);
    this.#isWaitingForLoad = this.#leftOver.some(([thing]) => !needed.has(thing));
    const unneeded = candidates.filter((entry) => !mustWait(entry));
    for (const [observer, kind] of unneeded) {
      // Once its objects are in the host, a container no longer disposes itself with the host.
      if (kind === DISPOSE_OBSERVERS) owner.runStep("leaving", () => this.#containers.get(observer)?.dispose());
    }
    for (const kind of COMPONENTS)
      this.#endEach(
        unneeded.filter((entry) => entry[1] === kind),
        kind,
        owner,
      );
    purgeFreedTextures(this.host);
  }

  /** Those that an earlier kind has taken with it are passed over. */
  #endEach(entries: readonly Entry[], kind: Kind, owner: Owner): void {
    for (const [thing] of stillListed(this.host, entries)) {
      ended.add(thing);
      owner.runStep("leaving", () => kind.end(thing, this.host));
    }
  }

  #endNodes(nodes: readonly Node[], owner: Owner): void {
    const { host } = this;
    handOverInstanceSources(owner, nodes);
    const ending = new Set(nodes.filter((node) => ownersOf(node).length === 0));
    const bones = [...ending].flatMap((node) => (node as { skeleton?: { bones: Node[] } }).skeleton?.bones ?? []);
    const stayingSkeletons = new Set(
      host.meshes.filter((mesh) => !ending.has(mesh)).flatMap((mesh) => mesh.skeleton?.bones ?? []),
    );
    detachOthers(new Set([...ending, ...bones.filter((bone) => !stayingSkeletons.has(bone as never))]));
    removeFromRenderLists(host, ending);
    for (const mesh of host.meshes) if (ending.has(mesh) && hasReusableShaders(mesh)) keepShaders(mesh);
    // A depth renderer is made for one camera, and would outlive it.
    const cameras = hasDepthRenderers(host)
      ? host.cameras.filter((camera) => ending.has(camera) || isEnding(camera))
      : [];
    for (const camera of cameras) host.disableDepthRenderer(camera);
    for (const { name, cameras } of pipelinesOf(host)) {
      const leaving = cameras.filter((camera) => ending.has(camera));
      if (leaving.length > 0) host.postProcessRenderPipelineManager.detachCamerasFromRenderPipeline(name, leaving);
    }
    // Without this, Babylon empties its lists of active meshes again for each mesh.
    withOverride(host, { blockfreeActiveMeshesAndRenderingGroups: true }, () => {
      for (const node of childrenFirst([...ending]))
        if (!node.isDisposed()) owner.runStep("leaving", () => node.dispose(true));
    });
  }

  #explicitlyOwned(): object[] {
    const living = [...contentsOf(this.host)].filter((content) => !content.hasEnded);
    return [...this.kept, ...living.flatMap((content) => [...content.things])];
  }

  /** Every Babylon object that is not ending, in this host or held outside it, and in the engine's other scenes. */
  #staying(candidates: ReadonlySet<object>): object[] {
    const { host } = this;
    const living = [...contentsOf(host)].filter((content) => !content.hasEnded);
    const held = living.flatMap(({ container }) => LIST_NAMES.flatMap((name) => listOf(container, name)));
    const elsewhere = host
      .getEngine()
      .scenes.filter((other) => other !== host)
      .flatMap((other) => [...other.textures, ...other.cameras]);
    const listed = ALL_KINDS.flatMap((kind) => kind.list(host));
    const explicit = [...directlyHeldBy(this.#explicitlyOwned())].filter((thing): thing is object =>
      candidates.has(thing as object),
    );
    const others = [...listed, ...held, ...elsewhere].filter((thing) => !candidates.has(thing) && !isEnding(thing));
    return [...others, ...explicit];
  }
}
