import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../../common/errors.js";
import { HostState, problemListenerOf } from "../host/host-state.js";
import { claimantsOf } from "./claims.js";
import { endingOf, type Ownable } from "./ownable.js";
import type { ScenePart } from "./scene-part.js";

/** As much of an owner as its parts need. */
interface PartOwner {
  readonly host: Scene;
  readonly outermost: object;
  own(thing: Ownable): void;
  disown(thing: Ownable): boolean;
}

interface Run {
  owner: PartOwner;
  /** What the part gave to `own`. */
  readonly things: Ownable[];
  script?: { dispose(): void };
}

const runs = new WeakMap<ScenePart, Run>();
const warnedHosts = new WeakSet<object>();

export function startPart(part: ScenePart, owner: PartOwner): void {
  const run: Run = { owner, things: [] };
  runs.set(part, run);
  part.start?.((thing) => {
    if (runs.get(part) !== run) return void endingOf(thing)?.();
    run.things.push(thing);
    run.owner.own(thing);
  });
  if (!part.script) return;
  const { host } = owner;
  run.script = HostState.of(host).scriptRunner?.(part.script, part.subject, owner);
  if (run.script || warnedHosts.has(host)) return;
  warnedHosts.add(host);
  const message = "Some content has scripts, which run only in a host that has a scene manager.";
  problemListenerOf(host).warn(new AddressablesError("MISSING_CAPABILITY", message));
}

export function stopPart(part: ScenePart): void {
  const run = runs.get(part);
  runs.delete(part);
  run?.script?.dispose();
  // An unload has ended them already.
  for (const thing of run?.things.reverse() ?? [])
    if ((claimantsOf(thing)[0] as PartOwner | undefined)?.disown(thing)) endingOf(thing)?.();
  part.stop?.();
}

/** Gives another owner what a running part has given to `own`, and what it will give. */
export function movePart(part: ScenePart, to: PartOwner): void {
  const run = runs.get(part);
  if (!run) return;
  for (const thing of run.things) if (run.owner.disown(thing)) to.own(thing);
  run.owner = to;
}
