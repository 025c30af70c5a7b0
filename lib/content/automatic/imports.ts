import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { afterCall, intercept, type Undo, undoAll } from "../../common/intercept.js";
import { afterPendingMicrotasks } from "../../common/time-slicer.js";
import { withDescendants } from "../kinds/hierarchy.js";
import { MESHES } from "../kinds/nodes.js";
import { resourcesOf } from "../lifecycle/belongings.js";
import { hasExplicitOwner } from "../ownership/claims.js";
import { MadeObjects } from "../ownership/made-objects.js";
import type { CurrentMaker, Maker } from "./current-maker.js";

/** The root nodes that Babylon's glTF loader has made. A clone of one has the same name, and is not among them. */
const modelRoots = new WeakSet<object>();

/** The glTF models whose roots are among these things, with their materials, animations and the like. */
export function modelsAmong(host: Scene, things: Iterable<object>): object[] {
  const roots = [...things].filter((thing) => modelRoots.has(thing) && !hasExplicitOwner(thing)) as Node[];
  const nodes = roots.flatMap(withDescendants);
  return nodes.length > 0 ? [...nodes, ...resourcesOf(host, nodes, [], [])] : [];
}

/** Babylon's scene loader stands for each import by an empty object. Textures and sounds stand for themselves. */
const isImport = (token: object) => Object.getPrototypeOf(token) === Object.prototype;

/** Remembers who began each thing that Babylon is loading for a host, since it arrives while another may be running. */
export class Imports {
  readonly stop: Undo;
  readonly #pending = new Map<object, { readonly maker: Maker; readonly firstUniqueId: number }>();
  /** The roots of the models that the loader is building. */
  readonly #unfinished = new Set<Mesh>();

  /** What unknown code has made in this task. Any other loader makes all of its objects in the task that it ends in. */
  #ofThisTask?: { readonly thing: object; readonly order: number }[];

  /** @param onImported Gets what an import has made, as it finishes. */
  constructor(
    private readonly host: Scene,
    current: CurrentMaker,
    private readonly onImported: (maker: Maker, things: object[]) => void,
  ) {
    this.stop = undoAll([
      afterCall(host, "addPendingData", (token: object) =>
        this.#pending.set(token, { maker: current.maker, firstUniqueId: host.getUniqueId() }),
      ),
      intercept(host, "removePendingData", (remove, token: object) => {
        this.#finish(token);
        remove(token);
      }),
      MESHES.watch(host, (mesh) => current.running ?? this.#noteIfRoot(mesh as Mesh)),
    ]);
  }

  /** Whether a scene has begun an import that has not finished. */
  get isImportingForScene(): boolean {
    return [...this.#pending].some(([token, { maker }]) => maker instanceof MadeObjects && isImport(token));
  }

  isLoadingFor(maker: Maker): boolean {
    return [...this.#pending.values()].some((load) => load.maker === maker);
  }

  /** The loader would go on adding to one that was disposed. */
  get unfinishedModels(): object[] {
    return modelsAmong(this.host, this.#unfinished);
  }

  noteFromUnknownCode(thing: object): void {
    if (this.#pending.size === 0) return;
    if (!this.#ofThisTask) void afterPendingMicrotasks().then(() => (this.#ofThisTask = undefined));
    (this.#ofThisTask ??= []).push({ thing, order: this.host.getUniqueId() });
  }

  #noteIfRoot(mesh: Mesh): void {
    if (mesh.name !== "__root__" || ![...this.#pending.keys()].some(isImport)) return;
    // The loader disables a root as soon as it has made it, and enables it when it has built the whole model.
    queueMicrotask(() => {
      if (mesh.isEnabled(false) || mesh.source || hasExplicitOwner(mesh)) return;
      modelRoots.add(mesh);
      this.#unfinished.add(mesh);
    });
  }

  #finish(token: object): void {
    const load = this.#pending.get(token);
    if (!this.#pending.delete(token) || !isImport(token)) return;
    const { maker, firstUniqueId } = load!;
    const newer = [...this.#unfinished].filter((root) => root.uniqueId > firstUniqueId);
    // After a failure a root is never enabled, so the last import takes what is left.
    const isLast = ![...this.#pending.keys()].some(isImport);
    const roots = isLast ? newer : newer.filter((root) => root.isEnabled(false)).slice(0, 1);
    for (const root of isLast ? [...this.#unfinished] : roots) this.#unfinished.delete(root);
    const things = modelsAmong(this.host, roots).filter((thing) => (thing as Node).uniqueId > firstUniqueId);
    const isOfOtherLoader = roots.length === 0 && this.#unfinished.size === 0;
    const recent = (isOfOtherLoader && this.#ofThisTask?.splice(0)) || [];
    this.onImported(maker, [
      ...things,
      ...recent.flatMap(({ thing, order }) => (order > firstUniqueId ? [thing] : [])),
    ]);
  }
}
