import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { attempt } from "../../common/notify.js";
import { guardHostListeners } from "../host/guard-listeners.js";
import { problemListenerOf } from "../host/host-state.js";
import type { ContentStep } from "../host/problems.js";
import { numberOf } from "../kinds/age.js";
import { kindOf, takenAlongBy } from "../kinds/all-kinds.js";
import { isExempt, isLent } from "../kinds/exempt.js";
import { detach, isBone, withDescendants } from "../kinds/hierarchy.js";
import { GEOMETRIES } from "../kinds/nodes.js";
import { sparing } from "../kinds/sparing.js";
import { claim, claimantsOf, dropClaim, share } from "./claims.js";
import { endingOf, nodesEndedBy, type Ownable } from "./ownable.js";
import { movePart, startPart, stopPart } from "./running-parts.js";
import type { ScenePart } from "./scene-part.js";

type RunsWhile = NonNullable<ScenePart["runsWhile"]>;

/** All who keep a thing alive. None, for what the application made and gave to nobody. */
export const ownersOf = (thing: object) => claimantsOf(thing) as Owner[];

/** The owner of a thing or, if it is shared, the first of them. */
export const ownerOf = (thing: object): Owner | undefined => ownersOf(thing)[0];

/** Whether a resource that a thing uses is another's than that thing's owner's. */
export function isBorrowed(resource: object, thing: object, owner: Owner | undefined): boolean {
  // A geometry is the concern of its meshes alone, and Babylon frees it with the last of them.
  if (kindOf(resource) === GEOMETRIES) return false;
  const scene = owner?.outermost;
  const lenders = ownersOf(resource).filter((each) => !each.hasEnded || each.outermost === scene);
  if (lenders.length > 0) return lenders.some((each) => each.outermost !== scene);
  return isLent(resource) || !!owner?.borrowsFromApplication(resource, thing);
}

export const borrowedBy = (thing: object, owner = ownerOf(thing)): object[] =>
  takenAlongBy(thing).filter((resource) => isBorrowed(resource, thing, owner));

/**
 * Something that objects end with: a scene, a prefab, a prefab instance, a kept node or the application. An owner can
 * itself have an owner, as an instance has its scene.
 */
export class Owner {
  readonly #things = new Set<Ownable>();
  readonly #parts = new Set<ScenePart>();
  #hasEnded = false;

  readonly #firstUniqueId: number;

  constructor(readonly host: Scene) {
    this.#firstUniqueId = host.getUniqueId();
  }

  /** What was given to `own`, oldest first. */
  get things(): ReadonlySet<Ownable> {
    return this.#things;
  }

  get parts(): ReadonlySet<ScenePart> {
    return this.#parts;
  }

  /** The scene or application that this owner ends with. For a scene or the application, that is itself. */
  get outermost(): Owner {
    return ownerOf(this)?.outermost ?? this;
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** Whether the host is drawing this owner's objects, and so needs the resources that it shares. */
  get isInHost(): boolean {
    return !this.#hasEnded;
  }

  /** Whether Babylon made a thing before this owner began. */
  isNewerThan(thing: object): boolean {
    return numberOf(thing) < this.#firstUniqueId;
  }

  /** Whether a resource that has no owner is the application's, and was not made for the thing that uses it. */
  borrowsFromApplication(resource: object, thing: object): boolean {
    const { outermost } = this;
    if (outermost !== this) return outermost.borrowsFromApplication(resource, thing);
    return isExempt(resource) || (this.isNewerThan(resource) && numberOf(resource) < numberOf(thing));
  }

  /** All that may end with it, with what its instances have. */
  everything(): object[] {
    return [...this.#things].flatMap((thing): object[] => {
      if (thing instanceof Owner) return thing.everything();
      return thing instanceof Node && this.endsDescendantsOf(thing) ? withDescendants(thing) : [thing];
    });
  }

  /** Ends a thing with this owner, or at once if the owner has ended. */
  own(thing: Ownable): void {
    this.#things.add(thing);
    claim(thing, this);
    if (this.#hasEnded) this.endThings();
  }

  /** Keeps another owner's thing alive too. It ends with the last of them. */
  ownTogether(thing: Ownable): void {
    share(thing, this);
    this.own(thing);
  }

  /** Gives a thing up without ending it. Returns whether this owner had it. */
  disown(thing: Ownable): boolean {
    if (!this.#things.delete(thing)) return false;
    dropClaim(thing, this);
    return true;
  }

  /** Makes this owner end with another one, and no longer with the one that it had. */
  moveUnder(parent: Owner): void {
    ownerOf(this)?.disown(this);
    parent.own(this);
  }

  /** Whether ending this node also ends those of its descendants that have no owner, as Babylon's `dispose` does. */
  endsDescendantsOf(node: Node): boolean {
    return this.#things.has(node);
  }

  addPart(part: ScenePart): void {
    this.#parts.add(part);
  }

  /** Gives the parts that act on these objects to another owner. They go on running. */
  handOverParts(subjects: ReadonlySet<unknown>, to: Owner): void {
    for (const part of [...this.#parts]) {
      if (!subjects.has(part.subject)) continue;
      this.#parts.delete(part);
      to.addPart(part);
      movePart(part, to);
    }
  }

  startParts(runsWhile: RunsWhile): void {
    for (const part of this.#partsThatRun(runsWhile)) this.runStep("starting", () => startPart(part, this));
  }

  stopParts(runsWhile: RunsWhile): void {
    for (const part of this.#partsThatRun(runsWhile)) this.runStep("leaving", () => stopPart(part));
  }

  /** Runs one piece of starting or leaving. If it throws, that is reported and the other pieces still run. */
  runStep(step: ContentStep, work: () => void): void {
    try {
      guardHostListeners(this.host, work);
    } catch (cause) {
      problemListenerOf(this.host).stepFailed(this, step, cause);
    }
  }

  /** Ends what was given to `own`, the newest first. Whatever is given later ends at once. */
  endThings(): void {
    this.#hasEnded = true;
    const report = (error: unknown) => problemListenerOf(this.host).report(error);
    for (const thing of [...this.#things].reverse()) {
      // Ending one thing can end or move another.
      if (!this.#things.delete(thing)) continue;
      const owner = ownerOf(thing);
      if (!dropClaim(thing, this) || (thing instanceof Node && thing.isDisposed())) continue;
      for (const node of nodesEndedBy(thing)) this.#spareOthersUnder(node, owner === this ? undefined : owner);
      const end = () => sparing(borrowedBy(thing, this), thing, endingOf(thing)!);
      guardHostListeners(this.host, () => attempt(end, report));
    }
  }

  dispose(): void {
    // In this order, because what belongs to the same scene is not borrowed.
    this.endThings();
    ownerOf(this)?.disown(this);
    this.#parts.clear();
  }

  #partsThatRun(runsWhile: RunsWhile): ScenePart[] {
    return [...this.#parts].filter((part) => (part.runsWhile ?? "loaded") === runsWhile);
  }

  /**
   * Babylon would dispose a node's descendants with it, whoever they belong to.
   * @param lender The node's real owner, if that is another. Its nodes under this one were meant too.
   */
  #spareOthersUnder(node: Node, lender: Owner | undefined): void {
    for (const child of node.getDescendants(true)) {
      const owner = ownerOf(child);
      const endsHere = !owner || owner === lender || isBone(child) || this.endsDescendantsOf(child);
      if (endsHere) this.#spareOthersUnder(child, lender);
      else detach(child);
    }
  }
}
