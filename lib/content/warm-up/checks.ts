import type { EffectLayer } from "@babylonjs/core/Layers/effectLayer.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { withOverride } from "../../common/override.js";
import { transmissionTargetOf } from "../babylon/gltf.js";
import { failedToBuild } from "../babylon/materials.js";
import { markShadersStale } from "../babylon/meshes.js";
import { isGlass } from "../host/transmission.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import { type Conditions, leavesWith, lightsOn, type NextHostState } from "./conditions.js";
import type { OffscreenDraw } from "./offscreen-draw.js";

/** Something that the first frame draws. Asking whether it is ready starts whatever it lacks. */
export interface Check {
  readonly label: string;
  /** A string is the reason why it never will be. */
  isReady(): boolean | string;
}

/** One check for each thing, labelled with its kind and its name. Some of a host's lists may be absent. */
export function named<Thing extends { name: string }>(
  kind: string,
  things: readonly Thing[] | null | undefined,
  isReady: (thing: Thing) => boolean | string,
): Check[] {
  return (things ?? []).map((thing) => ({ label: `the ${kind} "${thing.name}"`, isReady: () => isReady(thing) }));
}

export const drawsItself = (mesh: AbstractMesh) => !mesh.isAnInstance && mesh.subMeshes?.length > 0;

const isInstanced = (mesh: AbstractMesh) => mesh.hasInstances || mesh.hasThinInstances;

/** Without these Babylon never calls a system ready, and draws nothing of it. */
export const canBeDrawn = ({ emitter, particleTexture }: IParticleSystem): boolean =>
  !!emitter && !!particleTexture && !particleTexture.loadingError;

/** A string is the reason why it never will be. */
export function meshIsReady(mesh: AbstractMesh): boolean | string {
  if (mesh.isDisposed()) return true;
  // A material goes on with its old shader while a new one compiles, and then calls itself ready.
  if (
    mesh.isReady(true) &&
    mesh.subMeshes.every((part) => !part.materialDefines?.isDirty || part.getMaterial()?.isFrozen)
  ) {
    return true;
  }
  if (mesh.subMeshes.some((part) => failedToBuild(part.getMaterial()))) return "its blocks make no shader.";
  const failed = mesh.subMeshes.find(({ effect }) => effect?.getCompilationError() && effect.allFallbacksProcessed());
  return failed?.effect?.getCompilationError() ?? false;
}

export function checksOf({ container, host }: SceneContent, { lights }: Conditions, offscreen: OffscreenDraw): Check[] {
  const meshes = container.meshes.filter(drawsItself);
  const prepared = new Set<AbstractMesh>();
  const prepare = (mesh: AbstractMesh) => {
    if (prepared.has(mesh)) return;
    prepared.add(mesh);
    mesh.lightSources.splice(0, Infinity, ...lightsOn(mesh, lights));
    // A frozen material that was ready once never looks again.
    if (mesh.subMeshes.some((part) => part.getMaterial()?.isFrozen)) mesh.resetDrawCache();
    markShadersStale(mesh);
  };
  const sampled = container.materials.flatMap((material) => {
    // Water lists what it draws into only here.
    const drawnInto = material.getRenderTargetTextures?.();
    return [...material.getActiveTextures(), ...(drawnInto?.data.slice(0, drawnInto.length) ?? [])];
  });
  const shadowMaps = container.lights.flatMap((light) =>
    [...(light.getShadowGenerators()?.values() ?? [])].map((each) => each.getShadowMap()),
  );
  const targets = [...new Set([...sampled, ...shadowMaps])].filter(
    (texture): texture is RenderTargetTexture =>
      !!texture && "renderList" in texture && texture !== transmissionTargetOf(host),
  );
  const withMeshes = (isReady: () => boolean) => withOverride(host, { meshes: container.meshes }, isReady);
  return [
    ...named("material of the mesh", meshes, (mesh) => {
      prepare(mesh);
      const answer = meshIsReady(mesh);
      if (answer === true && !mesh.isDisposed()) offscreen.draw(mesh);
      return answer;
    }),
    ...named(
      "overlay of the mesh",
      meshes.filter((mesh) => mesh.renderOverlay),
      (mesh) => mesh.subMeshes.every((part) => host.getOutlineRenderer().isReady(part, isInstanced(mesh))),
    ),
    ...named("particle system", container.particleSystems, (system) => !canBeDrawn(system) || system.isReady()),
    ...named("procedural texture", container.textures, (texture) => !("refreshRate" in texture) || texture.isReady()),
    ...named("post-process of the camera", container.cameras, (own) => own.isReady(true)),
    ...named("render target", targets, (target) =>
      withMeshes(() => {
        const isReady = target.isReadyForRendering();
        if (isReady && shadowMaps.includes(target)) offscreen.drawShadows(target);
        return isReady;
      }),
    ),
    ...named("layer", container.effectLayers, (layer) => effectLayerIsReady(layer, meshes, host)),
  ];
}

/** What is seen through glass is drawn with shaders of its own. New glass needs them for the meshes that stay, too. */
export function glassChecks({ container, host }: SceneContent, leaving: readonly SceneContent[]): Check[] {
  const target = transmissionTargetOf(host);
  if (!target) return [];
  const bringsGlass = container.materials.some(isGlass);
  const staying = host.meshes.filter((mesh) => !leavesWith(leaving, mesh));
  if (!bringsGlass && !staying.some((mesh) => isGlass(mesh.material))) return [];
  // The application's own may be waiting for anything.
  const meshes = [...container.meshes, ...(bringsGlass ? staying.filter((mesh) => mesh.isReady(true)) : [])];
  const isReady = () => !target.getScene() || withOverride(host, { meshes }, () => target.isReadyForRendering());
  return [{ label: "what is seen through glass", isReady }];
}

export function effectLayerIsReady(layer: EffectLayer, meshes: readonly AbstractMesh[], host: Scene): boolean {
  const drawn = meshes.filter((mesh) => layer.hasMesh(mesh));
  const parts = withOverride(host.getEngine(), { currentRenderPassId: layer.mainTexture.renderPassId }, () =>
    drawn.flatMap((mesh) => mesh.subMeshes.map((part) => layer.isReady(part, isInstanced(mesh)))),
  );
  return parts.every(Boolean) && layer.isLayerReady();
}

/**
 * New lights and fog also change the shaders of the meshes that stay. These compile in a render pass of their own,
 * which leaves the ones on show alone and puts the results in the engine's cache.
 */
export function stayingChecks(content: SceneContent, conditions: Conditions, { leaving }: NextHostState): Check[] {
  const { host } = content;
  const engine = host.getEngine();
  const settingsChange =
    conditions.processesImageAfterwards !== host.imageProcessingConfiguration.applyByPostProcess ||
    conditions.fogMode !== host.fogMode ||
    conditions.environmentTexture !== host.environmentTexture;
  const changes = (mesh: AbstractMesh) => {
    const future = lightsOn(mesh, conditions.lights);
    return (
      settingsChange ||
      future.length !== mesh.lightSources.length ||
      future.some((light, at) => light !== mesh.lightSources[at])
    );
  };
  const affected = host.meshes.filter(
    (mesh) =>
      drawsItself(mesh) && !leavesWith(leaving, mesh) && mesh.isEnabled() && changes(mesh) && mesh.isReady(true),
  );
  if (affected.length === 0) return [];
  const renderPassId = engine.createRenderPassId("Warm-up");
  content.onDisposeObservable.addOnce(() => engine.releaseRenderPassId(renderPassId));
  return affected.map((mesh) => ({
    label: `the material of the host's mesh "${mesh.name}"`,
    isReady: () => isReadyUnder(mesh, conditions.lights, renderPassId) !== false,
  }));
}

/** Asks a mesh that is on show whether it could be drawn under other lights, in a render pass that nothing draws. */
export function isReadyUnder(mesh: AbstractMesh, lights: readonly Light[], renderPassId: number): boolean | string {
  const shown = mesh.lightSources.splice(0, Infinity, ...lightsOn(mesh, lights));
  try {
    return withOverride(mesh.getEngine(), { currentRenderPassId: renderPassId }, () => meshIsReady(mesh));
  } finally {
    mesh.lightSources.splice(0, Infinity, ...shown);
  }
}
