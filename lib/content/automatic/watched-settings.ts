import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { setSelectionOctree, switchesOf } from "../babylon/host.js";
import { restored, type SavedValue } from "../host/setting-layers.js";
import { physicsEngineOf } from "./physics.js";

const words = (text: string) => text.trim().split(/\s+/);

/** The setter of `performancePriority` changes several of the others, so it is restored before them. */
const OF_HOST = words(`
  performancePriority autoClear autoClearDepthAndStencil clearColor ambientColor useRightHandedSystem metadata
  environmentTexture environmentIntensity iblIntensity fogEnabled fogMode fogColor fogStart fogEnd fogDensity
  gravity collisionsEnabled physicsEnabled animationsEnabled animationTimeScale animationPropertiesOverride
  useConstantAnimationDeltaTime shadowsEnabled lightsEnabled texturesEnabled skeletonsEnabled particlesEnabled
  spritesEnabled lensFlaresEnabled postProcessesEnabled renderTargetsEnabled probesEnabled proceduralTexturesEnabled
  forceWireframe forcePointsCloud skipFrustumClipping blockMaterialDirtyMechanism frameGraph
  useOrderIndependentTransparency customLODSelector
  clipPlane clipPlane2 clipPlane3 clipPlane4 clipPlane5 clipPlane6
  actionManager activeCameras cameraToUseForPointers hoverCursor defaultCursor doNotHandleCursors
  onPointerDown onPointerMove onPointerUp onPointerPick pointerDownPredicate pointerMovePredicate pointerUpPredicate
  skipPointerDownPicking skipPointerMovePicking skipPointerUpPicking constantlyUpdateMeshUnderPointer
  preventDefaultOnPointerDown preventDefaultOnPointerUp
`);

/** `applyByPostProcess` is left to the pipelines, which set it for as long as they last. */
const OF_IMAGE_PROCESSING = words(`
  isEnabled exposure contrast toneMappingEnabled toneMappingType colorCurves colorCurvesEnabled
  colorGradingTexture colorGradingEnabled colorGradingWithGreenDepth colorGradingBGR ditheringEnabled ditheringIntensity
  vignetteEnabled vignetteBlendMode vignetteColor vignetteWeight vignetteStretch vignetteCenterX vignetteCenterY
  vignetteCameraFov whiteBalanceEnabled temperature tint skipFinalColorClamp
`);

const OF_COLOR_CURVES = ["global", "highlights", "midtones", "shadows"].flatMap((range) =>
  ["Hue", "Density", "Exposure", "Saturation"].map((property) => range + property),
);

interface Setting {
  read(host: Scene): unknown;
  write(host: Scene, value: unknown): void;
}

function propertiesOf(prefix: string, holderOf: (host: Scene) => object | null, names: readonly string[]) {
  return names.map((name): [string, Setting] => [
    prefix + name,
    {
      read: (host): unknown => Reflect.get(holderOf(host) ?? {}, name),
      write: (host, value) => void Reflect.set(holderOf(host) ?? {}, name, value),
    },
  ]);
}

function clearingOfRenderingGroup(group: number): [string, Setting] {
  const flags = ["autoClear", "depth", "stencil"] as const;
  return [
    `clearing of rendering group ${group}`,
    {
      // As text, so that equal flags compare as equal.
      read: (host) => flags.filter((flag) => host.getAutoClearDepthStencilSetup(group)[flag]).join(),
      write(host, value) {
        const [autoClear, depth, stencil] = flags.map((flag) => String(value).includes(flag));
        host.setRenderingAutoClearDepthStencil(group, autoClear!, depth, stencil);
      },
    },
  ];
}

/** The settings that a defined scene's changes are undone for. Those of the host itself go by their own names. */
const SETTINGS = new Map<string, Setting>([
  ...propertiesOf("", (host) => host, OF_HOST),
  ...propertiesOf("image processing ", (host) => host.imageProcessingConfiguration, OF_IMAGE_PROCESSING),
  ...propertiesOf("color curves ", (host) => host.imageProcessingConfiguration.colorCurves, OF_COLOR_CURVES),
  [
    // Babylon notes the URL of every import, and forgets none.
    "number of imported files",
    {
      read: (host) => host.importedMeshesFiles.length,
      write: (host, count) => void host.importedMeshesFiles.splice(count as number),
    },
  ],
  ...[0, 1, 2, 3].map(clearingOfRenderingGroup),
  ["octree", { read: (host) => host.selectionOctree, write: setSelectionOctree }],
  ["audio", { read: (host) => switchesOf(host).playsAudio, write: (host, value) => (host.audioEnabled = !!value) }],
  // These two are undone in one direction only, since the other would leave the next level unplayable.
  [
    "frozen",
    { read: (host) => switchesOf(host).areMeshesFrozen, write: (host, was) => was || host.unfreezeActiveMeshes() },
  ],
  ["input", { read: (host) => switchesOf(host).takesInput, write: (host, was) => was && host.attachControl() }],
  [
    "physics gravity",
    {
      read: (host) => physicsEngineOf(host)?.gravity,
      write: (host, value) => value && physicsEngineOf(host)?.setGravity(value as Vector3),
    },
  ],
]);

interface Numbers {
  clone(): Numbers;
  equals(other: unknown): boolean;
}

/** Colours and vectors, which games change in place as often as they replace them. */
const isNumbers = (value: unknown): value is Numbers =>
  typeof value === "object" && !!value && "asArray" in value && "equals" in value;

const save = (value: unknown): SavedValue => ({ value, copy: isNumbers(value) ? value.clone() : undefined });

/** Finds which settings of a host have changed since it last looked. */
export class WatchedSettings {
  readonly #last = new Map<string, SavedValue>();

  constructor(private readonly host: Scene) {
    for (const [key, setting] of SETTINGS) this.#last.set(key, save(setting.read(host)));
  }

  /** Each changed setting, with what it was. */
  takeChanges(): [key: string, before: SavedValue][] {
    const changes: [string, SavedValue][] = [];
    for (const [key, setting] of SETTINGS) {
      const value = setting.read(this.host);
      const before = this.#last.get(key)!;
      if (Object.is(value, before.value) && (!isNumbers(value) || value.equals(before.copy))) continue;
      this.#last.set(key, save(value));
      changes.push([key, before]);
    }
    return changes;
  }
}

export function restoreSettings(host: Scene, values: ReadonlyMap<string, SavedValue>): void {
  for (const [key, setting] of SETTINGS) {
    const saved = values.get(key);
    if (saved) setting.write(host, restored(saved));
  }
}
