/** A value of one of the host's settings. A colour or a vector can be changed in place, so it may come with a copy. */
export interface SavedValue {
  readonly value: unknown;
  readonly copy?: unknown;
}

/** Who has changed a setting: a scene's file while it is the active one, or a defined scene's code. */
export interface Layer {
  readonly owner: object;
  readonly source: "file" | "code";
}

interface Cover extends Layer {
  /** What the setting was before. */
  covered: SavedValue;
}

/** For each setting of one host, who has changed it and from what. Layers can go in any order. */
export class SettingLayers {
  readonly #stacks = new Map<string, Cover[]>();

  /** Who changed a setting last. */
  topOf(key: string): Layer | undefined {
    return this.#stacks.get(key)?.at(-1);
  }

  has(key: string, { owner, source }: Layer): boolean {
    return !!this.#stacks.get(key)?.some((each) => each.owner === owner && each.source === source);
  }

  /** Notes that a layer has changed a setting. A layer that changes its own value again needs no note. */
  cover(key: string, layer: Layer, covered: SavedValue): void {
    const stack = this.#stacks.get(key) ?? [];
    const top = stack.at(-1);
    if (top?.owner !== layer.owner || top.source !== layer.source) stack.push({ ...layer, covered });
    this.#stacks.set(key, stack);
  }

  /** The values that would come back if these layers went. */
  valuesWithout(isGoing: (layer: Layer) => boolean): Map<string, SavedValue> {
    const values = new Map<string, SavedValue>();
    for (const [key, stack] of this.#stacks) {
      const lowestGoing = stack[stack.findLastIndex((layer) => !isGoing(layer)) + 1];
      if (lowestGoing) values.set(key, lowestGoing.covered);
    }
    return values;
  }

  /** Removes layers, and gives the values that should come back. */
  remove(isGoing: (layer: Layer) => boolean, onlyKey?: string): Map<string, SavedValue> {
    const values = this.valuesWithout(isGoing);
    for (const [key, stack] of this.#stacks) {
      if (onlyKey !== undefined && key !== onlyKey) continue;
      // A layer that stays now covers what the ones that go below it covered.
      stack.forEach((layer, at) => {
        if (isGoing(layer) && stack[at + 1]) stack[at + 1]!.covered = layer.covered;
      });
      const staying = stack.filter((layer) => !isGoing(layer));
      if (staying.length > 0) this.#stacks.set(key, staying);
      else this.#stacks.delete(key);
    }
    return values;
  }
}

interface Copyable {
  copyFrom(other: unknown): unknown;
}

/** The saved value as it was when it was saved. */
export function restored({ value, copy }: SavedValue): unknown {
  if (copy) (value as Copyable).copyFrom(copy);
  return value;
}
