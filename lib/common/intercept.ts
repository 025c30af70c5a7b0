export type Method = (...values: unknown[]) => unknown;

/** Puts a function in front of one object's method. Returns the function that undoes it. */
export function intercept(
  target: object,
  name: string,
  around: (original: Method, ...values: never[]) => unknown,
): () => void {
  const own = Object.getOwnPropertyDescriptor(target, name);
  // The inherited method is looked up at each call, because Babylon replaces some when their module is imported.
  const original: Method = (...values) =>
    ((own?.value ?? Reflect.get(Object.getPrototypeOf(target) as object, name)) as Method).apply(target, values);
  const replacement = (...values: never[]) => around(original, ...values);
  Reflect.set(target, name, replacement);
  return () => {
    if (Reflect.get(target, name) !== replacement) return;
    if (own) Object.defineProperty(target, name, own);
    else Reflect.deleteProperty(target, name);
  };
}
