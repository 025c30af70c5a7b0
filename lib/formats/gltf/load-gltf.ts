import { throwIfAborted } from "../../common/abort.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import { nodeMadeOf } from "../../content/babylon/gltf.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import { objectsIn } from "../babylon/document.js";
import type { ContentLoad } from "../content-load.js";
import { prepareExtensionsAsync } from "../extensions/run-extensions.js";
import { buildGltfAsync } from "./build-gltf.js";
import { GLTF_FEATURES } from "./features/index.js";
import { findGltfFileUses } from "./file-references.js";
import { prepareDecodersAsync } from "./gltf-decoders.js";
import { readGltf } from "./gltf-file.js";
import { importGltfLoaderAsync } from "./import-loader.js";
import { canBePending, PendingImages } from "./pending-images.js";
import { supplyFilesAsync } from "./supply-files.js";

/** Loads a .glb or .gltf with Babylon's glTF loader, on files that we have downloaded. */
export async function loadGltfAsync(load: ContentLoad): Promise<SceneContent> {
  const gltf = readGltf(load.main.bytes, load.url, load.limits);
  const extensions = load.alongside(prepareExtensionsAsync(load, "gltf", gltf.json));
  const uses = findGltfFileUses(gltf.json).filter(({ isFallback }) => !isFallback);
  const images = new PendingImages(gltf.json, uses.filter(canBePending), load);
  const files = load.alongside(
    supplyFilesAsync(
      uses.filter((use) => !canBePending(use)),
      load,
    ),
  );
  const decoders = load.alongside(prepareDecodersAsync(gltf, load));
  void extensions.then(
    () => load.source.seal(),
    () => {},
  );
  const module = await importGltfLoaderAsync(gltf.json, load);
  // The loader cannot be stopped halfway, so it starts only once nothing that it reads can be missing.
  const [giveDecoders, extendAsync] = await Promise.all([decoders, extensions, files]);
  const loader = new module.GLTFFileLoader({ animationStartMode: 0 });
  await images.supplyAsync(loader);
  throwIfAborted(load.signal);

  giveDecoders(loader);
  const build = { ...gltf, loader, load, module };
  const content = await load.mustFinish(
    AutomaticOwnership.of(load.host).duringLoadAsync(() => buildGltfAsync(build, GLTF_FEATURES)),
  );
  const textures = load.alongside(images.fillAsync(content));
  const nodes = () =>
    objectsIn(gltf.json.nodes).flatMap((source) => {
      const node = nodeMadeOf(source);
      return node ? { node, source } : [];
    });
  // A step may clone a texture, which must not be a white pixel then.
  await extendAsync(content, nodes, textures);
  load.report("build", 1);
  await load.compileAsync(content, textures);
  load.report("decode", 1);
  return content;
}
