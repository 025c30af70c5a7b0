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

/** Puts a function in front of each assignment to a plain field, which the object need not have yet. */
export function interceptField(target: object, name: string, hook: Hook): Undo {
  return addHook(target, name, hook, (hooked) => {
    const wasOwn = Object.hasOwn(target, name);
    let value: unknown = Reflect.get(target, name);
    const set = (next: unknown) => void hooked((given) => (value = given))(next);
    Object.defineProperty(target, name, { get: () => value, set, configurable: true, enumerable: true });
    return () =>
      wasOwn || value !== undefined
        ? Reflect.defineProperty(target, name, { value, writable: true })
        : Reflect.deleteProperty(target, name);
  });
}

function inheritedAccessorOf(target: object, name: string): PropertyDescriptor | undefined {
  const prototype = Object.getPrototypeOf(target) as object | null;
  return prototype
    ? (Object.getOwnPropertyDescriptor(prototype, name) ?? inheritedAccessorOf(prototype, name))
    : undefined;
}

/**
 * The same for any property: a plain field, or one with a setter.
 * @param isOfModule Whether a module adds the property to the class. That may be imported later.
 */
export function interceptProperty(target: object, name: string, hook: Hook, { isOfModule = false } = {}): Undo {
  const inherited = inheritedAccessorOf(target, name);
  const isField = Object.hasOwn(target, name) || !(isOfModule || inherited);
  if (isField) return interceptField(target, name, hook);
  return addHook(target, name, hook, (hooked) => {
    const prototype = Object.getPrototypeOf(target) as object;
    // Babylon reads some of these for every mesh, and its own getter is the quickest.
    const get = isOfModule ? (): unknown => Reflect.get(prototype, name, target) : Reflect.get(inherited!, "get");
    const set = (next: unknown) => void hooked((given) => Reflect.set(prototype, name, given, target))(next);
    Object.defineProperty(target, name, { get, set, configurable: true, enumerable: false });
    return () => Object.getOwnPropertyDescriptor(target, name)?.set !== set || Reflect.deleteProperty(target, name);
  });
}

/** Watches the object that a field holds, and then each that replaces it. */
export function followField<Value>(target: object, name: string, watch: (value: Value) => Undo): Undo {
  const watchIfAny = (value: unknown) => (value ? watch(value as Value) : undefined);
  let stop = watchIfAny(Reflect.get(target, name));
  const undo = interceptField(target, name, (set, value: unknown) => {
    stop?.();
    set(value);
    stop = watchIfAny(value);
  });
  return undoAll([undo, () => stop?.()]);
}

/**
 * Call it after hooking many members of a large object. V8 has made a hash table of that, which slows a frame of many
 * meshes by a third. It gives the quick layout back to an object that has served as a prototype.
 */
export function restoreQuickLayout(target: object): void {
  for (const key in Object.create(target)) if (key) break;
}
