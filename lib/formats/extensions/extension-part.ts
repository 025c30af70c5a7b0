import type { Observer } from "@babylonjs/core/Misc/observable.js";
import { Node } from "@babylonjs/core/node.js";
import { stopPart } from "../../content/ownership/running-parts.js";
import type { ScenePart } from "../../content/ownership/scene-part.js";

/** Adds what extensions are promised: a part stops when its node is disposed, and is stopped once for each start. */
export function extensionPart(given: ScenePart): ScenePart {
  const { subject, runsWhile, script, notCopiedAs } = given;
  let isRunning = false;
  let disposal: Observer<Node> | undefined;
  const part: ScenePart = {
    ...{ subject, runsWhile, script, notCopiedAs },
    start(own) {
      if (subject instanceof Node) {
        if (subject.isDisposed()) return;
        disposal = subject.onDisposeObservable.addOnce(() => stopPart(part));
      }
      isRunning = true;
      given.start?.(own);
    },
    stop() {
      if (!isRunning) return;
      isRunning = false;
      disposal?.remove(true);
      given.stop?.();
    },
    resources: () => given.resources?.() ?? [],
    copyFor(copy, copies) {
      const copied = given.copyFor?.(copy, copies);
      return copied && extensionPart(copied);
    },
  };
  return part;
}
