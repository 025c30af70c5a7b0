// What is borrowed survives the borrower, also when the game or Babylon disposes that.
import type { Scene } from "@babylonjs/core/scene.js";
import { restoreQuickLayout, type Undo, undoAll } from "../../common/intercept.js";
import { isTexture } from "../babylon/host-lists.js";
import { HostState } from "../host/host-state.js";
import { noteAgeOf } from "../kinds/age.js";
import { NODES, takenAlongBy } from "../kinds/all-kinds.js";
import { ACTION_MANAGERS } from "../kinds/animations.js";
import { LAYERS, LENS_FLARE_SYSTEMS, PARTICLE_SYSTEMS, PIPELINES, SPRITE_MANAGERS } from "../kinds/effects.js";
import type { Entry, Kind } from "../kinds/kind.js";
import { MATERIALS, MULTI_MATERIALS } from "../kinds/materials.js";
import { guardBorrower, sparing } from "../kinds/sparing.js";
import { borrowedBy, isBorrowed, type Owner } from "./owner.js";

/** The kinds whose `dispose` can take along what they use. */
const BORROWERS = [
  ...[...NODES, MATERIALS, MULTI_MATERIALS, PARTICLE_SYSTEMS],
  ...[LAYERS, SPRITE_MANAGERS, LENS_FLARE_SYSTEMS, PIPELINES],
];

const guard = (thing: object) => guardBorrower(thing, borrowedBy);

class BorrowerWatch {
  holders = 0;
  stop?: Undo;
}

/** Guards a host's borrowers, and each new one until the returned function is called. */
export function guardBorrowersOf(host: Scene): Undo {
  const watch = HostState.of(host).part(BorrowerWatch);
  if (watch.holders++ === 0) {
    const forAll = (kind: Kind, note: (thing: object) => void) => {
      for (const thing of kind.list(host)) note(thing);
      return kind.watch(host, note);
    };
    watch.stop = undoAll([
      ...BORROWERS.map((kind) => forAll(kind, guard)),
      forAll(ACTION_MANAGERS, (manager) => noteAgeOf(manager, host)),
    ]);
    restoreQuickLayout(host);
  }
  return undoAll([() => --watch.holders === 0 && watch.stop!()]);
}

/** Ends one of a scene's things. Its textures stay: each has an owner that ends it, or is the application's. */
export function endThing([thing, kind]: Entry, owner: Owner): void {
  const spared = takenAlongBy(thing).filter((used) => isTexture(used) || isBorrowed(used, thing, owner));
  owner.runStep("leaving", () => sparing(spared, thing, () => kind.end(thing, owner.host)));
}
