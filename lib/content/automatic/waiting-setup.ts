import type { Scene } from "@babylonjs/core/scene.js";
import { resourcesOf } from "../belongings.js";
import { withDescendants } from "../hierarchy.js";
import type { Ownable } from "../ownable.js";
import { ownerOf } from "../ownership.js";
import { EarlyObservers } from "./early-observers.js";
import type { Entry } from "./kinds.js";
import { MadeObjects } from "./made-objects.js";

/** For how long a setup that outlives its scene may be the maker of what appears. */
const LATE_SETUP_MS = 30_000;

/** A setup that has not returned. Nothing can stop one, so it may go on making objects after its scene has ended. */
export class WaitingSetup {
  readonly observers: EarlyObservers;
  #outlivedAt?: number;
  /** What has appeared since then, from code that is not known. */
  readonly #suspects: Entry[] = [];

  /** @param onOver Called when the setup returns or its scene ends, and possibly for both. */
  constructor(
    private readonly host: Scene,
    readonly maker: MadeObjects | "application",
    private readonly onOver: () => void,
  ) {
    this.observers = new EarlyObservers(host);
  }

  get hasOutlivedScene(): boolean {
    return this.#outlivedAt !== undefined;
  }

  markOutlived(): void {
    this.#outlivedAt = performance.now();
    this.onOver();
  }

  markReturned(): void {
    this.observers.release();
    this.onOver();
  }

  suspect(entries: readonly Entry[]): void {
    if (this.#isLate) for (const entry of entries) this.#suspects.push(entry);
  }

  /**
   * What to end now that the setup has returned. A defined scene that was active meanwhile has claimed all of it, and
   * keeps all but the glTF models, which are what setups wait for.
   */
  takeSuspects(): Entry[] {
    const suspects = this.#isLate ? this.#suspects.splice(0) : [];
    const things = new Set(suspects.map(([thing]) => thing));
    const roots = this.host.meshes.filter((mesh) => things.has(mesh) && mesh.name === "__root__");
    const nodes = roots.flatMap(withDescendants);
    for (const thing of [...nodes, ...resourcesOf(this.host, nodes, [], [])]) {
      const owner = ownerOf(thing);
      if (things.has(thing) && owner instanceof MadeObjects) owner.disown(thing as Ownable);
    }
    return suspects;
  }

  get #isLate(): boolean {
    return this.#outlivedAt !== undefined && performance.now() - this.#outlivedAt < LATE_SETUP_MS;
  }
}
