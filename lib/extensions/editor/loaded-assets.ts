import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AdvancedDynamicTexture } from "@babylonjs/gui/2D/advancedDynamicTexture.js";
import { scriptAssetsCache, scriptAssetsParsers } from "babylonjs-editor-tools";
import type { ScenePart } from "../../index.js";
import type { Data } from "./files.js";

/** Those whose scenes are in a host. */
const inUse = new Set<LoadedAssets>();

/** What `ScriptAssets` has loaded. It holds nothing of the load itself. */
export class LoadedAssets {
  /** What a script gets, by the asset's path. */
  readonly values = new Map<string, unknown>();
  /** The data of each GUI file. */
  readonly guis = new Map<string, Data>();
  /** The GUI files that are scripts' values. The others are named by `@guiFromAsset`, which makes one for each script. */
  readonly sharedGuis = new Set<string>();
  readonly containers: AssetContainer[] = [];

  /** The package looks assets up in one table for the page, where two loaded scenes can have the same path. */
  offerToScripts(): void {
    for (const [path, value] of this.values) scriptAssetsCache.set(path, value);
  }

  /** Instances of a prefab share its assets, which are on show while there is one of them. */
  partFor(host: Scene): ScenePart {
    let users = 0;
    const part: ScenePart = {
      start: () => void (users++ === 0 && this.#show(host)),
      stop: () => void (--users === 0 && this.#hide()),
      copyFor: () => part,
    };
    return part;
  }

  #show(host: Scene): void {
    inUse.add(this);
    // Without the package's parser for them, scripts get a GUI file as data.
    for (const path of scriptAssetsParsers.has("gui") ? this.sharedGuis : []) {
      const data = this.guis.get(path);
      if (data) this.values.set(path, createGui(data, host));
    }
    this.offerToScripts();
    for (const container of this.containers) container.addAllToScene();
  }

  #hide(): void {
    inUse.delete(this);
    for (const container of this.containers) container.removeAllFromScene();
    for (const [path, value] of this.values) {
      if (scriptAssetsCache.get(path) === value) scriptAssetsCache.delete(path);
      if (this.guis.has(path) && value instanceof AdvancedDynamicTexture) value.dispose();
    }
    for (const other of inUse) other.offerToScripts();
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
