const subjects = new WeakMap<object, object>();

/** Says that one of our own objects, such as a handle or a script's attachment, goes wherever its subject goes. */
export function followSubject(thing: object, subject: object): void {
  subjects.set(thing, subject);
}

export function forgetSubject(thing: object): void {
  subjects.delete(thing);
}

export const subjectOf = (thing: object): object | undefined => subjects.get(thing);
