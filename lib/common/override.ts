/** Sets properties, and returns the function that sets them back. */
export function override(target: object, values: Record<string, unknown>): () => void {
  const saved = Object.keys(values).map((key) => [key, Reflect.get(target, key)] as const);
  Object.assign(target, values);
  return () => Object.assign(target, Object.fromEntries(saved.reverse()));
}

/** Sets properties for the length of one synchronous call. */
export function withOverride<T>(target: object, values: Record<string, unknown>, work: () => T): T {
  const restore = override(target, values);
  try {
    return work();
  } finally {
    restore();
  }
}
