import type { SpriteManager } from "@babylonjs/core/Sprites/spriteManager.js";
import type { BuildContext, BuildStep, SceneFileContext, ScenePart } from "../../index.js";
import { prepareTextures, type EditorSettings } from "./editor-file.js";
import { EditorScript, type ScriptScope } from "./editor-script.js";
import {
  assetPathsOf,
  childOf,
  enabledScriptsOf,
  objectsIn,
  scriptOwnersIn,
  spritesOf,
  texturesOf,
  type Data,
  type ScriptEntry,
} from "./files.js";
import type { ScriptAssets } from "./script-assets.js";
import { guisOf, sceneAssetsOf } from "./tools-internals.js";

/** Reads the files that a scene's scripts need. Its step adds the scripts, in the order of the Editor's loader. */
export async function prepareScriptsAsync(
  file: SceneFileContext,
  settings: EditorSettings,
  assets: ScriptAssets,
  { isAsset }: { isAsset: boolean },
): Promise<BuildStep> {
  const { document } = file;
  // The Editor's loader does not run the scene's own scripts of a scene that is an asset.
  const owners = scriptOwnersIn(document).filter((owner) => !(isAsset && owner === document));
  const scriptsByOwner = new Map(owners.map((owner) => [owner, knownScriptsOf(owner, file, settings)]));
  // An asset's nodes keep theirs, for the package to copy. No manager reads those.
  if (!isAsset) for (const owner of owners.slice(1)) hideFromManager(owner);

  const entries = [...scriptsByOwner.values()].flat();
  const textures = prepareTextures(file, entries.flatMap(texturesOf), settings);
  const classes = entries.map(({ key }) => settings.scripts[key]!.default);
  const values = entries.flatMap(assetPathsOf);
  for (const path of values) assets.loaded.pathsOfValues.add(path);
  const guis = classes.flatMap(guisOf).map(({ pathInAssets }) => `assets/${pathInAssets}`);
  await Promise.all([...values, ...guis, ...classes.flatMap(sceneAssetsOf)].map((path) => assets.requestAsync(path)));

  return async (build) => {
    await textures(build);
    const scope = { container: build.container, modules: settings.scripts, assets: assets.loaded, copyOf: sameObject };
    for (const [object, source] of inLoadersOrder(build)) {
      for (const entry of scriptsByOwner.get(source) ?? []) build.addPart(scriptPart(object, entry, scope));
    }
    if (!isAsset) await assets.buildAsync(build);
  };
}

const sameObject = <T>(object: T) => object;

function knownScriptsOf(owner: Data, { document, warn }: SceneFileContext, { scripts }: EditorSettings): ScriptEntry[] {
  return enabledScriptsOf(owner).filter(({ key }) => {
    if (Object.hasOwn(scripts, key)) return true;
    const who = owner === document ? "the scene" : JSON.stringify(owner.name);
    warn(`${who} names the script "${key}", which editor({ scripts }) was not given.`, "MISSING_IMPORT");
    return false;
  });
}

/** The manager's updater would look for these among its own scripts. It keeps the entries that have no `key`. */
function hideFromManager(owner: Data): void {
  const metadata = childOf(owner, "metadata");
  if (!Array.isArray(metadata.scripts)) return;
  const editors = new Set<unknown>(objectsIn(metadata.scripts).filter((entry) => "key" in entry));
  const others = metadata.scripts.filter((entry) => !editors.has(entry));
  metadata.scripts = others.length > 0 ? others : undefined;
}

function inLoadersOrder({ host, document, container, nodes }: BuildContext): (readonly [object, Data])[] {
  const sources = new Map<object, Data>(nodes.map(({ node, source }) => [node, source]));
  const { transformNodes, meshes, lights, cameras } = container;
  const listed = [transformNodes, meshes, lights, cameras].flat().filter((node) => sources.has(node));
  const sprites = listed.flatMap((node) => {
    const made = (node as { spriteManager?: SpriteManager }).spriteManager?.sprites ?? [];
    return made.map((sprite, at) => [sprite, spritesOf(sources.get(node)!)[at]!] as const);
  });
  return [[host, document], ...listed.map((node) => [node, sources.get(node)!] as const), ...sprites];
}

function scriptPart(object: object, entry: ScriptEntry, scope: ScriptScope): ScenePart {
  const script = new EditorScript(object, entry, scope);
  return {
    subject: object,
    script,
    start: (own) => script.takeAssets(own),
    resources: () => script.resources,
    notCopiedAs: object === scope.container.scene ? "the scene's own scripts" : undefined,
    // The scene's own scripts and those of sprites have no copy to run on.
    copyFor: (copy, copies) =>
      copy === object ? undefined : scriptPart(copy, entry, { ...scope, copyOf: (each) => copies.of(each) }),
  };
}
