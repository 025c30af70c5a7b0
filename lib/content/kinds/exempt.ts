const exempted = new WeakSet<object>();

/** Keeps a thing from ever ending with a defined scene just because it appeared while that was loaded. */
export function exempt<Thing extends object>(thing: Thing): Thing {
  exempted.add(thing);
  return thing;
}

export const isExempt = (thing: object): boolean => exempted.has(thing);

const lent = new WeakSet<object>();

/** Marks what a handle holds. It is exempt, and nothing that uses it takes it along. */
export function lend<Thing extends object>(thing: Thing): Thing {
  lent.add(thing);
  return exempt(thing);
}

export const isLent = (thing: object): boolean => lent.has(thing);
