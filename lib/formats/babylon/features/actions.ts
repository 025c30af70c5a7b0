import type { AbstractActionManager } from "@babylonjs/core/Actions/abstractActionManager.js";
import type { ActionManager } from "@babylonjs/core/Actions/actionManager.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../../../common/abort.js";
import { importWithAsync } from "../../../common/import-async.js";
import { override, withOverride } from "../../../common/override.js";
import { noteChangeByAction } from "../../../content/copying/changed-properties.js";
import type { PrefabCopies, ScenePart } from "../../../content/ownership/scene-part.js";
import { LIST_MODULES } from "../../modules/module-table.js";
import type { Built } from "../build-nodes.js";
import { hasActions, nodesIn, objectsIn, type Parsed } from "../document.js";
import type { Feature } from "./feature.js";

/** Some exporters write an empty list for "no actions", which Babylon throws on. */
const byName =
  <T extends { name: string }>(list: readonly T[] | null) =>
  (name: string) =>
    list?.find((each) => each.name === name) ?? null;

/** Builds the actions of meshes and of the scene. They name nodes, materials and sounds, so they come last. */
export const actions: Feature = (build) => {
  const { document, host, container, content, load } = build;
  if (![document, ...nodesIn(document)].some(hasActions)) return undefined;
  const importing = importWithAsync(...LIST_MODULES.actions);
  void load.alongside(importing);

  return {
    async afterShaders(built) {
      const { ActionManager: Manager } = await abortable(importing, load.signal);
      const parse = (listed: unknown, mesh: AbstractMesh | null) =>
        withOverride(host, { getSoundByName: byName(container.sounds), actionManager: host.actionManager }, () => {
          Manager.Parse(listed, mesh, host);
          if (mesh) noteChanges(listed as Parsed, container);
          content.addPart(
            mesh ? meshActionsPart(mesh, listed, container, Manager) : sceneActionsPart(host, host.actionManager),
          );
        });
      const meshes = built.filter(({ parsed }) => hasActions(parsed)) as (Built<AbstractMesh> & Parsed)[];
      await build.eachOptionalAsync("list of actions of", meshes, ({ parsed, object }) =>
        parse(parsed.actions, object),
      );
      const scenes = hasActions(document) ? [{ name: "the scene" }] : [];
      await build.eachOptionalAsync("list of actions of", scenes, () => parse(document.actions, null));
    },
  };
};

/** So that a prefab instance gets its own copy of a material that its actions change, and keeps its placement. */
function noteChanges(action: Parsed, container: AssetContainer): void {
  const [target, path] = ["target", "propertyPath"].map((name) =>
    objectsIn(action.properties).find((property) => property.name === name),
  );
  if (target && path) {
    const list = target.targetType === "MaterialProperties" ? container.materials : container.getNodes();
    noteChangeByAction(container, byName<{ name: string }>(list)(String(target.value)), String(path.value));
  }
  for (const next of [...objectsIn(action.children), ...objectsIn(action.combine)]) noteChanges(next, container);
}

/** A host has one action manager of its own, so a file's follows the active scene. */
function sceneActionsPart(host: Scene, manager: AbstractActionManager): ScenePart {
  let restore: (() => void) | undefined;
  return {
    runsWhile: "active",
    start() {
      restore = override(host, { actionManager: manager });
    },
    stop: () => restore?.(),
  };
}

/** Makes each action that names one of these nodes do nothing, so that those after it keep their turns. */
function withoutActionsOn(omitted: readonly Node[], action: Parsed): Parsed {
  const namesOne = ({ name, value, targetType }: Parsed) =>
    /^(?:target|parent)$/.test(String(name)) &&
    !/^(?:Scene|Material)Properties$/.test(String(targetType)) &&
    !!byName(omitted)(String(value));
  const [children, combine] = [action.children, action.combine].map((list) =>
    objectsIn(list).map((next) => withoutActionsOn(omitted, next)),
  );
  const isIdle = String(action.name).endsWith("Action") && objectsIn(action.properties).some(namesOne);
  return { ...action, children, combine, ...(isIdle && { name: "DoNothingAction", properties: [] }) };
}

/** A mesh's actions need no start. The part is there to give each prefab instance actions on its own nodes. */
function meshActionsPart(
  mesh: AbstractMesh,
  listed: unknown,
  container: AssetContainer,
  Manager: typeof ActionManager,
): ScenePart {
  const parseFor = (copy: AbstractMesh, copies: PrefabCopies) => {
    const omitted = ([...copies.omitted] as Node[]).filter(({ name }) => !byName(copies.nodes)(name));
    const actions = omitted.length > 0 ? withoutActionsOn(omitted, listed as Parsed) : listed;
    const lookUps = {
      // A condition reads an omitted node as it was authored.
      getNodeByName: byName([...copies.nodes, ...omitted]),
      getMaterialByName: (name: string) => copies.of(byName(container.materials)(name)),
      getSoundByName: (name: string) => copies.of(byName(container.sounds)(name)),
    };
    withOverride(container.scene, lookUps, () => Manager.Parse(actions, copy, container.scene));
  };
  return {
    subject: mesh,
    copyFor: (copy, copies) => void parseFor(copy as AbstractMesh, copies),
  };
}
