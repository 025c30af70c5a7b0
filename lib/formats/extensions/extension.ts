import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AddressablesErrorCode } from "../../common/errors.js";
import type { Ownable } from "../../content/ownership/ownable.js";
import type { ScenePart } from "../../content/ownership/scene-part.js";

/**
 * Adds to what a .babylon or glTF file becomes. Pass it in the `extensions` option.
 *
 * @example
 * ```ts
 * const spinning: ContentExtension = {
 *   name: "spinning",
 *   prepare: () => (build) => {
 *     for (const { node, source } of build.nodes) if (source.spins) build.addPart(spinPart(node));
 *   },
 * };
 * ```
 */
export interface ContentExtension {
  /** Of two extensions with one name, the later replaces the earlier. */
  readonly name: string;
  /**
   * Called for each file once it is parsed. Read other files here, so that the bar knows of them. If this or its step
   * throws, the load fails and leaves nothing.
   * @returns The step to run when the file's nodes are built, or nothing if the file does not concern the extension.
   */
  prepare(file: SceneFileContext): BuildStep | undefined | PromiseLike<BuildStep | undefined>;
  /**
   * The names of the copies that a built catalog should download in place of a file, best first, such as `"low"`.
   * @param host Absent for `downloadDependenciesAsync` and `getDownloadSizeAsync`.
   */
  preferredCopies?(host: Scene | undefined): readonly string[];
}

/** What a {@link ContentExtension} does with a built file. The load waits for a promise that it returns. */
export type BuildStep = (build: BuildContext) => unknown;

/** A file that is parsed and not yet built. Paths start from where the file's own do. */
export interface SceneFileContext {
  /** The scene that the file is loaded for. */
  readonly host: Scene;
  /** The file's URL, for messages. */
  readonly url: string;
  /** A .glb is `"gltf"` too. */
  readonly format: "babylon" | "gltf";
  /**
   * The file's JSON, which is this load's own. Long lists of numbers may be typed arrays. You may change it, but the
   * files that it names are requested when `prepare` first waits.
   */
  readonly document: Record<string, unknown>;
  /** Aborted when the load is cancelled or fails. */
  readonly signal: AbortSignal;
  /** Downloads a file. Its bytes may be shared with other loads, so do not change them. */
  readAsync(this: void, path: string): Promise<Uint8Array>;
  /** Like `readAsync`, but a file that does not exist gives a warning and `null`. */
  readOptionalAsync(this: void, path: string): Promise<Uint8Array | null>;
  /** Has the first of these files that exists read in place of a texture's own. Call it before `prepare` first waits. */
  preferFiles(this: void, path: string, candidates: readonly string[]): void;
  /** Reports something that was left out. In a strict load this fails the load. The default code is `INVALID_SCENE`. */
  warn(this: void, message: string, code?: AddressablesErrorCode): void;
}

/** A file whose nodes are built and linked. They are outside the host, and their shaders are not compiled yet. */
export interface BuildContext extends SceneFileContext {
  /** What the file has become. */
  readonly container: AssetContainer;
  /** The file's active camera, or else its first. */
  readonly camera: Camera | null;
  /** Each node, with its record in `document`. */
  readonly nodes: readonly { readonly node: Node; readonly source: Record<string, unknown> }[];
  /** Adds something that starts when the scene enters the host. */
  addPart(this: void, part: ScenePart): void;
  /** Runs code that makes Babylon objects. They go in `container`, and stay out of the host until the scene enters. */
  create<Result>(this: void, make: () => Result): Result;
  /** Ends a thing with the scene, or at once if the load fails. */
  own(this: void, thing: Ownable): void;
  /** Loads a texture that is stated as in a .babylon file, such as `{ name: "sky.png" }`, into `container`. */
  loadTextureAsync(this: void, texture: Record<string, unknown>): Promise<BaseTexture | null>;
  /**
   * Loads another .babylon or glTF file, which ends with this scene. It is outside the host until you call its
   * `addAllToScene()`. Its paths start from where this file's do.
   * @param extensions Replace, for that file, those of the same names.
   */
  loadSceneAsync(this: void, path: string, extensions?: readonly ContentExtension[]): Promise<AssetContainer>;
}
