/** These say which object it is, and not what it is like. */
const IDENTITY = new Set(["name", "uniqueId", "renderPassId"]);

const isPlain = (value: unknown) => value !== Object(value);

const keysByClass = new WeakMap<object, string[]>();

/** An object's public fields, and the properties that its class gives both a getter and a setter. */
function settableKeysOf(object: object): string[] {
  const known = keysByClass.get(object.constructor);
  if (known) return known;
  const keys = new Set<string>();
  for (let level: object | null = object; level; level = Object.getPrototypeOf(level) as object | null) {
    for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      const isSettable = level === object || (!!descriptor.get && !!descriptor.set);
      if (isSettable && !key.startsWith("_") && !key.startsWith("on") && !IDENTITY.has(key)) keys.add(key);
    }
  }
  const plain = [...keys].filter((key) => isPlain(Reflect.get(object, key)));
  keysByClass.set(object.constructor, plain);
  return plain;
}

/** Gives a copy every number, flag and text of its original. Each `clone` of Babylon's leaves out others. */
export function copyPlainValues(source: object, copy: object): void {
  const from = source as Record<string, unknown>;
  const to = copy as Record<string, unknown>;
  for (const key of settableKeysOf(source)) {
    const value = from[key];
    if (value !== to[key] && isPlain(value) && isPlain(to[key])) to[key] = value;
  }
}

function isPlainData(value: unknown): value is object {
  if (!value || typeof value !== "object") return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  // Not compared with Object.prototype, of which each frame and each Jest file has its own.
  return Array.isArray(value) || !prototype || !Object.getPrototypeOf(prototype);
}

/** Copies what a file can hold. An object of a class stays shared, since only its owner knows how to copy it. */
function copyData(value: unknown, copied = new Map<unknown, unknown>()): unknown {
  if (!isPlainData(value)) return value;
  if (copied.has(value)) return copied.get(value);
  // Spreading keeps a key named "__proto__" as a key.
  const copy = (Array.isArray(value) ? [...(value as unknown[])] : { ...value }) as Record<string, unknown>;
  copied.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = copyData(copy[key], copied);
  return copy;
}

export function copyMetadata(source: { metadata: unknown }, copy: { metadata: unknown }): void {
  const { metadata } = source;
  const { clone } = Object(metadata) as { clone?: unknown };
  if (typeof clone !== "function") copy.metadata = metadata && copyData(metadata);
  // Babylon has called it for a mesh.
  else if (!copy.metadata || copy.metadata === metadata) copy.metadata = clone.call(metadata) as unknown;
}
