import "@babylonjs/core/Particles/Node/Blocks/index.js";
import { GetParser } from "@babylonjs/core/Loading/Plugins/babylonFileParser.function.js";
import type { ParticleSystemSet } from "@babylonjs/core/Particles/particleSystemSet.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import { registerNodeParticleSystemSetParser } from "babylonjs-editor-tools/loading/node-particle-system-set";
import type { BuildContext, BuildStep, SceneFileContext, ScenePart } from "../../index.js";
import { requestEarly, sharedUrlOf } from "./editor-file.js";
import { imageBlocksOf, objectsIn, type Data } from "./files.js";
import { NODE_PARTICLE_PARSER } from "./tools-internals.js";

export function prepareNodeParticles(file: SceneFileContext): BuildStep {
  const emitters = objectsIn(file.document.meshes).filter((mesh) => mesh.isNodeParticleSystemMesh);
  // The package's parser would start them while the scene is held.
  for (const mesh of emitters) delete mesh.isNodeParticleSystemMesh;
  const images = prepareParticleImages(
    file,
    emitters.map((mesh) => mesh.nodeParticleSystemSet),
  );
  return async (build) => {
    await images(build);
    for (const { node, source } of build.nodes) {
      if (emitters.includes(source)) build.addPart(particlesPart(node, source.nodeParticleSystemSet as Data));
    }
  };
}

/** Loads the images of node particle sets ahead, and points their blocks at them. */
export function prepareParticleImages(file: SceneFileContext, sets: readonly unknown[]): BuildStep {
  const blocks = sets.flatMap(imageBlocksOf);
  for (const { url } of blocks) requestEarly(file, String(url));
  const loadAsync = async (block: Data, build: BuildContext) => {
    block.url = sharedUrlOf(await build.loadTextureAsync({ name: block.url, invertY: block.invertY ?? true }));
  };
  return (build) => Promise.all(blocks.map((block) => loadAsync(block, build)));
}

type Emitter = Node & { particleSystemSet?: ParticleSystemSet; nodeParticleSystemSet?: { dispose(): void } };

function particlesPart(emitter: Emitter, set: Data): ScenePart {
  return {
    subject: emitter,
    start() {
      registerNodeParticleSystemSetParser();
      const { id, uniqueId } = emitter;
      const meshes = [{ id, uniqueId, isNodeParticleSystemMesh: true, nodeParticleSystemSet: structuredClone(set) }];
      Reflect.deleteProperty(emitter, "particleSystemSet");
      GetParser(NODE_PARTICLE_PARSER)!({ meshes }, emitter.getScene(), { meshes: [emitter] } as AssetContainer, "");
    },
    stop() {
      const { nodeParticleSystemSet: blocks, particleSystemSet: built } = emitter;
      // Disposing the set itself would dispose its emitter too.
      const end = ({ systems }: ParticleSystemSet) => {
        for (const system of systems.splice(0)) system.dispose();
        blocks?.dispose();
      };
      if (built) end(built);
      // The package builds it a moment after the start, and then puts it here.
      else Object.defineProperty(emitter, "particleSystemSet", { configurable: true, set: end });
    },
    copyFor: (copy) => particlesPart(copy as Emitter, set),
  };
}
