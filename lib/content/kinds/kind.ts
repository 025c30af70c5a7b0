import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { afterCall, followField, type Undo } from "../../common/intercept.js";
import { type HostListName, membershipOf, NOUNS } from "../babylon/host-lists.js";
import { isFillingContainer } from "../babylon/host.js";

/** All that this library knows of one kind of Babylon object. */
export interface Kind<Thing = object> {
  /** The list that holds such things, in a host and in a container. */
  readonly listName?: HostListName;
  /** Tells such a thing from any other. A kind that has `uses`, `holds` or `carries` needs this. */
  is?(thing: object): boolean;
  list(host: Scene): readonly Thing[];
  /** For a kind of which `list` misses some that still have to be ended. */
  isAlive?(thing: Thing): boolean;
  /** Calls `note` as each is made, which may be from inside its constructor. */
  watch(host: Scene, note: (thing: Thing) => void): Undo;
  /** What a game can give it, and give others too. By default, the textures in its public properties. */
  uses?(thing: Thing): unknown[];
  /** What else it cannot do without, which Babylon made for it. By default, whatever its fields lead to. */
  holds?(thing: Thing): unknown[] | undefined;
  /** What is attached to it, and what its `dispose` takes along although it does not need that. */
  carries?(thing: Thing): object[];
  /** Ends it. Call it through `endThing`, which first spares what the thing has borrowed. */
  end(thing: Thing, host: Scene): void;
  /** It belongs to the engine or the page, so that two hosts can both see it. */
  readonly isShared?: boolean;
  /** A scene owns it only if its setup or `run` makes it. At other times it is too likely to be the application's. */
  readonly onlyInSetup?: boolean;
  /** Babylon gives the same one to everyone who asks, so each of them is one of its owners. */
  readonly isForAllWhoAsk?: boolean;
  /** One of our glTF loads can make it, and holds it nowhere that we can see until that load ends. */
  readonly mayBeOfLoad?: boolean;
}

/** A thing, and its kind. */
export type Entry = readonly [thing: object, kind: Kind];

export const dispose = (thing: object): void => (thing as IDisposable).dispose();

/** A kind of any thing, so that kinds can stand in one list. */
export const defineKind = <Thing extends object>(description: Kind<Thing>): Kind => description;

/** A kind that enters one of the host's lists through a method such as `addMesh`. */
export function addedToHost<Thing extends object>(listName: HostListName, more: Partial<Kind<Thing>> = {}): Kind {
  return defineKind<Thing>({
    listName,
    list: (host) => (Reflect.get(host, listName) as Thing[] | undefined) ?? [],
    watch: (host, note) =>
      afterCall(host, `add${NOUNS[listName]}`, (thing: Thing) => isFillingContainer(host) || note(thing)),
    end: dispose,
    ...more,
  });
}

/** A kind that Babylon pushes to one of the host's lists directly. */
export function pushedToHost<Thing extends object>(listName: HostListName, more: Partial<Kind<Thing>> = {}): Kind {
  return addedToHost<Thing>(listName, { watch: (host, note) => watchPushes(host, listName, note), ...more });
}

/** Babylon replaces some lists when their feature is first used. */
export const watchPushes = <Thing>(host: Scene, field: string, note: (thing: Thing) => void): Undo =>
  followField(host, field, (list: Thing[]) => afterCall(list, "push", (thing: Thing) => thing && note(thing)));

/** Those of these entries whose things have not been disposed. */
export function stillAlive(host: Scene, entries: readonly Entry[]): Entry[] {
  const tests = new Map<Kind, (thing: object) => boolean>();
  return entries.filter(([thing, kind]) => {
    if (kind.isAlive) return kind.isAlive(thing);
    if (!tests.has(kind)) tests.set(kind, membershipOf(kind.list(host), entries.length));
    return tests.get(kind)!(thing);
  });
}
