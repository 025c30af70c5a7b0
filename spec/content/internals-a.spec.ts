import { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import { DracoDecoder } from "@babylonjs/core/Meshes/Compression/dracoDecoder.js";
import { MeshoptCompression } from "@babylonjs/core/Meshes/Compression/meshoptCompression.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { KhronosTextureContainer2 } from "@babylonjs/core/Misc/khronosTextureContainer2.js";
import { WorkerPool } from "@babylonjs/core/Misc/workerPool.js";
import { EXT_meshopt_compression } from "@babylonjs/loaders/glTF/2.0/Extensions/EXT_meshopt_compression.js";
import { GLTFLoader } from "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { expect, test } from "@jest/globals";
import { gltfLoaderOf, hasDefaultInstance, hasKtx2Decoder, uploadKtx2 } from "../../lib/content/internals-a.js";
import { withOverride } from "../../lib/common/override.js";
import { createHost } from "../support/node-host.js";

test("a codec keeps its default instance in _Default", () => {
  expect(hasDefaultInstance(DracoDecoder)).toBe(false);
  const DefaultConfiguration = { workerPool: new WorkerPool([]) };
  withOverride(DracoDecoder, { DefaultConfiguration }, () => DracoDecoder.Default);
  expect(hasDefaultInstance(DracoDecoder)).toBe(true);
  expect(MeshoptCompression).toHaveProperty("_Default", null);
});

test("a glTF extension keeps its loader in _loader", () => {
  const loader = Object.assign(new GLTFLoader(new GLTFFileLoader()), { _gltf: {} });
  expect(gltfLoaderOf(new EXT_meshopt_compression(loader))).toBe(loader);
});

test("a KTX2 image is uploaded without setting up Babylon's decoder", () => {
  const engine = createHost().getEngine();
  const texture = new InternalTexture(engine, 1);
  const mipmaps = [{ data: new Uint8Array(16), width: 4, height: 4 }];
  uploadKtx2(KhronosTextureContainer2, { mipmaps, transcodedFormat: 0x93b0 }, texture, ".ours");
  expect(texture).toMatchObject({ isReady: true, width: 4, format: 0x93b0, _extension: ".ours" });
  expect(hasKtx2Decoder(KhronosTextureContainer2)).toBe(false);
  new KhronosTextureContainer2(engine, { workerPool: new WorkerPool([]) });
  expect(hasKtx2Decoder(KhronosTextureContainer2)).toBe(true);
});

test("an engine sets a cube's parameters in _setCubeMapTextureParams", () => {
  expect(Engine.prototype._setCubeMapTextureParams).toBeInstanceOf(Function);
});
