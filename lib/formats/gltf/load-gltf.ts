import { abortable, throwIfAborted } from "../../common/abort.js";
import { messageOf } from "../../common/errors.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import { nodeMadeOf } from "../../content/babylon-internals.js";
import type { SceneContent } from "../../content/scene-content.js";
import { objectsIn } from "../babylon/document.js";
import type { ContentLoad } from "../content-load.js";
import { prepareExtensionsAsync } from "../extensions/run-extensions.js";
import { buildGltfAsync } from "./build-gltf.js";
import { GLTF_FEATURES } from "./features/index.js";
import { prepareDecodersAsync } from "./gltf-decoders.js";
import { readGltf } from "./gltf-file.js";
import {
  importGltfLoaderAsync,
  importModulesForFileAsync,
  type GltfModule,
  type MissingPackage,
} from "./import-loader.js";
import { supplyFilesAsync } from "./supply-files.js";

/** Requests Babylon's glTF loader now, beside the file. Gives the function that builds the file once it is there. */
export function prepareGltfLoad(): (load: ContentLoad) => Promise<SceneContent> {
  const importing = importGltfLoaderAsync();
  // The load hears of a failure when it asks for the loader.
  importing.catch(() => {});
  return (load) => loadGltfAsync(load, importing);
}

/** Loads a .glb or .gltf with Babylon's glTF loader, on files that we have downloaded. */
async function loadGltfAsync(
  load: ContentLoad,
  importing: Promise<GltfModule | MissingPackage>,
): Promise<SceneContent> {
  const gltf = readGltf(load.main.bytes, load.url, load.limits);
  const extensions = load.alongside(prepareExtensionsAsync(load, "gltf", gltf.json));
  const files = load.alongside(supplyFilesAsync(gltf.json, load));
  const decoders = load.alongside(prepareDecodersAsync(gltf, load));
  void extensions.then(
    () => load.source.seal(),
    () => {},
  );
  const [module] = await abortable(Promise.all([importing, importModulesForFileAsync(gltf.json)]), load.signal);
  if ("cause" in module) {
    const problem = `glTF needs @babylonjs/loaders, which did not load (${messageOf(module.cause)})`;
    throw load.error(`${problem}. Run: npm install @babylonjs/loaders`, module.cause, "MISSING_IMPORT");
  }
  // The loader cannot be stopped halfway, so it starts only once nothing more can be missing.
  const [giveDecoders, extendAsync] = await Promise.all([decoders, extensions, files]);
  throwIfAborted(load.signal);

  const loader = new module.GLTFFileLoader({ animationStartMode: 0 });
  giveDecoders(loader);
  const build = { ...gltf, loader, load, module };
  const content = await load.mustFinish(
    AutomaticOwnership.of(load.host).duringLoadAsync(() => buildGltfAsync(build, GLTF_FEATURES)),
  );
  await extendAsync(content, () =>
    objectsIn(gltf.json.nodes).flatMap((source) => {
      const node = nodeMadeOf(source);
      return node ? { node, source } : [];
    }),
  );
  load.report("build", 1);
  load.report("decode", 1);
  await load.compileAsync(content);
  return content;
}
