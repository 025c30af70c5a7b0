import "../support/effect-shaders.js";
import { Bone } from "@babylonjs/core/Bones/bone.js";
import { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { NodeMaterial } from "@babylonjs/core/Materials/Node/nodeMaterial.js";
import { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";
import { StandardMaterial, StandardMaterialDefines } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { DracoDecoder } from "@babylonjs/core/Meshes/Compression/dracoDecoder.js";
import { MeshoptCompression } from "@babylonjs/core/Meshes/Compression/meshoptCompression.js";
import { GetEnvironmentBRDFTexture } from "@babylonjs/core/Misc/brdfTextureTools.js";
import { KhronosTextureContainer2 } from "@babylonjs/core/Misc/khronosTextureContainer2.js";
import { WorkerPool } from "@babylonjs/core/Misc/workerPool.js";
import { DefaultRenderingPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/defaultRenderingPipeline.js";
import { ImageProcessingPostProcess } from "@babylonjs/core/PostProcesses/imageProcessingPostProcess.js";
import { PassPostProcess } from "@babylonjs/core/PostProcesses/passPostProcess.js";
import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { EXT_meshopt_compression } from "@babylonjs/loaders/glTF/2.0/Extensions/EXT_meshopt_compression.js";
import { GLTFLoader } from "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { expect, test } from "@jest/globals";
import { withOverride } from "../../lib/common/override.js";
import * as containers from "../../lib/content/babylon/containers.js";
import * as effects from "../../lib/content/babylon/effects.js";
import * as gltf from "../../lib/content/babylon/gltf.js";
import * as materials from "../../lib/content/babylon/materials.js";
import * as meshes from "../../lib/content/babylon/meshes.js";
import * as observers from "../../lib/content/babylon/observers.js";
import * as textures from "../../lib/content/babylon/textures.js";
import * as ofHost from "../../lib/content/babylon/host.js";
import { disposeObserverOf, noteContainerObservers } from "../../lib/content/babylon/container-observers.js";
import { glbWith } from "../support/gltf-files.js";
import { createHost, until } from "../support/node-host.js";
import "@babylonjs/core/Materials/Textures/mirrorTexture.js";
import "@babylonjs/core/Meshes/abstractMesh.decalMap.js";
import "@babylonjs/core/Rendering/depthRendererSceneComponent.js";
import "@babylonjs/core/Rendering/edgesRenderer.js";
import "@babylonjs/loaders/glTF/index.js";

const internals = { ...containers, ...effects, ...gltf, ...materials, ...meshes, ...observers, ...textures, ...ofHost };

// Each test fails if Babylon renames or changes the member behind it. Loading glTF covers supplyGltfData, and
// loading a damaged .hdr in Chromium covers markWhenPanoramaFails. Moving a mesh with something on its bones covers
// carrierOf, keeping a mesh with a sound in Chromium covers soundAnchorOf, and unloading a noise texture in Chromium
// covers freeFramebufferWith. spec/defined and spec/browser/defined cover FIELDS, the renderers, the legacy sounds,
// pipelinesOf, sortFunctionsOf, forgetCamera, masterOf and materialsForRenderPassesOf. true-copies.spec.ts covers
// copyLoaderNotes, hideLoaderNotes, generatorOf and thinInstanceBuffersOf. The pictures of glass and of instances with
// shadows, in spec/browser/compatibility, cover the transmission helper and inheritShadowShaders.
// optimized.pw.ts there covers movePixels, followSource and uploadOptionsOf. spec/platforms covers freeWireframeBuffer
// and hasWebGlContext.

test("a disposed object leaves its container's list", () => {
  const host = createHost();
  const container = new AssetContainer(host);
  const box = CreateBox("box", {}, host);
  container.meshes.push(box);
  internals.setContainerOf(box, container);
  box.dispose();
  expect([container.meshes, internals.containerOf(box)]).toEqual([[], null]);
});

test("a node can be taken out of the root nodes and a light out of a mesh", () => {
  const host = createHost();
  const light = new HemisphericLight("light", Vector3.Up(), host);
  const box = CreateBox("box", {}, host);
  internals.removeFromRootNodes(light);
  internals.dropLight(box, light);
  expect([host.rootNodes, box.lightSources]).toEqual([[box], []]);
});

test("a mesh's shaders can be marked stale", () => {
  const box = CreateBox("box", {}, createHost());
  const defines = (box.subMeshes[0].materialDefines = new StandardMaterialDefines());
  defines.markAsProcessed();
  internals.markShadersStale(box);
  expect(defines.isDirty).toBe(true);
});

test("a mesh's shader can be made to outlive it", () => {
  const host = createHost();
  const box = CreateBox("box", {}, host);
  const source = { vertexSource: "void main() {}", fragmentSource: "void main() {}" };
  const effect = host.getEngine().createEffect(source, [], []);
  box.subMeshes[0].setEffect(effect);
  for (let time = 0; time < 2; time++) internals.keepShaders(box);
  box.subMeshes[0].dispose(true);
  expect(effect.isDisposed).toBe(false);
  effect.dispose();
  expect(effect.isDisposed).toBe(true);
});

test("a mesh's textures for its pose and its decals are found", () => {
  const host = createHost();
  Object.assign(host.getEngine().getCaps(), { textureFloat: true, maxVertexTextureImageUnits: 8 });
  const box = CreateBox("box", {}, host);
  const skeleton = Object.assign(new Skeleton("rig", "rig", host), { needInitialSkinMatrix: true });
  new Bone("bone", skeleton);
  const texture = new Texture(null, host);
  Object.assign(box, { skeleton, decalMap: { texture } });
  skeleton.prepare();
  const found = [internals.poseTextureOf(box), internals.decalTextureOf(box)];
  expect([found[0] === skeleton.getTransformMatrixTexture(box), !!found[0], found[1] === texture]).toEqual([
    true,
    true,
    true,
  ]);
});

test("a host tells when it is filling a container, and can be kept from freeing its active meshes", () => {
  const host = createHost();
  const filling = withOverride(host, { _blockEntityCollection: true }, () => {
    CreateBox("box", {}, host);
    return internals.isFillingContainer(host);
  });
  let isBlocked;
  internals.withoutFreeingActiveMeshes(host, () => (isBlocked = host.blockfreeActiveMeshesAndRenderingGroups));
  expect([filling, host.meshes.length, internals.isFillingContainer(host), isBlocked]).toEqual([true, 0, false, true]);
});

test("a camera's post-processes can be listed", () => {
  const camera = new TargetCamera("camera", Vector3.Zero(), createHost());
  const pass = new PassPostProcess("pass", 1, camera);
  expect(internals.postProcessesOf(camera)).toEqual([pass]);
});

test("a host can forget a geometry", () => {
  const host = createHost();
  const { geometry } = CreateBox("box", {}, host);
  expect(Object.keys(host._geometriesByUniqueId)).toEqual([String(geometry.uniqueId)]);
  internals.forgetGeometry(host, geometry);
  expect(host._geometriesByUniqueId).toEqual({});
});

test("a container's restoring of a lost context can be held back", () => {
  const host = createHost();
  const container = new AssetContainer(host);
  const box = CreateBox("box", {}, host);
  container.meshes.push(box);
  const answers = [false, true];
  const rebuilds = [];
  box.onRebuildObservable.add(() => rebuilds.push(answers.length));
  internals.restoreContextOnlyWhen(container, () => answers.shift());
  for (let time = 0; time < 2; time++) host.getEngine().onContextRestoredObservable.notifyObservers(host.getEngine());
  expect(rebuilds).toEqual([0]);
});

test("a parsed mirror's list of ids can be taken, once", () => {
  const mirror = Texture.Parse(
    { name: "m", mirrorPlane: [0, 1, 0, 0], renderTargetSize: 4, renderList: ["a"] },
    createHost(),
    "",
  );
  expect([internals.takeWaitingRenderList(mirror), internals.takeWaitingRenderList(mirror)]).toEqual([
    ["a"],
    undefined,
  ]);
});

test("what a texture keeps for a lost context can be replaced, and only freed textures are purged", () => {
  const host = createHost();
  const [decoded, file] = [new Uint8Array(4), new Blob(["file"])];
  const [kept, freed] = ["data:a.png", "data:b.png"].map((url) => new Texture(url, host, { buffer: decoded }));
  const holders = () =>
    [kept, kept.getInternalTexture()].map((holder) =>
      [decoded, file].map((each) => Object.values(holder).includes(each)),
    );
  expect(holders()).toEqual([
    [true, false],
    [true, false],
  ]);
  internals.keepForContextLoss(kept, file);
  expect(holders()).toEqual([
    [false, true],
    [false, true],
  ]);
  freed.dispose();
  internals.purgeFreedTextures(host);
  expect(host.getEngine().getLoadedTexturesCache()).toEqual([kept.getInternalTexture()]);
});

test("a host's helpers are what Babylon made for all of it, and not what it lists", () => {
  const host = createHost();
  const listed = new StandardMaterial("listed", host);
  const depth = host.enableDepthRenderer(new TargetCamera("eye", Vector3.Zero(), host));
  const helpers = [host.defaultMaterial, listed].map((each) => internals.helpersOf(host).includes(each));
  expect([...helpers, [...internals.renderersOf(host)]]).toEqual([true, false, [[depth, "DepthRenderer"]]]);
});

test.each([
  ["host", "the BRDF texture", (host) => GetEnvironmentBRDFTexture(host), (host) => host.onDisposeObservable],
  [
    "host",
    "the edges' shader",
    (host) => CreateBox("box", {}, host).enableEdgesRendering(),
    (host) => host.onDisposeObservable,
  ],
  ["container", "a container", (host) => new AssetContainer(host), (host) => host.onDisposeObservable],
  [
    "image processing",
    "its post-process",
    (host) => new ImageProcessingPostProcess("look", 1, new TargetCamera("eye", Vector3.Zero(), host)),
    (host) => host.imageProcessingConfiguration.onUpdateParameters,
  ],
])("an observer that serves the %s is known: %s", (purpose, _, use, observableOf) => {
  const host = createHost();
  const own = observableOf(host).add(() => {});
  use(host);
  const known = observableOf(host).observers.filter((observer) => internals.observerServes(observer, purpose));
  expect([known.length, known.includes(own)]).toEqual([1, false]);
});

test("the observer of glTF's transmission helper is known", async () => {
  const host = createHost();
  const transmissive = glbWith((json) => {
    json.extensionsUsed = ["KHR_materials_transmission"];
    json.materials = [{ extensions: { KHR_materials_transmission: { transmissionFactor: 1 } } }];
  });
  await ImportMeshAsync(new Uint8Array(transmissive), host, { pluginExtension: ".glb" });
  const known = host.onDisposeObservable.observers.filter((observer) => internals.servesTransmission(observer, host));
  expect(known).toHaveLength(1);
});

test("a container's observer is found, and is known to be on its way out", () => {
  const host = createHost();
  noteContainerObservers(host);
  const observer = disposeObserverOf(new AssetContainer(host));
  const before = [host.onDisposeObservable.observers.includes(observer), internals.isBeingRemoved(observer)];
  observer.remove(true);
  expect([...before, internals.isBeingRemoved(observer)]).toEqual([true, false, true]);
});

test("the scene that Babylon uses by default can be set", () => {
  const [first] = [createHost(), createHost()];
  internals.setLastCreatedScene(first);
  expect(CreateBox("box").getScene() === first).toBe(true);
});

test("a material's plugins are found without their names", () => {
  const material = new StandardMaterial("material", createHost());
  const plugin = new MaterialPluginBase(material, "plugin", 100);
  expect(internals.pluginsOf(material)).toContain(plugin);
});

test("a node material without blocks has failed to build, and other materials have not", () => {
  const host = createHost();
  const empty = new NodeMaterial("empty", host);
  empty.build();
  expect([empty, new StandardMaterial("plain", host), null].map(internals.failedToBuild)).toEqual([true, false, false]);
});

test("a codec keeps its default instance in _Default", () => {
  expect(internals.hasDefaultInstance(DracoDecoder)).toBe(false);
  const DefaultConfiguration = { workerPool: new WorkerPool([]) };
  withOverride(DracoDecoder, { DefaultConfiguration }, () => DracoDecoder.Default);
  expect(internals.hasDefaultInstance(DracoDecoder)).toBe(true);
  expect(MeshoptCompression).toHaveProperty("_Default", null);
});

test("a glTF extension keeps its loader in _loader", () => {
  const loader = Object.assign(new GLTFLoader(new GLTFFileLoader()), { _gltf: {} });
  expect(internals.gltfLoaderOf(new EXT_meshopt_compression(loader))).toBe(loader);
});

test("a KTX2 image is uploaded without setting up Babylon's decoder", () => {
  const engine = createHost().getEngine();
  const texture = new InternalTexture(engine, 1);
  const mipmaps = [{ data: new Uint8Array(16), width: 4, height: 4 }];
  internals.uploadKtx2(KhronosTextureContainer2, { mipmaps, transcodedFormat: 0x93b0 }, texture, ".ours");
  expect(texture).toMatchObject({ isReady: true, width: 4, format: 0x93b0, _extension: ".ours" });
  expect(internals.hasKtx2Decoder(KhronosTextureContainer2)).toBe(false);
  new KhronosTextureContainer2(engine, { workerPool: new WorkerPool([]) });
  expect(internals.hasKtx2Decoder(KhronosTextureContainer2)).toBe(true);
});

test("an engine sets a cube's parameters in _setCubeMapTextureParams", () => {
  expect(Engine.prototype._setCubeMapTextureParams).toBeInstanceOf(Function);
});

// Each test fails if Babylon renames or changes the member behind it. spec/scenes/host-features.spec.ts covers the
// depth renderers and the layers, and spec/browser/compatibility covers listenerOf.

function createCameras() {
  const host = createHost();
  const [first, second] = ["first", "second"].map((name) => new TargetCamera(name, new Vector3(0, 0, -5), host));
  return { host, first, second };
}

test("a pipeline that has moved stays on its new camera when it builds itself again", () => {
  const { host, first, second } = createCameras();
  const pipeline = Object.assign(new DefaultRenderingPipeline("p", false, host, [first]), { fxaaEnabled: true });
  internals.detachPipeline(pipeline, first);
  internals.attachPipeline(pipeline, second);
  pipeline.grainEnabled = true;
  const lists = [
    internals.postProcessesOf(first),
    internals.postProcessesOf(second),
    internals.postProcessesOfPipeline(pipeline),
  ];
  expect(lists.map((list) => list.map(({ name }) => name).join())).toEqual(["", "Grain,fxaa", "Grain,fxaa"]);
});

test("a post-process that has moved leaves its new camera when it is disposed", () => {
  const { first, second } = createCameras();
  const pass = new PassPostProcess("pass", 1, first);
  second.attachPostProcess(pass);
  internals.setCameraOfPostProcess(pass, second);
  pass.dispose();
  expect([internals.postProcessesOf(second).length, internals.postProcessPlacesOf(second)]).toEqual([0, 1]);
});

test("a frozen mesh can be unfrozen, and frozen again", () => {
  const box = CreateBox("box", {}, createHost());
  box._freeze();
  const freezeAgain = internals.unfreezeMesh(box);
  expect(internals.unfreezeMesh(box)).toBeUndefined();
  freezeAgain();
  expect(internals.unfreezeMesh(box)).toBeDefined();
});

test("a frozen material looks at the host's settings again when it is told to", async () => {
  const { host } = createCameras();
  const box = CreateBox("box", {}, host);
  box.material = new StandardMaterial("frozen", host);
  box.material.freeze();
  await until(() => box.isReady(true));
  const hasFog = () => (box.isReady(true), host.incrementRenderId(), box.subMeshes[0].materialDefines.FOG);
  host.fogMode = 1;
  expect(hasFog()).toBe(false);
  internals.recheckFrozenMaterials(box);
  expect(hasFog()).toBe(true);
});

test("image processing by a post-process can be assumed without telling anyone", () => {
  const host = createHost();
  const configuration = host.imageProcessingConfiguration;
  let updates = 0;
  configuration.onUpdateParameters.add(() => updates++);
  const undo = internals.assumeImageProcessingByPostProcess(host, true);
  const meanwhile = configuration.applyByPostProcess;
  undo();
  expect([meanwhile, configuration.applyByPostProcess, updates]).toEqual([true, false, 0]);
});
