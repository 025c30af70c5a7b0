import { Node } from "@babylonjs/core/node.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import { claimAutomatically, dropClaim, ownerOf, ownersOf } from "../ownership/claims.js";
import { isExempt } from "../ownership/exempt.js";
import type { Ownable } from "../ownership/ownable.js";
import { Owner } from "../ownership/owner.js";
import { type Entry, type Kind, stillListed } from "./kinds.js";

const FIRST_PRUNING = 1024;

/** The owner of what was made for one defined scene. Any explicit owner takes precedence over it. */
export class MadeObjects extends Owner {
  /** Objects that are numbered below this are older than the scene, even if they enter the host later. */
  readonly #firstUniqueId: number;
  #entries = new Map<object, Kind>();
  #pruneAt = FIRST_PRUNING;

  constructor(readonly content: SceneContent) {
    super(content.host);
    this.#firstUniqueId = content.host.getUniqueId();
  }

  override get outermost(): Owner {
    return this.content;
  }

  override get hasEnded(): boolean {
    return this.content.hasEnded;
  }

  get objects(): object[] {
    return [...this.#entries.keys()];
  }

  add(entries: readonly Entry[]): void {
    for (const [thing, kind] of entries) {
      if (!this.#isOlder(thing) && claimAutomatically(thing, this)) this.#entries.set(thing, kind);
    }
    if (this.#entries.size < this.#pruneAt) return;
    // A level that spawns and disposes all day must not keep every bullet.
    this.#entries = new Map(this.#alive());
    this.#pruneAt = Math.max(FIRST_PRUNING, this.#entries.size * 2);
  }

  override disown(thing: Ownable): boolean {
    if (!this.#entries.delete(thing)) return false;
    dropClaim(thing, this);
    return true;
  }

  /** Gives up everything, and tells what of it no other owner has. */
  takeAll(): Entry[] {
    const alive = this.#alive();
    this.#entries.clear();
    return alive.filter(([thing]) => dropClaim(thing, this));
  }

  #isOlder(thing: object): boolean {
    const { uniqueId } = thing as { uniqueId?: unknown };
    return typeof uniqueId === "number" && uniqueId > 0 && uniqueId < this.#firstUniqueId;
  }

  /** A node that was only taken out of the host, as for a pool, still has to be disposed. */
  #alive(): Entry[] {
    const own = [...this.#entries].filter(([thing]) => ownersOf(thing).includes(this) && !isExempt(thing));
    const nodes = own.filter(([thing]) => thing instanceof Node && !thing.isDisposed());
    return [
      ...nodes,
      ...stillListed(
        this.host,
        own.filter(([thing]) => !(thing instanceof Node)),
      ),
    ];
  }
}

/** Takes things from the defined scenes that have claimed them. */
export function dropAutomaticClaims(things: readonly object[]): void {
  for (const thing of things) {
    const owner = ownerOf(thing);
    if (owner instanceof MadeObjects) owner.disown(thing as Ownable);
  }
}
