import { type Observable, Observer } from "@babylonjs/core/Misc/observable.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../../common/errors.js";
import { containerOf } from "../babylon/containers.js";
import { LIST_NAMES } from "../babylon/host-lists.js";
import { HostState } from "../host/host-state.js";
import { exempt, isExempt } from "../kinds/exempt.js";
import { hasExplicitOwner } from "../ownership/claims.js";
import { endingOf, isCollection, nodesEndedBy, type Ownable } from "../ownership/ownable.js";
import { ownerOf, ownersOf } from "../ownership/owner.js";
import { subjectOf } from "../ownership/subjects.js";
import { resourcesOfObject } from "./belongings.js";
import { contentOf, contentsOf } from "./listed-content.js";
import { assertMovable, createApplicationContent, keepNode } from "./move-node.js";
import { membersOf } from "./ownable-groups.js";
import { shareResource } from "./transfer-nodes.js";

/** Gives the application anything that a scene can own. What a thing is made of lasts as long as it does. */
export function keepAll(host: Scene, given: unknown): void {
  const things = given === null ? [given] : membersOf(given);
  if (!things.every(endingOf)) {
    const message =
      "dontDestroyOnLoad takes what a scene can own: a node, another Babylon object, an observer or a list.";
    throw new AddressablesError("INVALID_ARGUMENT", message);
  }
  const nodes = new Set(things.filter((thing) => thing instanceof Node));
  for (const node of nodes) assertMovable(host, node);
  const goesWithParent = (thing: unknown) => thing instanceof Node && nodes.has(thing.parent!);
  for (const thing of things.filter((each) => !goesWithParent(each))) keepThing(host, thing as Ownable);
}

function keepThing(host: Scene, thing: Ownable): void {
  const subject = subjectOf(thing);
  // A prefab instance goes where its first node goes.
  if ("rootNodes" in thing && subject instanceof Node) return keepNode(subject);
  if (thing instanceof Node) return keepNode(thing);
  // A helper, such as a physics aggregate or a character controller, is nothing without its node.
  const held = thing instanceof Observer ? [] : Object.values(thing).filter((value) => value instanceof Node);
  for (const node of held) if (ownerOf(node) && !node.isDisposed()) keepNode(node);
  keepObject(host, thing);
  if (!isCollection(thing)) return;
  const listed = LIST_NAMES.flatMap((name) => (Reflect.get(thing, name) ?? []) as Ownable[]);
  const nodes = nodesEndedBy(thing).flatMap((node) => [node, ...node.getDescendants()]);
  // The collection stays whole, and disposing it still ends all of these.
  for (const member of [...listed, ...nodes]) markKept(host, member);
}

function keepObject(host: Scene, thing: Ownable): void {
  const contents = [...contentsOf(host)];
  const candidates = contents.flatMap((content) => content.unlistedObjects);
  const handle = candidates.find((each) => subjectOf(each) === thing && "release" in each) as Ownable | undefined;
  const lister = contentOf(containerOf(thing));
  const isKeptAlready = isExempt(thing) && !handle && ownersOf(thing).length === 0;
  if (isKeptAlready) return;

  markKept(host, thing);
  for (const each of handle ? [thing, handle] : [thing]) {
    for (const owner of [...contents, ...ownersOf(each)]) owner.disown(each);
  }
  // What a defined scene made stays by itself, for as long as something refers to it.
  const resources = resourcesOfObject(thing, candidates).filter(hasExplicitOwner);
  const content = lister || resources.length > 0 ? createApplicationContent(host) : undefined;
  if (content) {
    // It is shared and not moved, because the file's other objects may use it too.
    for (const resource of lister ? [thing, ...resources] : resources) shareResource(resource, content);
    if (lister?.isEntered) lister.handOverParts(new Set([thing]), content);
  }
  (thing as { onDisposeObservable?: Observable<unknown> }).onDisposeObservable?.addOnce(() => {
    if (handle) endingOf(handle)!();
    // Later, so that the content does not dispose the thing again from inside its disposal.
    queueMicrotask(() => content?.dispose());
  });
}

/** Spares a thing, and what it is made of. */
function markKept(host: Scene, thing: object): void {
  const { kept } = HostState.of(host);
  kept.add(exempt(thing));
  (thing as { onDisposeObservable?: Observable<unknown> }).onDisposeObservable?.addOnce(() => kept.delete(thing));
}
