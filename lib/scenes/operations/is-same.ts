/** Whether two calls were given the same thing. A click handler makes its objects afresh, so they are compared by value. */
export function isSame(first: unknown, second: unknown, depth = 8): boolean {
  if (Object.is(first, second)) return true;
  if (!depth || !first || !second || typeof first !== "object" || typeof second !== "object") return false;
  const kind: unknown = Object.getPrototypeOf(first);
  const entries = Object.entries(first);
  // A Map, a Date or an object with private fields keeps its value out of sight.
  const isOpaque = !entries.length && !Array.isArray(first) && !!kind && !!Object.getPrototypeOf(kind);
  return (
    kind === Object.getPrototypeOf(second) &&
    !isOpaque &&
    // Two copies of one scene look alike.
    !("isLoaded" in first) &&
    entries.length === Object.keys(second).length &&
    entries.every(([key, value]) => key in second && isSame(value, Reflect.get(second, key), depth - 1))
  );
}
