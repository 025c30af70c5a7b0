// The one record of who owns what. Scripts, unloading, moves and prefabs all ask it, and only owners write to it.
// A second scene that is told to `own` a thing does not change the record. It only ends the thing if it goes first.
import { containerOf } from "../babylon/containers.js";
import { isExempt } from "../kinds/exempt.js";

interface Claim {
  readonly owners: Set<object>;
  /** A shared thing ends with the last of its owners. Any other thing ends with whoever ends it first. */
  readonly isShared: boolean;
  /** A defined scene's claim on what appeared while its code ran. Any other claim replaces it. */
  readonly isAutomatic?: boolean;
}

const claims = new WeakMap<object, Claim>();

/** An object that a container lists needs no entry of its own: it belongs to the container's owner. */
function claimOn(thing: object): Claim | undefined {
  const container = containerOf(thing);
  const own = claims.get(thing);
  if (own && !own.isAutomatic) return own;
  return (container && claims.get(container)) ?? (own && isExempt(thing) ? undefined : own);
}

/** Use `ownersOf` or `ownerOf`, which know the class of an owner. */
export const claimantsOf = (thing: object): object[] => [...(claimOn(thing)?.owners ?? [])];

/** Makes this the owner of a thing that has none. A thing that is shared gains an owner. */
export function claim(thing: object, owner: object): void {
  const known = claims.get(thing);
  if (known?.isShared) known.owners.add(owner);
  else if (!hasExplicitOwner(thing)) claims.set(thing, { owners: new Set([owner]), isShared: false });
}

export const hasExplicitOwner = (thing: object): boolean => !!claimOn(thing) && !claimOn(thing)!.isAutomatic;

/** Makes this the owner of a thing until another claims it, or one of its owners. Tells whether it now is. */
export function claimAutomatically(thing: object, owner: object, isShared: boolean): boolean {
  const known = claimOn(thing);
  if (known && !(known.isAutomatic && isShared)) return false;
  claims.set(thing, { owners: new Set([...(known?.owners ?? []), owner]), isShared, isAutomatic: true });
  return true;
}

/** Adds an owner to those that a thing has. */
export function share(thing: object, owner: object): void {
  claims.set(thing, { owners: new Set([...claimantsOf(thing), owner]), isShared: true });
}

/** Ends one owner's claim on a thing. Returns whether the thing should end now. */
export function dropClaim(thing: object, owner: object): boolean {
  const known = claims.get(thing);
  if (!known) return true;
  known.owners.delete(owner);
  if (known.owners.size > 0) return !known.isShared;
  claims.delete(thing);
  return true;
}
