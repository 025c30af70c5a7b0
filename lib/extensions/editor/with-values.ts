/** Sets properties for the length of one synchronous call. */
export function withValues<T>(target: object, values: Record<string, unknown>, work: () => T): T {
  const restore = setValues(target, values);
  try {
    return work();
  } finally {
    restore();
  }
}

/** Sets properties, and returns the function that sets them back. */
export function setValues(target: object, values: Record<string, unknown>): () => void {
  const before = Object.fromEntries(Object.keys(values).map((key) => [key, Reflect.get(target, key) as unknown]));
  Object.assign(target, values);
  return () => void Object.assign(target, before);
}
