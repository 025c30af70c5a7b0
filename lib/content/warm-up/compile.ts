import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { delay } from "../../common/abort.js";
import { override } from "../../common/override.js";
import { Patience } from "../../common/patience.js";
import { nextTask, type TimeSlicer } from "../../common/time-slicer.js";
import { assumeImageProcessingByPostProcess } from "../babylon/effects.js";
import { isHeadless } from "../babylon/host.js";
import { keepShaders } from "../babylon/meshes.js";
import { HostIsolation } from "../lifecycle/isolation.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import { type Check, checksOf, glassChecks, stayingChecks } from "./checks.js";
import { type Conditions, conditionsOf, type NextHostState, signatureOf, standInCamera } from "./conditions.js";
import { OffscreenDraw } from "./offscreen-draw.js";

/** How long nothing may become ready before the rest is given up: a shader's file may never come. */
const PATIENCE_MS = 20_000;

interface Hooks {
  /** Ends when every image is uploaded. */
  readonly textures: Promise<unknown>;
  onProgress(fraction: number): void;
  onStuck(message: string): void;
}

const compiledUnder = new WeakMap<SceneContent, string>();

/** Compiles the shaders of the first frame without showing anything, a slice at a time. */
export async function compileAsync(
  host: Scene,
  entering: readonly SceneContent[],
  nextState: NextHostState,
  slicer: TimeSlicer,
  hooks?: Hooks,
): Promise<void> {
  if (isHeadless(host)) return;
  const conditions = conditionsOf(host, entering, nextState);
  for (const content of entering) {
    const moreChecks = () => [
      ...glassChecks(content, nextState.leaving),
      ...(content === entering[0] ? stayingChecks(content, conditions, nextState) : []),
    ];
    await compileOneAsync(content, conditions, moreChecks, slicer, hooks);
  }
}

/** Compiles prefabs for the scenes that they will be copied into. */
export async function compilePrefabsAsync(
  host: Scene,
  prefabs: readonly SceneContent[],
  conditions: Conditions,
  slicer: TimeSlicer,
): Promise<void> {
  // A level with no light is about to get one from its setup, which would make these shaders useless.
  const isLit = conditions.lights.length > 0 || !!conditions.environmentTexture;
  if (isHeadless(host) || !isLit) return;
  for (const prefab of prefabs) if (!prefab.isDisposed) await compileOneAsync(prefab, conditions, () => [], slicer);
}

async function compileOneAsync(
  content: SceneContent,
  conditions: Conditions,
  moreChecks: () => Check[],
  slicer: TimeSlicer,
  hooks?: Hooks,
): Promise<void> {
  const signature = signatureOf(conditions);
  // A load passes hooks, and knows when its own textures have made an earlier pass stale.
  if (content.isEntered || (!hooks && compiledUnder.get(content) === signature)) return;
  const isolation = new HostIsolation(content);
  const offscreen = new OffscreenDraw(content.host);
  const checks = [...checksOf(content, conditions, offscreen), ...moreChecks()];
  const standIn = conditions.camera ? undefined : standInCamera(isolation);
  try {
    await passAllAsync(isolation, checks, conditions, standIn, slicer, hooks);
  } finally {
    content.container.meshes.forEach(keepShaders);
    offscreen.dispose();
    standIn?.dispose();
  }
  compiledUnder.set(content, signature);
}

async function passAllAsync(
  isolation: HostIsolation,
  checks: Check[],
  conditions: Conditions,
  standIn: Camera | undefined,
  slicer: TimeSlicer,
  hooks?: Hooks,
) {
  const { host } = isolation;
  const engine = host.getEngine();
  const { lights, camera, fogMode, environmentTexture } = conditions;
  let pending = checks;
  // Downloads have limits of their own.
  let patience: Patience | undefined;
  const startCounting = () => (patience = new Patience(PATIENCE_MS));
  void (hooks?.textures ?? Promise.resolve()).then(startCounting, startCounting);

  for (let pause = 1; pending.length > 0; pause = Math.min(pause + 1, 16)) {
    const waiting: Check[] = [];
    for (let next = 0; next < pending.length; await slicer.pauseIfSpent()) {
      // With no meshes and materials listed, changing the settings marks none of them as dirty.
      const setting = {
        meshes: [],
        materials: [],
        lights: [...lights],
        activeCamera: camera ?? standIn,
        fogMode,
        environmentTexture,
      };
      const restore = override(engine, { currentRenderPassId: camera?.renderPassId ?? engine.currentRenderPassId });
      const restoreImageProcessing = assumeImageProcessingByPostProcess(host, conditions.processesImageAfterwards);
      const stuck: string[] = [];
      try {
        isolation.run(() => {
          host.incrementRenderId();
          do {
            const check = pending[next++]!;
            const answer = check.isReady();
            if (answer === false) waiting.push(check);
            else if (answer !== true) stuck.push(`${check.label} does not compile: ${answer}`);
          } while (next < pending.length && !slicer.isSpent);
        }, setting);
      } finally {
        restoreImageProcessing();
        restore();
      }
      for (const message of stuck) hooks?.onStuck(message);
      hooks?.onProgress((checks.length - (pending.length - next) - waiting.length) / checks.length);
    }
    if (waiting.length < pending.length) patience?.renew();
    pending = waiting;
    if (pending.length === 0) return;
    if (patience?.hasRunOut()) return hooks?.onStuck(`${pending[0]!.label} never became ready.`);
    // Babylon has no event for this. The task in between keeps a hidden tab from slowing the timer to once a minute.
    await delay(pause).then(nextTask);
  }
}
