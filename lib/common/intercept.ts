// Hooks on the methods and properties of one object. No class or global is changed.

export type Method = (...values: unknown[]) => unknown;
export type Undo = () => void;
type Hook = (original: Method, ...values: never[]) => unknown;

export const undoAll =
  (undoings: Undo[]): Undo =>
  () => {
    for (const undo of undoings.splice(0).reverse()) undo();
  };

interface Member {
  hooks: readonly Hook[];
  uninstall(): boolean;
}

const installed = new WeakMap<object, Map<string, Member>>();

/**
 * All hooks on one member share one replacement, so that they can be undone in any order.
 * @param install Replaces the member. Returns the function that puts it back, unless someone has replaced it since.
 */
function addHook(
  target: object,
  name: string,
  hook: Hook,
  install: (hooked: (last: Method) => Method) => () => boolean,
) {
  const members = installed.get(target) ?? new Map<string, Member>();
  installed.set(target, members);
  const hooked = (last: Method): Method =>
    member.hooks.reduce<Method>(
      (inner, each) =>
        (...values) =>
          each(inner, ...(values as never[])),
      last,
    );
  const member: Member = members.get(name) ?? { hooks: [], uninstall: install(hooked) };
  members.set(name, member);
  member.hooks = [...member.hooks, hook];
  return () => {
    member.hooks = member.hooks.filter((each) => each !== hook);
    if (member.hooks.length === 0 && members.get(name) === member && member.uninstall()) members.delete(name);
  };
}

/** Puts a function in front of one object's method. */
export function intercept(target: object, name: string, hook: Hook): Undo {
  return addHook(target, name, hook, (hooked) => {
    const own = Object.getOwnPropertyDescriptor(target, name);
    // The inherited method is looked up at each call, because Babylon replaces some when their module is imported.
    const original: Method = (...values) =>
      ((own?.value ?? Reflect.get(Object.getPrototypeOf(target) as object, name)) as Method).apply(target, values);
    const value: Method = (...values) => hooked(original)(...values);
    Object.defineProperty(target, name, { value, writable: true, configurable: true, enumerable: !!own?.enumerable });
    return () =>
      Reflect.get(target, name) === value &&
      (own ? Reflect.defineProperty(target, name, own) : Reflect.deleteProperty(target, name));
  });
}

/** Tells of each call of one object's method, when that has returned. */
export function afterCall<First>(
  target: object,
  name: string,
  listener: (first: First, result: unknown) => void,
): Undo {
  return intercept(target, name, (original, ...values) => {
    const result = original(...values);
    listener(values[0]!, result);
    return result;
  });
}

function descriptorOf(object: object | null, name: string): PropertyDescriptor | undefined {
  if (!object) return undefined;
  return (
    Object.getOwnPropertyDescriptor(object, name) ?? descriptorOf(Object.getPrototypeOf(object) as object | null, name)
  );
}

interface Accessor {
  get?: (this: object) => unknown;
  set?: (this: object, value: unknown) => void;
}

/**
 * Where a property's value is. `"field"`: in the object, which need not have it yet. `"module"`: behind an accessor that
 * a module adds to the class, perhaps later. By default, wherever it is now.
 */
export type PropertyHome = "field" | "module" | undefined;

function accessorOf(target: object, name: string, home: PropertyHome): Accessor | undefined {
  const own = Object.getOwnPropertyDescriptor(target, name);
  const prototype = Object.getPrototypeOf(target) as object;
  if (own) return "value" in own ? undefined : own;
  if (home !== "module") return home === "field" ? undefined : descriptorOf(prototype, name);
  return {
    get: (): unknown => Reflect.get(prototype, name, target),
    set: (value) => void Reflect.set(prototype, name, value, target),
  };
}

/** Puts a function in front of each assignment to one object's property. */
export function interceptAssignment(target: object, name: string, hook: Hook, home?: PropertyHome): Undo {
  return addHook(target, name, hook, (hooked) => {
    const own = Object.getOwnPropertyDescriptor(target, name);
    const accessor = accessorOf(target, name, home);
    let value: unknown = own?.value;
    const store: Method = (next) => (accessor ? accessor.set?.call(target, next) : (value = next));
    const set = (next: unknown) => void hooked(store)(next);
    // Babylon reads some of these for every mesh, so no hook is in the way of that.
    const get = accessor?.get ?? (() => value);
    Object.defineProperty(target, name, { get, set, configurable: true, enumerable: own?.enumerable ?? !accessor });
    return () => {
      if (Object.getOwnPropertyDescriptor(target, name)?.set !== set) return false;
      const former = accessor ? own : (own ?? value !== undefined) && { value, writable: true };
      return former ? Reflect.defineProperty(target, name, former) : Reflect.deleteProperty(target, name);
    };
  });
}

/** Watches the object that a field holds, and then each that replaces it. */
export function followField<Value>(target: object, name: string, watch: (value: Value) => Undo): Undo {
  const watchIfAny = (value: unknown) => (value ? watch(value as Value) : undefined);
  let stop = watchIfAny(Reflect.get(target, name));
  const replace = (set: Method, value: unknown) => {
    stop?.();
    set(value);
    stop = watchIfAny(value);
  };
  return undoAll([interceptAssignment(target, name, replace, "field"), () => stop?.()]);
}

/**
 * Call it after hooking many members of a large object. V8 has made a hash table of that, which slows a frame of many
 * meshes. It gives the quick layout back to an object that has served as a prototype.
 */
export function restoreQuickLayout(target: object): void {
  for (const key in Object.create(target)) if (key) break;
}
