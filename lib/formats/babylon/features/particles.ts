import { GetIndividualParser } from "@babylonjs/core/Loading/Plugins/babylonFileParser.function.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { importWithAsync } from "../../../common/import-async.js";
import { attachedSystemsOf } from "../../../content/babylon/effects.js";
import { freeFramebufferWith } from "../../../content/babylon/textures.js";
import type { ScenePart } from "../../../content/ownership/scene-part.js";
import { LIST_MODULES } from "../../modules/module-table.js";
import { bindAnimations } from "../build-animations.js";
import { labelOf, objectsIn, type Parsed } from "../document.js";
import type { Feature } from "./feature.js";
import { type OptionalList, prepareList } from "./optional-list.js";

export const particles: Feature = (build) => ({
  afterNodes: prepareList(PARTICLE_SYSTEMS, build),
  afterShaders: () => nameSubEmitterTextures(build.container.particleSystems as ParticleSystem[]),
});

const PARTICLE_SYSTEMS: OptionalList = {
  list: "particleSystems",
  kind: "particle system",
  async importParser(items, host) {
    const [, gpu] = await Promise.all([
      importWithAsync(...LIST_MODULES.particleSystems),
      items.some((parsed) => parsed.activeParticleCount) ? importGpuModulesAsync(host) : undefined,
    ]);
    return (parsed, build) => {
      const { host, load, content } = build;
      const onGpu = parsed.activeParticleCount && !load.isHeadless && gpu!.GPUParticleSystem.IsSupported;
      // Babylon's own, unless the application has replaced it. It makes a GPU system of one with an active count.
      const parse = GetIndividualParser("ParticleSystem")!;
      const activeParticleCount = onGpu ? parsed.activeParticleCount : undefined;
      const unstarted = { ...withoutAutoAnimate(parsed), activeParticleCount, preventAutoStart: true };
      const system = parse(unstarted, host, "") as ParticleSystem;
      system.preventAutoStart = !!parsed.preventAutoStart;
      freeFramebufferWith(system.noiseTexture);
      if (parsed.emitterId || parsed.emitterId === 0) {
        // Babylon looks only among meshes, and emits from the origin if it finds none.
        const emitter = build.index
          .nodes<Node>(parsed.emitterId, undefined, "last")
          .find((node) => "absolutePosition" in node);
        if (!emitter) throw new Error(`its emitter ${JSON.stringify(parsed.emitterId)} is not in the file.`);
        system.emitter = emitter as AbstractMesh;
      }
      if (!system.particleTexture)
        build.warn(`the particle system ${labelOf(parsed)} has no texture, so it draws nothing.`, { isAdvice: true });
      content.addPart(particlePart(system));
      bindAnimations(system, parsed, build);
    };
  },
};

function importGpuModulesAsync(host: Scene) {
  const forWebGpu = () => import("@babylonjs/core/Engines/WebGPU/Extensions/engine.computeShader.js");
  return importWithAsync(() => import("./gpu-particle-modules.js"), ...(host.getEngine().isWebGPU ? [forWebGpu] : []));
}

/** Babylon would start the animation at once, in the host. A sub-emitter's system is a template, and never runs. */
function withoutAutoAnimate(system: Parsed): Parsed {
  for (const { particleSystem } of objectsIn([system.subEmitters].flat(2))) {
    if (particleSystem) Object.assign(particleSystem, withoutAutoAnimate(particleSystem as Parsed));
  }
  return { ...system, autoAnimate: false };
}

function particlePart(system: ParticleSystem): ScenePart {
  return {
    subject: system,
    start() {
      if (!system.preventAutoStart) system.start();
    },
    stop: () => stopAtOnce(system),
    // Babylon's clone has started the copy already.
    copyFor: (copy) => ({ subject: copy, stop: () => stopAtOnce(copy as ParticleSystem) }),
  };
}

function stopAtOnce(system: ParticleSystem): void {
  system.getScene()?.stopAnimation(system);
  // Stopped, its sub-emitters' systems would stay in the host until their last particle died.
  const bursts = [...(system.activeSubSystems ?? []), ...attachedSystemsOf(system)];
  for (const burst of bursts) burst.dispose(true, true, true);
  system.stop(true);
  system.reset();
}

/** Each burst of a sub-emitter loads its texture anew, by name. Under this name it finds the one on the GPU. */
function nameSubEmitterTextures(systems: readonly ParticleSystem[]): void {
  for (const emitter of systems.flatMap((system) => system.subEmitters?.flat() ?? [])) {
    const texture = ("particleSystem" in emitter ? emitter.particleSystem : emitter).particleTexture;
    if (texture) texture.name = texture.getInternalTexture()?.url ?? texture.name;
  }
}
