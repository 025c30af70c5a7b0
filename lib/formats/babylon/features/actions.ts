import type { AbstractActionManager } from "@babylonjs/core/Actions/abstractActionManager.js";
import type { ActionManager } from "@babylonjs/core/Actions/actionManager.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../../../common/abort.js";
import { importWithAsync } from "../../import-with.js";
import { whenCopied } from "../../copy-hooks.js";
import type { Cue } from "../../../content/scene-content.js";
import { override } from "../../../content/host-isolation.js";
import type { Built } from "../build-nodes.js";
import { objectsIn, type Parsed } from "../document.js";
import type { SceneBuild } from "../scene-build.js";

/** Some exporters write an empty list for "no actions", which Babylon throws on. */
const hasActions = (parsed: Parsed) => objectsIn((parsed.actions as Parsed | undefined)?.children).length > 0;

/** A host has one action manager of its own, so a file's follows the active scene. */
function sceneActionsCue(host: Scene, manager: AbstractActionManager): Cue {
  let restore: (() => void) | undefined;
  return { start: () => (restore = override(host, { actionManager: manager })), stop: () => restore?.() };
}

const byName =
  <T extends { name: string }>(list: readonly T[] | null) =>
  (name: string) =>
    list?.find((each) => each.name === name) ?? null;

/** A prefab instance gets actions of its own, on its own nodes. Apart from the build, which the hook must not keep. */
function copyActionsOf(
  mesh: AbstractMesh,
  actions: unknown,
  container: AssetContainer,
  Manager: typeof ActionManager,
): void {
  whenCopied(mesh, (copy, nodes: readonly Node[]) => {
    const restore = override(container.scene, {
      // A light or camera without a parent is not copied, and an action without a target throws when it is made.
      getNodeByName: (name: string) => byName(nodes)(name) ?? byName(container.getNodes())(name),
      getMaterialByName: byName(container.materials),
      getSoundByName: byName(container.sounds),
    });
    try {
      Manager.Parse(actions, copy, container.scene);
    } finally {
      restore();
    }
  });
}

/** Builds the actions of meshes and of the scene. They name nodes, materials and sounds, so they come last. */
export async function buildActionsAsync(built: readonly Built<object>[], build: SceneBuild): Promise<void> {
  const { document, host, container, content, load } = build;
  const owners = built
    .filter(({ parsed }) => hasActions(parsed))
    .map(({ name, parsed, object }) => ({ name, parsed, object }));
  if (owners.length === 0 && !hasActions(document)) return;
  const { ActionManager: Manager } = await abortable(
    importWithAsync(
      () => import("@babylonjs/core/Actions/actionManager.js"),
      () => import("@babylonjs/core/Actions/directAudioActions.js"),
      () => import("@babylonjs/core/Actions/interpolateValueAction.js"),
      () => import("@babylonjs/core/Culling/ray.js"),
    ),
    load.signal,
  );
  const parse = (actions: unknown, mesh: AbstractMesh | null) => {
    const restore = override(host, { getSoundByName: byName(container.sounds), actionManager: host.actionManager });
    try {
      Manager.Parse(actions, mesh, host);
      if (mesh) copyActionsOf(mesh, actions, container, Manager);
      else content.activeCues.push(sceneActionsCue(host, host.actionManager));
    } finally {
      restore();
    }
  };
  await build.eachOptionalAsync(
    "list of actions of",
    owners as (Built<AbstractMesh> & Parsed)[],
    ({ parsed, object }) => parse(parsed.actions, object),
  );
  if (hasActions(document))
    await build.eachOptionalAsync("list of actions of", [{ name: "the scene" }], () => parse(document.actions, null));
}
