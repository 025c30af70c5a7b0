import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { intercept } from "../../common/intercept.js";
import { containerOf } from "../babylon/containers.js";
import { withDescendants } from "../kinds/hierarchy.js";
import { resourcesOf } from "../lifecycle/belongings.js";
import { hasExplicitOwner } from "../ownership/claims.js";

/** The glTF models in a host whose roots pass a test, with their materials, animations and the like. */
export function importedModels(host: Scene, isWanted: (root: Node) => boolean): object[] {
  const roots = host.meshes.filter((mesh) => mesh.name === "__root__" && !hasExplicitOwner(mesh) && isWanted(mesh));
  const nodes = roots.flatMap(withDescendants);
  return nodes.length > 0 ? [...nodes, ...resourcesOf(host, nodes, [], [])] : [];
}

/** Babylon's scene loader stands for each import by an empty object. Textures and sounds stand for themselves. */
const isImport = (token: object) => Object.getPrototypeOf(token) === Object.prototype;

/** Remembers who began each thing that Babylon is loading for a host, since it arrives while another may be running. */
export class PendingLoads<Maker> {
  readonly #pending = new Map<object, { readonly maker: Maker; readonly firstUniqueId: number }>();
  /** The roots of the imports that have finished. */
  readonly #finished = new WeakSet<object>();
  readonly #undo: (() => void)[];

  /** @param onImported Gets what an import has made, as it finishes. */
  constructor(
    private readonly host: Scene,
    makerNow: () => Maker,
    private readonly onImported: (maker: Maker, things: object[]) => void,
  ) {
    this.#undo = [
      intercept(host, "addPendingData", (add, token: object) => {
        this.#pending.set(token, { maker: makerNow(), firstUniqueId: host.getUniqueId() });
        add(token);
      }),
      intercept(host, "removePendingData", (remove, token: object) => {
        this.#finish(token);
        remove(token);
      }),
    ];
  }

  has(isWanted: (maker: Maker) => boolean, { importsOnly = false } = {}): boolean {
    return [...this.#pending].some(([token, { maker }]) => isWanted(maker) && (!importsOnly || isImport(token)));
  }

  /** The models that the loader is still building. It would go on adding to one that was disposed. */
  get unfinishedModels(): object[] {
    const ids = [...this.#pending].filter(([token]) => isImport(token)).map(([, load]) => load.firstUniqueId);
    return importedModels(this.host, (root) => this.#isUnfinished(root, Math.min(...ids)) && !root.isEnabled(false));
  }

  dispose(): void {
    for (const undo of this.#undo) undo();
  }

  #finish(token: object): void {
    const load = this.#pending.get(token);
    if (!this.#pending.delete(token) || !isImport(token)) return;
    // The loader enables a model's root when it has built all of it, which after a failure it never does.
    const isLast = ![...this.#pending.keys()].some(isImport);
    const { maker, firstUniqueId } = load!;
    const things = importedModels(
      this.host,
      (root) => this.#isUnfinished(root, firstUniqueId) && (isLast || root.isEnabled(false)),
    );
    for (const thing of things) this.#finished.add(thing);
    this.onImported(
      maker,
      things.filter((thing) => (thing as Node).uniqueId > firstUniqueId),
    );
  }

  #isUnfinished(root: Node, firstUniqueId: number): boolean {
    return root.uniqueId > firstUniqueId && !this.#finished.has(root) && !containerOf(root);
  }
}
