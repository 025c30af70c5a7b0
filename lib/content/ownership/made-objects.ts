import { type Entry, type Kind, stillAlive } from "../kinds/kind.js";
import { isTextureOrMaterial } from "../kinds/materials.js";
import { claimAutomatically, dropClaim } from "./claims.js";
import { Owner, ownersOf } from "./owner.js";

const FIRST_PRUNING = 1024;

/** The owner of what was made for one scene. Any explicit owner takes precedence over it. */
export class MadeObjects extends Owner {
  /** Set when the scene has ended what it was given to `own`, and ends these. */
  isOver = false;
  #kinds = new Map<object, Kind>();
  #pruneAt = FIRST_PRUNING;

  constructor(readonly content: Owner) {
    super(content.host);
  }

  override get outermost(): Owner {
    return this.content;
  }

  override get hasEnded(): boolean {
    return this.content.hasEnded;
  }

  get objects(): object[] {
    return [...this.#kinds.keys()];
  }

  /** Had a texture or a material been made for one of these objects, it would be among them. */
  override borrowsFromApplication(resource: object, thing: object): boolean {
    return isTextureOrMaterial(resource) || super.borrowsFromApplication(resource, thing);
  }

  add([thing, kind]: Entry): void {
    // What is older than the scene is not the scene's, even if it enters the host later.
    if (this.isNewerThan(thing) || !claimAutomatically(thing, this, !!kind.isForAllWhoAsk)) return;
    this.#kinds.set(thing, kind);
    if (this.#kinds.size < this.#pruneAt) return;
    // A level that spawns and disposes all day must not keep every bullet.
    this.#kinds = new Map([...this.#alive(), [thing, kind]]);
    this.#pruneAt = Math.max(FIRST_PRUNING, this.#kinds.size * 2);
  }

  override disown(thing: object): boolean {
    if (!this.#kinds.delete(thing)) return false;
    dropClaim(thing, this);
    return true;
  }

  /** Gives up everything, and tells what of it no other owner has. */
  takeAll(): Entry[] {
    const ending = this.#alive().filter(([thing]) => dropClaim(thing, this));
    // A claim on what was disposed or kept would keep this scene from being collected.
    for (const thing of this.objects) this.disown(thing);
    return ending;
  }

  #alive(): Entry[] {
    return stillAlive(
      this.host,
      [...this.#kinds].filter(([thing]) => ownersOf(thing).includes(this)),
    );
  }
}

/** Takes things from the scenes that they were taken to be made for. */
export function dropAutomaticClaims(things: readonly object[]): void {
  for (const thing of things)
    for (const owner of ownersOf(thing)) if (owner instanceof MadeObjects) owner.disown(thing);
}
