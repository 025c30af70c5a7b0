/**
 * Projects that Babylon Editor 5 has exported.
 * @module editor
 */
import { AddressablesError, type ContentExtension } from "../../index.js";
import type { EditorOptions } from "./options.js";
import { prepareSceneAsync } from "./prepare-scene.js";
import { copiesInOrder } from "./quality.js";
import { nameOfCopy } from "./files.js";

export type { EditorOptions, EditorQuality } from "./options.js";

const QUALITIES: readonly unknown[] = ["very-low", "low", "medium", "high"];

/**
 * Plays an Editor project as its own `loadScene` does: scripts, effects, sprites, particles and smaller textures. Its
 * scenes can also be held, switched and unloaded. Add `havok()` for bodies and gravity. This needs the packages
 * `babylonjs-editor-tools` and `@babylonjs/gui`, and a bundler. Throws `INVALID_ARGUMENT` for a bad option.
 *
 * @example
 * ```ts
 * new AdvancedSceneManager(scene, { catalog, extensions: [havok(), editor({ scripts: scriptsMap })] });
 * ```
 */
export function editor(options: EditorOptions = {}): ContentExtension {
  const { scripts = {}, quality = "high", texturesQuality = quality, shadowsQuality = quality } = options ?? {};
  if (![quality, texturesQuality, shadowsQuality].every((each) => QUALITIES.includes(each))) {
    throw new AddressablesError("INVALID_ARGUMENT", `A quality must be one of ${QUALITIES.join(", ")}.`);
  }
  const isMapItself = Object.keys(options ?? {}).some((key) => /\.[jt]sx?$/.test(key));
  if (isMapItself || scripts !== Object(scripts)) {
    throw new AddressablesError("INVALID_ARGUMENT", "Give the project's scripts as editor({ scripts: scriptsMap }).");
  }
  const settings = { scripts, quality, texturesQuality, shadowsQuality };
  return {
    name: "editor",
    preferredCopies: (host) => copiesInOrder(texturesQuality, host).map(([size, ending]) => nameOfCopy(size, ending)),
    prepare: (file) => (file.format === "babylon" ? prepareSceneAsync(file, settings) : undefined),
  };
}
