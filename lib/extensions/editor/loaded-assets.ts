import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AdvancedDynamicTexture } from "@babylonjs/gui/2D/advancedDynamicTexture.js";
import { scriptAssetsCache, scriptAssetsParsers } from "babylonjs-editor-tools";
import type { ScenePart } from "../../index.js";
import type { Data } from "./files.js";

/** Those that a scene or a script is using. */
const inUse = new Set<LoadedAssets>();

/** What `ScriptAssets` has loaded. It holds nothing of the load itself. */
export class LoadedAssets {
  /** What a script gets, by the asset's path. */
  readonly values = new Map<string, unknown>();
  /** The data of each GUI file. */
  readonly guis = new Map<string, Data>();
  /** The assets that are scripts' values. A GUI among these is shared, while `@guiFromAsset` makes one for each script. */
  readonly pathsOfValues = new Set<string>();
  readonly containers: AssetContainer[] = [];
  /** What ends with the scene, by the asset's path: a scene's container, or what a parser gave. */
  readonly resources = new Map<string, object>();
  /** Each user's list of paths. */
  readonly #uses = new Set<readonly string[]>();

  /** The package looks assets up in one table for the page, where two loaded scenes can have the same path. */
  offerToScripts(): void {
    for (const [path, value] of this.values) scriptAssetsCache.set(path, value);
  }

  /** Keeps the assets on offer, and the GUIs among these paths on show, until the result is called. */
  use(paths: readonly string[], host: Scene): () => void {
    // Without the package's parser for them, scripts get a GUI file as data.
    for (const path of scriptAssetsParsers.has("gui") ? this.#unusedGuisAmong(paths) : []) {
      this.values.set(path, createGui(this.guis.get(path)!, host));
    }
    const use = [...paths];
    this.#uses.add(use);
    inUse.add(this);
    this.offerToScripts();
    return () => this.#endUse(use);
  }

  /** Instances of a prefab share the scenes among its assets, which are on show while there is one of them. */
  partFor(host: Scene): ScenePart {
    const endings: (() => void)[] = [];
    const part: ScenePart = {
      start: () => {
        if (endings.push(this.use([...this.pathsOfValues], host)) > 1) return;
        for (const container of this.containers) container.addAllToScene();
      },
      stop: () => {
        if (endings.length === 1) for (const container of this.containers) container.removeAllFromScene();
        endings.pop()?.();
      },
      copyFor: () => part,
    };
    return part;
  }

  #endUse(use: readonly string[]): void {
    this.#uses.delete(use);
    for (const path of this.#unusedGuisAmong(use)) {
      const gui = this.values.get(path);
      if (gui instanceof AdvancedDynamicTexture) gui.dispose();
    }
    if (this.#uses.size > 0) return;
    inUse.delete(this);
    for (const [path, value] of this.values) if (scriptAssetsCache.get(path) === value) scriptAssetsCache.delete(path);
    for (const other of inUse) other.offerToScripts();
  }

  #unusedGuisAmong(paths: readonly string[]): string[] {
    const isUsed = (path: string) => [...this.#uses].some((use) => use.includes(path));
    return [...new Set(paths)].filter((path) => this.guis.has(path) && !isUsed(path));
  }
}

export function createGui({ name, content }: Data, host: Scene): AdvancedDynamicTexture {
  const gui = AdvancedDynamicTexture.CreateFullscreenUI(String(name), true, host);
  try {
    // Babylon keeps references into the data, which other copies use too.
    gui.parseSerializedObject(structuredClone(content), false);
  } catch (error) {
    gui.dispose();
    throw error;
  }
  return gui;
}
