import { type Owner, ownersOf } from "../../ownership/owner.js";

/** Whether a thing has owners, and all of them end with these scenes. */
export function endsWith(leaving: readonly Owner[], thing: object): boolean {
  const owners = ownersOf(thing);
  return owners.length > 0 && owners.every((owner) => leaving.includes(owner.outermost));
}
