import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { EncodeArrayBufferToBase64 } from "@babylonjs/core/Misc/stringTools.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { abortable, throwIfAborted } from "../../common/abort.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import type { JsonObject } from "../../common/json.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import { containerOf, dropLight, supplyGltfData } from "../../content/babylon-internals.js";
import { texturesHeldBy } from "../../content/host-lists.js";
import type { SceneContent } from "../../content/scene-content.js";
import type { ScenePart } from "../../content/scene-part.js";
import { adoptContainer } from "../adopt-container.js";
import { objectsIn } from "../babylon/document.js";
import type { ContentLoad } from "../content-load.js";
import type { SourceFile } from "../content-source.js";
import { formatOf } from "../format-kinds.js";
import { looksLike, standIn } from "../textures/image-files.js";
import { prepareDecodersAsync, type GiveDecoders } from "./gltf-decoders.js";
import { findGltfFileUses, readGltf, usesExtension, type GltfFile, type GltfFileUse } from "./gltf-file.js";
import { interceptEnvironment } from "./image-based-light.js";
import {
  importGltfLoaderAsync,
  importModulesForCopiesAsync,
  type GltfFileLoader,
  type MissingPackage,
} from "./import-loader.js";

/** The first byte of a PNG, JPEG, WebP, KTX2 and AVIF file. */
const IMAGE_STARTS = [0x89, 0xff, 0x52, 0xab, 0x00];

/** Babylon keys its GPU textures by root URL and image URI. With one root and ids as URIs, files share their images. */
const SHARED_ROOT = "gltf/";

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
  importing: Promise<GltfFileLoader | MissingPackage>,
): Promise<SceneContent> {
  const gltf = readGltf(load.main.bytes, load.url, load.limits);
  const supplied = findGltfFileUses(gltf.json).map((use) => load.alongside(supplyFileAsync(use, load)));
  const decoders = load.alongside(prepareDecodersAsync(gltf, load));
  load.source.seal();
  const [Loader] = await abortable(Promise.all([importing, importModulesForCopiesAsync(gltf.json)]), load.signal);
  if (typeof Loader !== "function") {
    const problem = `glTF needs @babylonjs/loaders, which did not load (${messageOf(Loader.cause)})`;
    throw load.error(`${problem}. Run: npm install @babylonjs/loaders`, Loader.cause, "MISSING_IMPORT");
  }
  // The loader cannot be stopped halfway, so it starts only once nothing more can be missing.
  const [giveDecoders] = await Promise.all([decoders, ...supplied]);
  throwIfAborted(load.signal);

  const content = await load.mustFinish(
    AutomaticOwnership.of(load.host).duringLoadAsync(() => buildAsync(Loader, giveDecoders, gltf, load)),
  );
  load.report("build", 1);
  load.report("decode", 1);
  await load.compileAsync(content);
  return content;
}

async function supplyFileAsync({ kind, owner, reference }: GltfFileUse, load: ContentLoad): Promise<void> {
  if (kind === "geometry") {
    const { bytes, url } = await load.read(reference);
    if (bytes.length < Number(owner.byteLength)) {
      const message = `${url} has ${bytes.length} of the ${Number(owner.byteLength)} bytes that ${load.url} expects. Upload it again.`;
      throw new AddressablesError("INVALID_SCENE", message, { url });
    }
    // Vertex buffers are views of this, and an application may change them.
    return supplyGltfData(owner, Promise.resolve(bytes.slice()));
  }
  if (kind === "profile") {
    owner.uri = `data:application/octet-stream;base64,${EncodeArrayBufferToBase64((await load.read(reference)).bytes)}`;
    return;
  }
  const file = imageOrBlank(await load.readOptional(reference), formatOf(reference), load);
  if (file.url === "") owner.mimeType = "image/png";
  owner.uri = `${encodeURIComponent(file.id)}.${file.url ? formatOf(reference) : "png"}`;
  supplyGltfData(owner, Promise.resolve(file.bytes));
}

function imageOrBlank(file: SourceFile | null, format: string, load: ContentLoad): SourceFile {
  const isDecodedByBabylon = format === "dds" || format === "tga";
  if (file && (isDecodedByBabylon ? looksLike(format, file) : IMAGE_STARTS.includes(file.bytes[0]!))) return file;
  if (file) {
    const message = `${file.url} is not an image, so ${load.url} loads without it. Export the texture again.`;
    load.warn(new AddressablesError("INVALID_SCENE", message, { url: file.url }));
  }
  // A missing image would fail the whole file.
  return standIn("white");
}

async function buildAsync(
  Loader: GltfFileLoader,
  giveDecoders: GiveDecoders,
  { json, binary }: GltfFile,
  load: ContentLoad,
): Promise<SceneContent> {
  const { host } = load;
  // The loader would put these sounds in the host at once, and keep no list by which to free them.
  const loader = new Loader({ animationStartMode: 0, extensionOptions: { MSFT_audio_emitter: { enabled: false } } });
  giveDecoders(loader);
  if (usesExtension(json, "MSFT_audio_emitter"))
    load.warn("its sounds (MSFT_audio_emitter) are left out. Play them from a handler.");
  const made: { dispose(): void }[] = [];
  const meshes: AbstractMesh[] = [];
  loader.onMeshLoadedObservable.add((mesh) => meshes.push(mesh));
  loader.onMeshLoadedObservable.addOnce(keepLightsOffHost);
  loader.onMaterialLoadedObservable.add((material) => made.push(material));
  loader.onTextureLoadedObservable.add((texture) => made.push(texture));
  const environment = interceptEnvironment(json, host);
  const bin = binary && {
    byteLength: binary.length,
    readAsync: (offset: number, length: number) => Promise.resolve(binary.slice(offset, offset + length)),
  };
  try {
    const container = await loader.loadAssetContainerAsync(
      host,
      { json, bin },
      SHARED_ROOT,
      undefined,
      encodeURIComponent(load.main.id),
    );
    container.environmentTexture = environment.texture;
    return load.own(adopt(container, json));
  } catch (error) {
    // The loader keeps its container to itself when it fails. The first mesh is the root of all that it made.
    const container = meshes[0] && containerOf(meshes[0]);
    loader.dispose();
    for (const each of [...meshes, ...made, container]) each?.dispose();
    throw load.error(`it cannot be built (${messageOf(error)}). Export it again.`, error);
  } finally {
    environment.stop();
    loader.dispose();
  }
}

/** The loader keeps its root disabled until it has built all. Enabling a light gives it to every mesh of the host. */
function keepLightsOffHost(root: AbstractMesh): void {
  const observer = root.onEnabledStateChangedObservable.add((isEnabled) => {
    if (!isEnabled) return;
    observer.remove();
    const lights = root.getDescendants(false, (node): node is Light => "canAffectMesh" in node);
    for (const light of lights) for (const mesh of root.getScene().meshes) dropLight(mesh, light);
  });
}

function adopt(container: AssetContainer, json: JsonObject): SceneContent {
  // The loader leaves these in the host.
  for (const texture of texturesHeldBy([...container.morphTargetManagers, ...container.lights])) {
    container.scene.removeTexture(texture);
    container.textures.push(texture);
  }
  const content = adoptContainer(container);
  const scene = objectsIn(json.scenes)[Number(json.scene ?? 0)];
  if (scene?.extras !== undefined) content.settings = Object.freeze({ metadata: scene.extras });
  const [first] = container.animationGroups;
  if (first) content.addPart(firstAnimationPart(first));
  return content;
}

function firstAnimationPart(group: AnimationGroup): ScenePart {
  return {
    subject: group,
    start: () => void group.start(true),
    copyFor: (copy) => firstAnimationPart(copy as AnimationGroup),
  };
}
