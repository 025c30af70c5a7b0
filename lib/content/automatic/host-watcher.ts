import type { Scene } from "@babylonjs/core/scene.js";
import { isExempt } from "../ownership/exempt.js";
import { ALL_KINDS, type Entry, type Kind } from "./kinds.js";
import { PhysicsWatch } from "./physics.js";
import { WatchedSettings } from "./watched-settings.js";

/** What any watcher has seen. Sounds and the engine's observers are new only to the first that sees them. */
const seen = new WeakSet<object>();

/** Finds what has appeared in a host since it last looked. What is there when it starts has not appeared. */
export class HostWatcher {
  readonly settings: WatchedSettings;
  readonly #physics: PhysicsWatch;
  /** Each list as it was. Comparing with these is much quicker than asking `seen` about every object. */
  readonly #lastLists = new Map<Kind, readonly object[]>();

  constructor(
    readonly host: Scene,
    isPhysicsInUse: () => boolean,
  ) {
    this.settings = new WatchedSettings(host);
    this.#physics = new PhysicsWatch(host, isPhysicsInUse);
    this.takeNew({ withShared: true });
  }

  takeNew({ withShared }: { withShared: boolean }): Entry[] {
    const found: Entry[] = [];
    for (const kind of ALL_KINDS) {
      if (kind.isShared && !withShared) continue;
      const list = kind.list(this.host);
      const last = this.#lastLists.get(kind) ?? [];
      let hasChanged = list.length !== last.length;
      for (let at = 0; at < list.length; at++) {
        const thing = list[at]!;
        if (thing === last[at]) continue;
        hasChanged = true;
        if (seen.has(thing)) continue;
        seen.add(thing);
        if (!isExempt(thing) && (kind.accepts?.(thing, this.host) ?? true)) found.push([thing, kind]);
      }
      if (hasChanged) this.#lastLists.set(kind, [...list]);
    }
    return found;
  }

  dispose(): void {
    this.#physics.dispose();
  }
}
