import type { Node } from "@babylonjs/core/node.js";
import { instanceMovers } from "../../addressables/instance-movers.js";
import { AddressablesError } from "../../common/errors.js";
import { familyOf, moveNode } from "../../content/move-node.js";
import { SceneContent } from "../../content/scene-content.js";
import { asKey, LoadSceneInfoName } from "../references/load-scene-info.js";
import type { LoadedScene } from "./loaded-scene.js";
import type { SceneManagerOptions } from "../scene-manager.js";
import { Slot } from "./scene-record.js";
import type { Roster } from "./scene-registry.js";

/** Makes a loaded scene of content that is already there. Observers hear Loaded and Opened. */
export function openWithoutFile(
  roster: Roster,
  name: string,
  content: SceneContent,
  traits: Partial<Pick<Slot, "isPersistent" | "isAdopted">>,
): LoadedScene {
  const loadSceneInfo = new LoadSceneInfoName(asKey(name));
  const slot = new Slot(roster, { name, loadSceneInfo, loadAsync: () => Promise.resolve(content.container) });
  roster.enter([Object.assign(slot, traits, { content })], undefined);
  roster.open([slot]);
  return slot.scene;
}

/** Makes scenes of what the application loaded before there was a manager. */
export function adoptScenes(roster: Roster, { addLoadedScenes, initializationScenes = [] }: SceneManagerOptions): void {
  const contents = addLoadedScenes
    ? [SceneContent.fromHost(roster.host)]
    : initializationScenes.map((container) => SceneContent.adopt(container));
  const [first] = contents.map((content, index) =>
    openWithoutFile(roster, addLoadedScenes ? "Host" : `Scene ${index}`, content, { isAdopted: true }),
  );
  if (first) roster.activate(first.slot);
}

/** Gives a node to a scene, or without one to the application. */
export function moveNodeToSlot(roster: Roster, node: Node, to: Slot | undefined): void {
  if (!node?.getDescendants || node.isDisposed() || node.getScene() !== roster.host) {
    throw new AddressablesError(
      "INVALID_ARGUMENT",
      "Only a node of the manager's host can move, and not once disposed.",
    );
  }
  moveNode(node, to?.content ?? null);
  // A scene that was told to own one of these would still dispose it.
  for (const member of familyOf(node)) {
    for (const slot of roster.entered) {
      slot.guests.delete(member);
      if (slot.owned.delete(member)) to?.owned.add(member);
    }
    instanceMovers.get(member)?.(to?.scene);
  }
}
