import type { Scene } from "@babylonjs/core/scene.js";
import { abortable } from "../common/abort.js";
import { importAsync } from "../common/import-async.js";
import { noteLoadInto } from "../content/host/pause-physics.js";
import type { SceneContent } from "../content/lifecycle/scene-content.js";
import { ContentLoad, type ContentOptions } from "./content-load.js";
import type { ContentSource } from "./content-source.js";

/** Builds a file into content that is complete, quiet and outside the host. On failure nothing of it remains. */
export async function loadContentAsync(
  source: ContentSource,
  host: Scene,
  options: ContentOptions,
): Promise<SceneContent> {
  const noteEnd = noteLoadInto(host);
  try {
    const arriving = Promise.all([source.readMainAsync(), loaderFor(source.format)]);
    const [main, loadFormat] = await abortable(arriving, options.signal);
    return await new ContentLoad(source, main, host, options, loadContentAsync).runAsync(loadFormat);
  } finally {
    noteEnd();
  }
}

/** Each format's code is fetched beside its first file. */
async function loaderFor(format: string) {
  if (format === "babylon") return (await importAsync(() => import("./babylon/load-babylon.js"))).loadBabylonAsync;
  if (format === "glb" || format === "gltf")
    return (await importAsync(() => import("./gltf/load-gltf.js"))).loadGltfAsync;
  return (await importAsync(() => import("./load-custom.js"))).loadCustomAsync;
}
