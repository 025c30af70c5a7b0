import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Node } from "@babylonjs/core/node.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { abortable } from "../../../common/abort.js";
import { importAsync } from "../../../common/import-async.js";
import { importWithAsync } from "../../import-with.js";
import { attachedSystemsOf, freeFramebufferWith } from "../../../content/babylon-internals.js";
import type { Cue } from "../../../content/scene-content.js";
import { bindAnimations } from "../build-animations.js";
import { objectsIn, type BabylonDocument, type Parsed } from "../document.js";
import type { SceneBuild } from "../scene-build.js";

type Parser = (parsed: Parsed, build: SceneBuild) => unknown;

/** A list of a file that most files leave empty, with the modules that it needs and how to build one of its items. */
interface Effect {
  readonly list: keyof BabylonDocument;
  readonly kind: string;
  importParser(this: void, items: Parsed[]): Promise<Parser>;
}

const PROBES: Effect = {
  list: "reflectionProbes",
  kind: "reflection probe",
  async importParser() {
    const { ReflectionProbe } = await importAsync(() => import("@babylonjs/core/Probes/reflectionProbe.js"));
    return (parsed, { host }) => ReflectionProbe.Parse(parsed, host, "");
  },
};

const EFFECTS: Effect[] = [
  {
    list: "shadowGenerators",
    kind: "shadow generator",
    async importParser(items) {
      const isCascaded = (parsed: Parsed) => parsed.className === "CascadedShadowGenerator";
      const [{ ShadowGenerator }, cascaded] = await Promise.all([
        importWithAsync(
          () => import("@babylonjs/core/Lights/Shadows/shadowGenerator.js"),
          () => import("@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js"),
        ),
        items.some(isCascaded)
          ? importAsync(() => import("@babylonjs/core/Lights/Shadows/cascadedShadowGenerator.js"))
          : undefined,
      ]);
      return (parsed, { host, load }) => {
        const light = host.getLightById(parsed.lightId as string);
        if (!light || !("getShadowDirection" in light))
          throw new Error("the file has no such light that casts shadows.");
        const Generator = isCascaded(parsed) && !load.isHeadless ? cascaded!.CascadedShadowGenerator : ShadowGenerator;
        return Generator.Parse({ ...parsed, renderList: parsed.renderList ?? [] }, host);
      };
    },
  },
  {
    list: "particleSystems",
    kind: "particle system",
    async importParser(items) {
      const [{ ParticleSystem }, gpu] = await Promise.all([
        importWithAsync(
          () => import("@babylonjs/core/Particles/particleSystem.js"),
          () => import("@babylonjs/core/Particles/particleSystemComponent.js"),
          () => import("@babylonjs/core/Meshes/abstractMesh.js"),
        ),
        items.some((parsed) => parsed.activeParticleCount)
          ? importAsync(() => import("./gpu-particle-modules.js"))
          : undefined,
      ]);
      return (parsed, build) => {
        const { host, load, content } = build;
        const onGpu = parsed.activeParticleCount && !load.isHeadless && gpu!.GPUParticleSystem.IsSupported;
        const system = (onGpu ? gpu!.GPUParticleSystem : ParticleSystem).Parse(
          withoutAutoAnimate(parsed),
          host,
          "",
          true,
        );
        freeFramebufferWith(system.noiseTexture);
        if (parsed.emitterId || parsed.emitterId === 0) {
          // Babylon looks only among meshes, and emits from the origin if it finds none.
          const emitter = build.index
            .nodes<Node>(parsed.emitterId, undefined, "last")
            .find((node) => "absolutePosition" in node);
          if (!emitter) throw new Error(`its emitter ${JSON.stringify(parsed.emitterId)} is not in the file.`);
          system.emitter = emitter as AbstractMesh;
        }
        content.cues.push(particleCue(system));
        bindAnimations(system, parsed, build);
      };
    },
  },
  {
    list: "spriteManagers",
    kind: "sprite manager",
    async importParser() {
      const { SpriteManager } = await importWithAsync(
        () => import("@babylonjs/core/Sprites/spriteManager.js"),
        () => import("@babylonjs/core/Sprites/spriteSceneComponent.js"),
      );
      // Babylon writes `textureUrl`, and reads it only if there is also a `textureName`.
      return (parsed, { host }) => SpriteManager.Parse({ textureName: parsed.textureUrl, ...parsed }, host, "");
    },
  },
  {
    list: "lensFlareSystems",
    kind: "lens flare system",
    async importParser() {
      const { LensFlareSystem } = await importWithAsync(
        () => import("@babylonjs/core/LensFlares/lensFlareSystem.js"),
        () => import("@babylonjs/core/LensFlares/lensFlareSystemSceneComponent.js"),
      );
      return (parsed, { host }) => {
        if (!host.getLastEntryById(parsed.emitterId as string)) throw new Error("its emitter is not in the file.");
        return LensFlareSystem.Parse(parsed, host, "");
      };
    },
  },
  {
    list: "effectLayers",
    kind: "effect layer",
    async importParser() {
      const { EffectLayer } = await importWithAsync(
        () => import("@babylonjs/core/Layers/effectLayer.js"),
        () => import("@babylonjs/core/Layers/effectLayerSceneComponent.js"),
      );
      return (parsed, { host, content }) => {
        const before = host.objectRenderers.length;
        EffectLayer.Parse({ excludedMeshes: [], includedMeshes: [], meshes: [], ...parsed }, host, "");
        // A layer makes one more of these than it frees.
        content.onDisposeObservable.addOnce(rendererDisposer(host.objectRenderers, host.objectRenderers.slice(before)));
      };
    },
  },
  {
    list: "postProcesses",
    kind: "post-process",
    async importParser() {
      const { PostProcess } = await importAsync(() => import("@babylonjs/core/PostProcesses/postProcess.js"));
      return (parsed, { host }) => {
        if (!host.getCameraById(parsed.cameraId as string)) throw new Error("its camera is not in the file.");
        if (!PostProcess.Parse(parsed, host, "")) throw new Error("Babylon cannot read this kind from a file.");
      };
    },
  },
];

/** Babylon would start the animation at once, in the host. A sub-emitter's system is a template, and never runs. */
function withoutAutoAnimate(system: Parsed): Parsed {
  for (const { particleSystem } of objectsIn([system.subEmitters].flat(2))) {
    if (particleSystem) Object.assign(particleSystem, withoutAutoAnimate(particleSystem as Parsed));
  }
  return { ...system, autoAnimate: false };
}

const particleCue = (system: IParticleSystem): Cue => ({
  subject: system,
  start: () => (system as ParticleSystem).preventAutoStart || system.start(),
  stop() {
    system.getScene()?.stopAnimation(system);
    // Stopped, its sub-emitters' systems would stay in the host until their last particle died.
    const { activeSubSystems = [] } = system as ParticleSystem;
    for (const burst of [...activeSubSystems, ...attachedSystemsOf(system as ParticleSystem)])
      burst.dispose(true, true, true);
    (system as ParticleSystem).stop(true);
    system.reset();
  },
});

const rendererDisposer = (listed: readonly object[], made: readonly { dispose(): void }[]) => () => {
  for (const renderer of made) if (listed.includes(renderer)) renderer.dispose();
};

/** Starts importing what some effects need. The function that it returns builds them. */
function prepare(effects: readonly Effect[], build: SceneBuild): () => Promise<void> {
  const { document, load } = build;
  const prepared = effects.flatMap(({ list, kind, importParser }) => {
    const items = document[list] as Parsed[];
    return items.length === 0 ? [] : { kind, items, parser: load.alongside(importParser(items)) };
  });
  return async () => {
    for (const { kind, items, parser } of prepared) {
      const parse = await abortable(parser, load.signal);
      await build.eachOptionalAsync(kind, items, (parsed) => parse(parsed, build));
    }
  };
}

/** Materials look their probes up by name, so these come first. */
export const prepareProbes = (build: SceneBuild) => prepare([PROBES], build);

/** Shadows, particles, sprites, flares, layers and post-processes, which all refer to nodes. */
export const prepareEffects = (build: SceneBuild) => prepare(EFFECTS, build);
