import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../common/errors.js";

/** What a {@link SceneFormatLoader} works with. */
export interface SceneFormatContext {
  /** The scene to build in. */
  readonly host: Scene;
  /** The file's URL, for messages. */
  readonly url: string;
  /** The file's content. It may be shared with other loads, so do not change it. */
  readonly bytes: Uint8Array;
  /** Aborted when the load is cancelled. A container that is returned after that is disposed. */
  readonly signal: AbortSignal;
  /** Downloads a file that this one names, relative to it. It counts towards the load's progress. */
  readAsync(this: void, reference: string): Promise<Uint8Array>;
  /** Reports something that was left out. In a strict load this fails the load. */
  warn(this: void, message: string): void;
}

/** Builds a file into a container. Return it with its content outside the host. */
export type SceneFormatLoader = (context: SceneFormatContext) => AssetContainer | PromiseLike<AssetContainer>;

const loaders = new Map<string, SceneFormatLoader>();

/**
 * Makes files with this extension, or entries with this `format`, loadable as scenes and prefabs.
 * Throws `INVALID_ARGUMENT` if the format is built in or registered already.
 * @returns A function that removes the format again.
 *
 * @example
 * ```ts
 * registerSceneFormat("maze", ({ host, bytes }) => buildMazeContainer(host, bytes));
 * ```
 */
export function registerSceneFormat(format: string, load: SceneFormatLoader): () => void {
  const name = typeof format === "string" ? format.replace(/^\./, "").toLowerCase() : "";
  if (name === "" || typeof load !== "function") {
    throw new AddressablesError("INVALID_ARGUMENT", "registerSceneFormat takes an extension and a function.");
  }
  if (isSceneFormat(name)) {
    throw new AddressablesError("INVALID_ARGUMENT", `The scene format "${name}" is registered already.`);
  }
  loaders.set(name, load);
  return () => void (loaders.get(name) === load && loaders.delete(name));
}

export const customLoaderFor = (format: string): SceneFormatLoader | undefined => loaders.get(format);

export const isBuiltInSceneFormat = (format: string): boolean => ["babylon", "glb", "gltf"].includes(format);

export const isSceneFormat = (format: string): boolean => isBuiltInSceneFormat(format) || loaders.has(format);
