const exempted = new WeakSet<object>();

/** Keeps a thing from ever ending with a defined scene just because it appeared while that was loaded. */
export function exempt<Thing extends object>(thing: Thing): Thing {
  exempted.add(thing);
  return thing;
}

export const isExempt = (thing: object): boolean => exempted.has(thing);
