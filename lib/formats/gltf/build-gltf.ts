import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { messageOf } from "../../common/errors.js";
import { containerOf } from "../../content/babylon/containers.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import { adoptContainer } from "../adopt-container.js";
import { objectsIn } from "../babylon/document.js";
import type { GltfBuild, GltfFeature } from "./features/feature.js";
import { SHARED_ROOT, supplyUnforeseenAsync } from "./supply-files.js";

/** Runs Babylon's loader, with the steps of each feature around it. */
export async function buildGltfAsync(build: GltfBuild, features: readonly GltfFeature[]): Promise<SceneContent> {
  const { json, load } = build;
  const steps = features.flatMap((feature) => feature(build) ?? []);
  try {
    const container = await runLoaderAsync(build);
    for (const step of steps) step.afterLoader?.(container);
    const content = load.own(adoptContainer(container));
    const scene = objectsIn(json.scenes)[Number(json.scene ?? 0)];
    if (scene?.extras !== undefined) content.settings = Object.freeze({ metadata: scene.extras });
    for (const step of steps) step.afterAdoption?.(content);
    return content;
  } finally {
    for (const step of steps) step.finish?.();
  }
}

async function runLoaderAsync({ json, binary, loader, load }: GltfBuild): Promise<AssetContainer> {
  const made: { dispose(): void }[] = [];
  const meshes: AbstractMesh[] = [];
  loader.onMeshLoadedObservable.add((mesh) => meshes.push(mesh));
  loader.onMaterialLoadedObservable.add((material) => made.push(material));
  loader.onTextureLoadedObservable.add((texture) => made.push(texture));
  loader.preprocessUrlAsync = (url) => supplyUnforeseenAsync(url, load);
  const bin = binary && {
    byteLength: binary.length,
    readAsync: (offset: number, length: number) => Promise.resolve(binary.slice(offset, offset + length)),
  };
  try {
    const [container] = await Promise.all([
      loader.loadAssetContainerAsync(
        load.host,
        { json, bin },
        SHARED_ROOT,
        undefined,
        encodeURIComponent(load.main.id),
      ),
      // Some materials get their textures only after the loader has given its container.
      loader.whenCompleteAsync(),
    ]);
    return container;
  } catch (error) {
    // The loader keeps its container to itself when it fails. The first mesh is the root of all that it made.
    const container = meshes[0] && containerOf(meshes[0]);
    loader.dispose();
    for (const each of [...meshes, ...made, container]) each?.dispose();
    throw load.error(`it cannot be built (${messageOf(error)}). Export it again.`, error);
  } finally {
    loader.dispose();
  }
}
