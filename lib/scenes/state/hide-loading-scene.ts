import type { Node } from "@babylonjs/core/node.js";
import { removeAll } from "../../content/babylon/host-lists.js";
import { exempt } from "../../content/kinds/exempt.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import { finalOwnerOf } from "../../content/ownership/application.js";
import type { ActiveCamera } from "./active-camera.js";

/**
 * Takes a 3D loading scene's cameras and lights out of the host, except during frames. A setup then finds the host as
 * it would with no screen: `createDefaultLight` makes a light, and `activeCamera` is the setup's own.
 * @returns The function that ends it.
 */
export function hideBetweenFrames(loading: SceneContent, settingUp: SceneContent, cameras: ActiveCamera): () => void {
  const { host } = loading;
  let reveal: (() => void) | undefined;
  const hide = () => {
    if (reveal) return;
    const endView = cameras.viewAs(settingUp);
    const hidden = [host.cameras, host.lights].map((list: Node[]) => {
      const nodes = list.filter((node) => finalOwnerOf(node) === loading);
      removeAll(list, new Set(nodes));
      return { list, nodes };
    });
    reveal = () => {
      reveal = undefined;
      for (const { list, nodes } of hidden) list.unshift(...nodes.filter((node) => !node.isDisposed()));
      endView();
    };
  };
  const observers = [
    exempt(host.onBeforeAnimationsObservable.add(() => reveal?.(), undefined, true)),
    exempt(host.onAfterRenderObservable.add(hide)),
  ];
  const end = () => {
    for (const observer of observers) observer.remove(true);
    for (const content of [loading, settingUp]) content.disown(end);
    reveal?.();
  };
  hide();
  for (const content of [loading, settingUp]) content.own(end);
  return end;
}
