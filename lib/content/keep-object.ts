import type { Observable } from "@babylonjs/core/Misc/observable.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AutomaticOwnership } from "./automatic/automatic-ownership.js";
import { isExempt } from "./automatic/exempt.js";
import { containerOf } from "./babylon-internals.js";
import { resourcesOfObject, subjectOf } from "./belongings.js";
import { contentsOf } from "./host-contents.js";
import { LIST_NAMES } from "./host-lists.js";
import { createApplicationContent, keepNode } from "./move-node.js";
import { endingOf, isCollection, nodesEndedBy, type Ownable } from "./ownable.js";
import { hasExplicitOwner, ownersOf } from "./ownership.js";
import { shareResource } from "./transfer-nodes.js";

/** Gives the application anything that a scene can own. What the thing is made of lasts as long as it does. */
export function keepThing(host: Scene, thing: Ownable): void {
  const subject = subjectOf(thing);
  // A prefab instance goes where its first node goes.
  if ("rootNodes" in thing && subject instanceof Node) return keepNode(subject);
  if (thing instanceof Node) return keepNode(thing);
  AutomaticOwnership.of(host).sweep();
  keepObject(host, thing);
  if (!isCollection(thing)) return;
  const listed = LIST_NAMES.flatMap((name) => (Reflect.get(thing, name) ?? []) as Ownable[]);
  const nodes = nodesEndedBy(thing).flatMap((node) => [node, ...node.getDescendants()]);
  // The collection stays whole, and disposing it still ends all of these.
  for (const member of [...listed, ...nodes]) AutomaticOwnership.of(host).keep(member);
}

function keepObject(host: Scene, thing: Ownable): void {
  const contents = [...contentsOf(host)];
  const candidates = contents.flatMap((content) => content.unlistedObjects);
  const handle = candidates.find((each) => subjectOf(each) === thing && "release" in each) as Ownable | undefined;
  const lister = contents.find(({ container }) => container === containerOf(thing));
  const isKeptAlready = isExempt(thing) && !handle && ownersOf(thing).length === 0;
  if (isKeptAlready) return;

  const forget = AutomaticOwnership.of(host).keep(thing);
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
    forget();
    if (handle) endingOf(handle)!();
    // Later, so that the content does not dispose the thing again from inside its disposal.
    queueMicrotask(() => content?.dispose());
  });
}
