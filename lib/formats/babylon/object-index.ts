import type { Parsed } from "./document.js";

/** What a file's references can name. Where kinds of node share an id, Babylon prefers them in this order. */
const NODE_KINDS = ["mesh", "transformNode", "camera", "light", "bone"] as const;
export type Kind = (typeof NODE_KINDS)[number] | "material" | "geometry" | "skeleton" | "morphManager" | "morphTarget";

/** A file's objects by the ids that it gave them. Babylon's own searches go through whole lists, for each reference. */
export class ObjectIndex {
  private readonly byId = new Map<string, object[]>();
  private readonly byUniqueId = new Map<string, object>();

  add<T extends object>(kind: Kind, { id, uniqueId }: Parsed, object: T): T {
    const key = `${kind} ${id}`;
    const namesakes = this.byId.get(key);
    if (namesakes) namesakes.push(object);
    else this.byId.set(key, [object]);
    if (uniqueId !== undefined) this.byUniqueId.set(`${kind} ${uniqueId}`, object);
    return object;
  }

  /** All objects with an id, in file order. */
  all<T>(kind: Kind, id: unknown): T[] {
    return (this.byId.get(`${kind} ${String(id)}`) ?? []) as T[];
  }

  unique<T>(kind: Kind, uniqueId: unknown): T | undefined {
    return this.byUniqueId.get(`${kind} ${String(uniqueId)}`) as T | undefined;
  }

  /** Exporters link by id, and SceneSerializer by unique id as well. */
  find<T>(kind: Kind, id: unknown, uniqueId: unknown, among: "first" | "last"): T | undefined {
    return this.unique<T>(kind, uniqueId) ?? this.all<T>(kind, id).at(among === "first" ? 0 : -1);
  }

  /** The nodes that a reference can mean, the likeliest first. */
  nodes<T>(id: unknown, uniqueId: unknown, among: "first" | "last"): T[] {
    const unique = NODE_KINDS.flatMap((kind) => this.unique<T>(kind, uniqueId) ?? []);
    if (unique.length > 0) return unique;
    return NODE_KINDS.flatMap((kind) =>
      among === "first" ? this.all<T>(kind, id).slice(0, 1) : this.all<T>(kind, id).slice(-2).reverse(),
    );
  }
}
