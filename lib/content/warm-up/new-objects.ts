// Warm-up covers files. What a setup makes is in the host already, so it is asked where it stands.
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { SpriteManager } from "@babylonjs/core/Sprites/spriteManager.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { delay } from "../../common/abort.js";
import { withOverride } from "../../common/override.js";
import { Patience } from "../../common/patience.js";
import { nextTask, TimeSlicer } from "../../common/time-slicer.js";
import { AutomaticOwnership } from "../automatic/automatic-ownership.js";
import { hasEndedWithItsScene } from "../automatic/clean-up.js";
import { transmissionTargetOf } from "../babylon/gltf.js";
import { isHeadless } from "../babylon/host.js";
import { isGlass } from "../host/transmission.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import { canBeDrawn, type Check, drawsItself, effectLayerIsReady, isReadyUnder, meshIsReady, named } from "./checks.js";
import { leavesWith } from "./conditions.js";

const PAUSE_MS = 10;
/** How long nothing may become ready before the rest is given up. */
const PATIENCE_MS = 15_000;

export interface DrawableOptions {
  /** Ends the wait. */
  readonly isWanted: () => boolean;
  readonly budgetMs: () => number;
  /** A loading scene, whose lights will be gone when these objects are first seen. */
  readonly leaving: readonly SceneContent[];
  /** The scenes for which to wait until Babylon's own loaders have finished. */
  readonly importing: readonly SceneContent[];
}

/** As much of a GUI's texture as is needed, since the GUI package is not a dependency. */
interface GuiTexture extends BaseTexture {
  guiIsReady(): boolean;
  update(): void;
}

const isGui = (texture: BaseTexture): texture is GuiTexture => "guiIsReady" in texture;

/** A canvas or a video is ready only once the game has drawn on it or played it, which may be never. */
const waitsForGame = (texture: BaseTexture) =>
  !isGui(texture) && ("getContext" in texture || "video" in texture) && !texture.isReady();

const isSettled = (texture: BaseTexture | null) =>
  !texture || texture.isReady() || texture.loadingError || waitsForGame(texture);

const DRAWABLE = [
  "meshes",
  "lights",
  "textures",
  "particleSystems",
  "cameras",
  "layers",
  "effectLayers",
  "spriteManagers",
] as const;

type Drawables = { [Name in (typeof DRAWABLE)[number]]: NonNullable<Scene[Name]> };

/** Babylon adds to the end of a list, so what follows the last of the former items is new. */
function gainedSince(former: readonly object[], list: readonly object[]): object[] {
  let kept = 0;
  for (const item of former) if (list[kept] === item) kept++;
  return list.slice(kept);
}

/** What a host gains from now on. */
export class NewObjects {
  readonly #before: (readonly object[])[];

  /** @param entered Scenes that were compiled before their setups, which may have changed the lights. */
  constructor(
    private readonly host: Scene,
    private readonly entered: readonly SceneContent[],
  ) {
    this.#before = DRAWABLE.map((name) => [...(host[name] ?? [])]);
  }

  get #gained(): Drawables {
    const lists = DRAWABLE.map((name, at) => [name, gainedSince(this.#before[at]!, this.host[name] ?? [])]);
    return Object.fromEntries(lists) as Drawables;
  }

  /** The name of a material or texture that a new mesh uses, and that an earlier scene has taken with it. */
  findEndedResource(): string | undefined {
    return this.#gained.meshes.flatMap(resourcesOf).find(hasEndedWithItsScene)?.name;
  }

  /** Waits until a frame would draw all of it. If that takes too long, gives the name of something that is not ready. */
  async waitUntilDrawableAsync(options: DrawableOptions): Promise<string | undefined> {
    const { host } = this;
    if (isHeadless(host)) return undefined;
    const engine = host.getEngine();
    const slicer = new TimeSlicer(options.budgetMs);
    const sparePassId = options.leaving.length > 0 ? engine.createRenderPassId("Warm-up") : undefined;
    try {
      let fewestWaiting = Infinity;
      const patience = new Patience(PATIENCE_MS);
      while (options.isWanted()) {
        const waiting = await this.#findWaitingAsync(this.#checks(options, sparePassId), options, slicer);
        if (waiting.length < fewestWaiting) patience.renew();
        fewestWaiting = Math.min(fewestWaiting, waiting.length);
        if (waiting.length === 0 || patience.hasRunOut()) return waiting[0]?.label;
        await delay(PAUSE_MS).then(nextTask);
      }
      return undefined;
    } finally {
      if (sparePassId !== undefined) engine.releaseRenderPassId(sparePassId);
    }
  }

  /** Every check is asked, because asking is what starts a shader compiling. */
  async #findWaitingAsync(checks: Check[], options: DrawableOptions, slicer: TimeSlicer): Promise<Check[]> {
    const { host } = this;
    const engine = host.getEngine();
    const waiting: Check[] = [];
    host.incrementRenderId();
    for (const check of checks) {
      const currentRenderPassId = host.activeCamera?.renderPassId ?? engine.currentRenderPassId;
      if (withOverride(engine, { currentRenderPassId }, () => check.isReady()) === false) waiting.push(check);
      if (!slicer.isSpent) continue;
      await slicer.pauseIfSpent();
      if (!options.isWanted()) return [];
    }
    return waiting;
  }

  #checks({ leaving, importing }: DrawableOptions, sparePassId: number | undefined): Check[] {
    const { host } = this;
    const gained = this.#gained;
    const isLoading = (content: SceneContent) => AutomaticOwnership.of(host).isLoadingFor(content);
    const always = [{ label: "a file that its setup asked for", isReady: () => !importing.some(isLoading) }];
    if (Object.values(gained).every((list) => list.length === 0)) return always;

    const ofEntered = this.entered.flatMap(({ container }) => container.meshes);
    const ours = [...gained.meshes, ...ofEntered].filter((mesh) => mesh.isEnabled() && mesh.isVisible);
    const meshes = [...new Set(ours.map(sourceOf))].filter(drawsItself).filter(canBecomeReady);
    const lights: Light[] = host.lights.filter((light) => !leavesWith(leaving, light));
    const { textures } = gained;
    return [
      ...named("GUI", textures.filter(isGui), guiIsReady),
      ...named("mesh", meshes, (mesh) =>
        sparePassId === undefined ? meshIsReady(mesh) : isReadyUnder(mesh, lights, sparePassId),
      ),
      ...named(
        "particle system",
        gained.particleSystems,
        (system) => !canBeDrawn(system) || !host.particleSystems.includes(system) || system.isReady(),
      ),
      ...named("post-process of the camera", host.activeCamera && [host.activeCamera], (own) => own.isReady(true)),
      ...named("layer", gained.layers, (layer) => !layer.texture?.isReady() || layer.isReady()),
      ...named("layer's texture", gained.layers, (layer) => isSettled(layer.texture)),
      ...named("layer", gained.effectLayers, (layer) => effectLayerIsReady(layer, meshes, host)),
      ...named("sprite manager", gained.spriteManagers as SpriteManager[], spritesAreReady),
      ...named("mirror or probe", textures.filter(drawsOtherMeshes), (target) => target.isReadyForRendering()),
      ...named("picture behind glass", glassTargetOf(host), (target) => target.isReadyForRendering()),
      ...always,
    ];
  }
}

function glassTargetOf(host: Scene): RenderTargetTexture[] {
  const target = transmissionTargetOf(host);
  return target && host.meshes.some((mesh) => isGlass(mesh.material)) && host.meshes.every(canBecomeReady)
    ? [target]
    : [];
}

const sourceOf = (mesh: AbstractMesh) => (mesh as { sourceMesh?: AbstractMesh }).sourceMesh ?? mesh;

const resourcesOf = ({ material }: AbstractMesh) => (material ? [material, ...material.getActiveTextures()] : []);

const canBecomeReady = (mesh: AbstractMesh) =>
  !mesh.material?.getActiveTextures().some(waitsForGame) && !resourcesOf(mesh).some(hasEndedWithItsScene);

/** Shadow maps are asked with their meshes, and a layer's targets with the layer. */
const drawsOtherMeshes = (texture: BaseTexture): texture is RenderTargetTexture =>
  "mirrorPlane" in texture || (texture.isRenderTarget && texture.isCube && "renderList" in texture);

/** Older versions of Babylon cannot tell whether a manager's shader is ready. */
const spritesAreReady = (sprites: SpriteManager) =>
  sprites.texture?.isReady() ? (sprites.isReady?.() ?? true) : isSettled(sprites.texture);

/** A GUI is first uploaded in a frame, and an unseen host draws none. */
function guiIsReady(gui: GuiTexture): boolean {
  if (gui.getInternalTexture() && !gui.isReady()) gui.update();
  return !gui.getInternalTexture() || gui.guiIsReady();
}
