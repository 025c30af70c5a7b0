import type { LensFlareSystem } from "@babylonjs/core/LensFlares/lensFlareSystem.js";
import type { IShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import type { PostProcessRenderPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderPipeline.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { ReflectionProbe } from "@babylonjs/core/Probes/reflectionProbe.js";
import type { DepthRenderer } from "@babylonjs/core/Rendering/depthRenderer.js";
import type { GeometryBufferRenderer } from "@babylonjs/core/Rendering/geometryBufferRenderer.js";
import type { PrePassRenderer } from "@babylonjs/core/Rendering/prePassRenderer.js";
import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { afterCall, followField } from "../../common/intercept.js";
import {
  freeWireframeBuffer,
  pipelinesOf,
  renderersOf,
  renderersReadBy,
  switchOffRenderer,
  watchRenderers,
} from "../babylon/effects.js";
import { addToHost, type HostListName, texturesHeldBy } from "../babylon/host-lists.js";
import { FIELDS } from "../babylon/host.js";
import { markShadersStale } from "../babylon/meshes.js";
import { addedToHost, defineKind, dispose, pushedToHost } from "./kind.js";
import { texturesInSlotsOf } from "./textures.js";

/** Disposed while it is not in the host's list, such a thing takes the last one there out, which is another's. */
const endsOnceAndListed = (listName: HostListName) => (thing: object, host: Scene) => {
  addToHost(host, listName, [thing]);
  dispose(thing);
  // A GUI disposes its layer again.
  Object.assign(thing, { dispose() {} });
};

export const LAYERS = pushedToHost("layers", { end: endsOnceAndListed("layers") });

export const SPRITE_MANAGERS = pushedToHost("spriteManagers", { end: endsOnceAndListed("spriteManagers") });

export const LENS_FLARE_SYSTEMS = pushedToHost<LensFlareSystem>("lensFlareSystems", {
  is: (thing) => "lensFlares" in thing,
  uses: ({ lensFlares }) => lensFlares.map(({ texture }) => texture),
  end: endsOnceAndListed("lensFlareSystems"),
});

export const PARTICLE_SYSTEMS = pushedToHost<IParticleSystem>("particleSystems", {
  is: (thing) => "emitRate" in thing,
  uses(system) {
    const inner = ((system as ParticleSystem).subEmitters ?? []).flat();
    return [system, ...inner.map((each) => ("particleSystem" in each ? each.particleSystem : each))].flatMap(
      texturesInSlotsOf,
    );
  },
  holds: (system) => texturesHeldBy([system]),
  end(system, host) {
    system.dispose(false, true, true);
    freeWireframeBuffer(system, host.getEngine());
  },
});

export const EFFECT_LAYERS = addedToHost("effectLayers");

export const REFLECTION_PROBES = pushedToHost("reflectionProbes");

const shadowGeneratorsOf = (host: Scene) =>
  host.lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])]);

export const SHADOW_GENERATORS = defineKind<IShadowGenerator>({
  list: shadowGeneratorsOf,
  // A generator tells only its light that it exists. The next thing that it does is to make its map.
  watch: (host, note) =>
    afterCall(host, "addObjectRenderer", () => shadowGeneratorsOf(host).forEach((each) => note(each))),
  end: dispose,
});

export const POST_PROCESSES = addedToHost<PostProcess>("postProcesses", {
  is: (thing) => "onApplyObservable" in thing && "getCamera" in thing,
  holds: (postProcess) => [...(Object.values(postProcess) as unknown[]), ...renderersReadBy(postProcess)],
  end(postProcess, host) {
    for (const camera of host.cameras) camera.detachPostProcess(postProcess);
    postProcess.dispose();
  },
});

export const PIPELINES = defineKind<PostProcessRenderPipeline>({
  is: (thing) => "addEffect" in thing && "cameras" in thing,
  list: pipelinesOf,
  watch: (host, note) =>
    followField(host, FIELDS.pipelineManager, (manager: object) => afterCall(manager, "addPipeline", note)),
  // Such as the grain of a lens, which a game can give it as an option.
  uses: (pipeline) => texturesHeldBy([pipeline]),
  holds: (pipeline) => [...(Object.values(pipeline) as unknown[]), ...renderersReadBy(pipeline)],
  end(pipeline, host) {
    const manager = host.postProcessRenderPipelineManager;
    // First, because Babylon's pipelines free their post-processes only for the cameras that they still have.
    pipeline.dispose();
    // The base class's `dispose` does neither of these.
    manager.detachCamerasFromRenderPipeline(pipeline.name, [...pipeline.cameras]);
    manager.removePipeline(pipeline.name);
  },
});

export const FRAME_GRAPHS = defineKind<IDisposable>({
  list: (host) => host.frameGraphs,
  watch: (host, note) => afterCall(host, "addFrameGraph", note),
  end: dispose,
});

/** What `enableDepthRenderer` and its like switch on. Most of them draw every mesh once more. */
export const RENDERERS = defineKind<object>({
  isForAllWhoAsk: true,
  list: (host) => [...renderersOf(host).keys()],
  watch: watchRenderers,
  end(renderer, host) {
    const wasPrePass = renderersOf(host).get(renderer) === "PrePassRenderer";
    switchOffRenderer(renderer, host);
    // Their shaders would go on writing to its textures.
    if (wasPrePass) host.meshes.forEach(markShadersStale);
  },
});

/** The textures that a renderer or a probe draws, for others to read. Other things have none. */
export function picturesOf(renderer: object): object[] {
  if ("cubeTexture" in renderer) return [(renderer as ReflectionProbe).cubeTexture];
  if ("getDepthMap" in renderer) return [(renderer as DepthRenderer).getDepthMap()];
  const target =
    (renderer as Partial<GeometryBufferRenderer>).getGBuffer?.() ?? (renderer as Partial<PrePassRenderer>).defaultRT;
  return target ? [target, ...(target.textures ?? [])] : [];
}
