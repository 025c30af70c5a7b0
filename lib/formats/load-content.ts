import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../common/abort.js";
import type { AddressablesError } from "../common/errors.js";
import type { Limits } from "../common/limits.js";
import type { ContentSource } from "./content-source.js";
import { importAsync } from "../common/import-async.js";
import type { SceneContent } from "../content/scene-content.js";

export interface ContentOptions {
  readonly signal: AbortSignal;
  readonly limits: Limits;
  /** Makes every warning fail the load. */
  readonly strict: boolean;
  readonly budgetMs: () => number;
  /** How the host will be when this enters, so that shaders compile while files arrive. Prefabs have none. */
  readonly nextState?: { readonly activates: boolean; readonly leaving: readonly SceneContent[] };
  onWarning(this: void, warning: AddressablesError): void;
  /** Building, decoding and compiling, from 0 to 1. */
  onBuildProgress(this: void, fraction: number): void;
}

/** Builds a file into content that is complete, quiet and outside the host. On failure nothing of it remains. */
export async function loadContentAsync(
  source: ContentSource,
  host: Scene,
  options: ContentOptions,
): Promise<SceneContent> {
  const [main, { ContentLoad }, loadFormat] = await abortable(
    Promise.all([source.readMainAsync(), importAsync(() => import("./content-load.js")), loaderFor(source.format)]),
    options.signal,
  );
  return new ContentLoad(source, main, host, options).runAsync(loadFormat);
}

/** Each format's code is fetched beside its first file. */
async function loaderFor(format: string) {
  if (format === "babylon") return (await importAsync(() => import("./babylon/load-babylon.js"))).loadBabylonAsync;
  if (format === "glb" || format === "gltf")
    return (await importAsync(() => import("./gltf/load-gltf.js"))).loadGltfAsync;
  return (await importAsync(() => import("./load-custom.js"))).loadCustomAsync;
}
