import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { delay } from "../common/abort.js";
import { nextTask, type TimeSlicer } from "../common/time-slicer.js";
import { markShadersStale } from "./babylon-internals.js";
import { settingsWhenActive } from "./host-settings.js";
import type { SceneContent } from "./scene-content.js";
import { override, Stage } from "./stage.js";
import { isHeadless } from "./textures/headless.js";
import type { Outlook } from "./warm-up.js";

/** How long nothing may become ready before the rest is given up: a shader's file may never come. */
const PATIENCE_MS = 20_000;

/** Something that the first frame draws. Asking whether it is ready starts whatever it lacks. */
interface Check {
  readonly label: string;
  /** A string is the reason why it never will be. */
  isReady(): boolean | string;
}

/** All that the choice of a shader depends on and that differs between now and the first frame. */
interface Conditions {
  readonly lights: Light[];
  readonly camera: Camera | null;
  readonly fogMode: unknown;
  readonly environmentTexture: unknown;
}

interface Hooks {
  /** Ends when every image is uploaded. */
  readonly textures: Promise<unknown>;
  onProgress(fraction: number): void;
  onStuck(message: string): void;
}

const compiledUnder = new WeakMap<SceneContent, number[]>();

/** Compiles the shaders of the first frame without showing anything, a slice at a time. */
export async function compileAsync(
  host: Scene,
  entering: readonly SceneContent[],
  outlook: Outlook,
  slicer: TimeSlicer,
  hooks?: Hooks,
): Promise<void> {
  if (isHeadless(host)) return;
  const conditions = conditionsOf(host, entering, outlook);
  const signature = signatureOf(conditions);
  for (const content of entering) {
    if (content.isEntered || compiledUnder.get(content)?.join() === signature.join()) continue;
    const checks = checksOf(content, conditions);
    if (content === entering[0]) checks.push(...stayingChecks(content, conditions, outlook));
    await passAllAsync(new Stage(content), checks, conditions, slicer, hooks);
    compiledUnder.set(content, signature);
  }
}

function conditionsOf(host: Scene, entering: readonly SceneContent[], { leaving, active }: Outlook): Conditions {
  const leavingLights = new Set(leaving.flatMap(({ container }) => container.lights));
  const staying = host.lights.filter((light) => !leavingLights.has(light));
  const lights = [...new Set([...staying, ...entering.flatMap(({ container }) => container.lights)])];
  if (host.requireLightSorting) {
    lights.sort((a, b) => Number(b.shadowEnabled) - Number(a.shadowEnabled) || b.renderPriority - a.renderPriority);
  }
  const { fogMode = host.fogMode, environmentTexture = host.environmentTexture } =
    active === undefined ? {} : settingsWhenActive(host, active);
  return { lights, camera: active?.camera ?? host.activeCamera, fogMode, environmentTexture };
}

/** Numbers, so that a content keeps no other scene's objects alive. */
function signatureOf({ lights, camera, fogMode, environmentTexture }: Conditions): number[] {
  const idOf = (object: unknown) => (object as { uniqueId: number } | null)?.uniqueId ?? -1;
  return [Number(fogMode), idOf(environmentTexture), idOf(camera), ...lights.map(idOf)];
}

const lightsOn = (mesh: AbstractMesh, lights: Light[]) =>
  lights.filter((light) => light.isEnabled() && light.canAffectMesh(mesh));

const drawsItself = (mesh: AbstractMesh) => !mesh.isAnInstance && mesh.subMeshes?.length > 0;

const isInstanced = (mesh: AbstractMesh) => mesh.hasInstances || mesh.hasThinInstances;

function meshIsReady(mesh: AbstractMesh): boolean | string {
  if (mesh.isDisposed()) return true;
  // A material goes on with its old shader while a new one compiles, and then calls itself ready.
  if (
    mesh.isReady(true) &&
    mesh.subMeshes.every((part) => !part.materialDefines?.isDirty || part.getMaterial()?.isFrozen)
  ) {
    return true;
  }
  const failed = mesh.subMeshes.find(({ effect }) => effect?.getCompilationError() && effect.allFallbacksProcessed());
  return failed?.effect?.getCompilationError() ?? false;
}

function checksOf({ container, host }: SceneContent, { lights, camera }: Conditions): Check[] {
  const meshes = container.meshes.filter(drawsItself);
  const named = <T extends { name: string }>(
    kind: string,
    items: readonly T[],
    isReady: (item: T) => boolean | string,
  ) => items.map((item) => ({ label: `the ${kind} "${item.name}"`, isReady: () => isReady(item) }));
  const prepared = new Set<AbstractMesh>();
  const prepare = (mesh: AbstractMesh) => {
    if (prepared.has(mesh)) return;
    prepared.add(mesh);
    mesh.lightSources.splice(0, Infinity, ...lightsOn(mesh, lights));
    markShadersStale(mesh);
  };
  const sampled = container.materials.flatMap((material) => material.getActiveTextures());
  const shadowMaps = container.lights.flatMap((light) =>
    [...(light.getShadowGenerators()?.values() ?? [])].map((each) => each.getShadowMap()),
  );
  const targets = [...new Set([...sampled, ...shadowMaps])].filter(
    (texture): texture is RenderTargetTexture => !!texture && "renderList" in texture,
  );
  const withMeshes = (isReady: () => boolean) => {
    const restore = override(host, { meshes: container.meshes });
    try {
      return isReady();
    } finally {
      restore();
    }
  };
  return [
    ...named("material of the mesh", meshes, (mesh) => (prepare(mesh), meshIsReady(mesh))),
    ...named(
      "overlay of the mesh",
      meshes.filter((mesh) => mesh.renderOverlay),
      (mesh) => mesh.subMeshes.every((part) => host.getOutlineRenderer().isReady(part, isInstanced(mesh))),
    ),
    ...named("particle system", container.particleSystems, (system) => !system.emitter || system.isReady()),
    ...named("procedural texture", container.textures, (texture) => !("refreshRate" in texture) || texture.isReady()),
    ...named("post-process of the camera", container.cameras, (own) => own.isReady(true)),
    ...named("render target", camera ? targets : [], (target) => withMeshes(() => target.isReadyForRendering())),
    ...named("layer", container.effectLayers, (layer) => {
      const restore = override(host.getEngine(), { currentRenderPassId: layer.mainTexture.renderPassId });
      const drawn = meshes.filter((mesh) => layer.hasMesh(mesh));
      const parts = drawn.flatMap((mesh) => mesh.subMeshes.map((part) => layer.isReady(part, isInstanced(mesh))));
      restore();
      return parts.every(Boolean) && layer.isLayerReady();
    }),
  ];
}

/**
 * New lights and fog also change the shaders of the meshes that stay. These compile in a render pass of their own,
 * which leaves the ones on show alone and puts the results in the engine's cache.
 */
function stayingChecks(content: SceneContent, conditions: Conditions, { leaving }: Outlook): Check[] {
  const { host } = content;
  const engine = host.getEngine();
  const leavingMeshes = new Set(leaving.flatMap(({ container }) => container.meshes));
  const settingsChange =
    conditions.fogMode !== host.fogMode || conditions.environmentTexture !== host.environmentTexture;
  const changes = (mesh: AbstractMesh) => {
    const future = lightsOn(mesh, conditions.lights);
    return (
      settingsChange ||
      future.length !== mesh.lightSources.length ||
      future.some((light, at) => light !== mesh.lightSources[at])
    );
  };
  const affected = host.meshes.filter(
    (mesh) => drawsItself(mesh) && !leavingMeshes.has(mesh) && mesh.isEnabled() && changes(mesh) && mesh.isReady(true),
  );
  if (affected.length === 0) return [];
  const renderPassId = engine.createRenderPassId("Warm-up");
  content.onDisposeObservable.addOnce(() => engine.releaseRenderPassId(renderPassId));
  return affected.map((mesh) => ({
    label: `the material of the host's mesh "${mesh.name}"`,
    isReady() {
      const shown = mesh.lightSources.splice(0, Infinity, ...lightsOn(mesh, conditions.lights));
      const restore = override(engine, { currentRenderPassId: renderPassId });
      try {
        return meshIsReady(mesh) !== false;
      } finally {
        restore();
        mesh.lightSources.splice(0, Infinity, ...shown);
      }
    },
  }));
}

async function passAllAsync(stage: Stage, checks: Check[], conditions: Conditions, slicer: TimeSlicer, hooks?: Hooks) {
  const { host } = stage;
  const engine = host.getEngine();
  const { lights, camera, fogMode, environmentTexture } = conditions;
  let pending = checks;
  let deadline = Infinity;
  const renewPatience = () => (deadline = performance.now() + PATIENCE_MS);
  void (hooks?.textures ?? Promise.resolve()).then(renewPatience, renewPatience);

  for (let pause = 1; pending.length > 0; pause = Math.min(pause + 1, 16)) {
    const waiting: Check[] = [];
    for (let next = 0; next < pending.length; await slicer.pauseIfSpent()) {
      // With no meshes and materials listed, changing the settings marks none of them as dirty.
      const setting = {
        meshes: [],
        materials: [],
        lights: [...lights],
        activeCamera: camera,
        fogMode,
        environmentTexture,
      };
      const restore = override(engine, { currentRenderPassId: camera?.renderPassId ?? engine.currentRenderPassId });
      const stuck: string[] = [];
      try {
        stage.run(() => {
          host.incrementRenderId();
          do {
            const check = pending[next++]!;
            const answer = check.isReady();
            if (answer === false) waiting.push(check);
            else if (answer !== true) stuck.push(`${check.label} does not compile: ${answer}`);
          } while (next < pending.length && !slicer.isSpent);
        }, setting);
      } finally {
        restore();
      }
      for (const message of stuck) hooks?.onStuck(message);
      hooks?.onProgress((checks.length - (pending.length - next) - waiting.length) / checks.length);
    }
    if (waiting.length < pending.length && deadline !== Infinity) renewPatience();
    pending = waiting;
    if (pending.length === 0) return;
    if (performance.now() > deadline) return hooks?.onStuck(`${pending[0]!.label} never became ready.`);
    // Babylon has no event for this. The task in between keeps a hidden tab from slowing the timer to once a minute.
    await delay(pause).then(nextTask);
  }
}
