// What a scene's code can change in its host, and in the host's physics engine.
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { IPhysicsEngine } from "@babylonjs/core/Physics/IPhysicsEngine.js";
import type { IPhysicsEnginePluginV2 } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import type { Scene } from "@babylonjs/core/scene.js";
import {
  afterCall,
  followField,
  intercept,
  interceptAssignment,
  type Method,
  type PropertyHome,
  type Undo,
  undoAll,
} from "../../common/intercept.js";
import { FIELDS, inputManagerOf, physicsEngineFor, sortFunctionsOf } from "../babylon/host.js";

export interface Setting {
  read(host: Scene): unknown;
  write(host: Scene, value: unknown): void;
  /** Has each change go through a function, which makes it by calling what it is given. */
  watch(host: Scene, around: (change: () => unknown) => unknown): Undo;
}

const words = (text: string) => text.trim().split(/\s+/);

/** The setter of `performancePriority` changes several of the others, so it is restored before them. */
const OF_HOST = words(`
  performancePriority autoClear autoClearDepthAndStencil clearColor ambientColor useRightHandedSystem metadata
  environmentTexture environmentIntensity iblIntensity fogEnabled fogMode fogColor fogStart fogEnd fogDensity
  gravity collisionsEnabled physicsEnabled animationsEnabled animationTimeScale animationPropertiesOverride
  useConstantAnimationDeltaTime getDeterministicFrameTime shadowsEnabled lightsEnabled texturesEnabled skeletonsEnabled
  particlesEnabled spritesEnabled lensFlaresEnabled postProcessesEnabled renderTargetsEnabled probesEnabled
  proceduralTexturesEnabled forceWireframe forcePointsCloud skipFrustumClipping blockMaterialDirtyMechanism frameGraph
  customLODSelector customRenderFunction dispatchAllSubMeshesOfActiveMeshes blockfreeActiveMeshesAndRenderingGroups
  defaultMaterial defaultCameraLayerMask defaultRenderableLayerMask useDelayedTextureLoading
  clipPlane clipPlane2 clipPlane3 clipPlane4 clipPlane5 clipPlane6
  actionManager activeCameras cameraToUseForPointers hoverCursor defaultCursor doNotHandleCursors
  onPointerDown onPointerMove onPointerUp onPointerPick pointerDownPredicate pointerMovePredicate pointerUpPredicate
  pointerMoveTrianglePredicate pointerDownTrianglePredicate pointerUpTrianglePredicate
  pointerDownFastCheck pointerMoveFastCheck pointerUpFastCheck
  skipPointerDownPicking skipPointerMovePicking skipPointerUpPicking constantlyUpdateMeshUnderPointer
  preventDefaultOnPointerDown preventDefaultOnPointerUp
`);

/** A host has these only once their modules are imported. */
const OF_MODULES = words(`
  useOrderIndependentTransparency forceShowBoundingBoxes
  audioEnabled headphone audioListenerPositionProvider audioListenerRotationProvider audioPositioningRefreshRate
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

/** The object that has some settings. */
interface Holder {
  of(host: Scene): object | null | undefined;
  follow(host: Scene, watch: (holder: object) => Undo): Undo;
}

const fixed = (of: (host: Scene) => object): Holder => ({ of, follow: (host, watch) => watch(of(host)) });

const HOST = fixed((host) => host);
const IMAGE_PROCESSING = fixed((host) => host.imageProcessingConfiguration);
const COLOR_CURVES: Holder = {
  of: (host) => host.imageProcessingConfiguration.colorCurves,
  follow: (host, watch) => followField(host.imageProcessingConfiguration, "colorCurves", watch),
};
const PHYSICS: Holder = {
  of: physicsEngineFor,
  follow: (host, watch) => followField(host, FIELDS.physicsEngine, watch),
};
const PHYSICS_PLUGIN: Holder = {
  of: (host) => physicsEngineFor(host)?.getPhysicsPlugin(),
  follow: (host, watch) => PHYSICS.follow(host, (engine) => watch((engine as IPhysicsEngine).getPhysicsPlugin()!)),
};

function property(holder: Holder, name: string, home?: PropertyHome): Setting {
  return {
    read: (host): unknown => Reflect.get(holder.of(host) ?? {}, name),
    write: (host, value) => void Reflect.set(holder.of(host) ?? {}, name, value),
    watch: (host, around) =>
      holder.follow(host, (target) =>
        interceptAssignment(target, name, (set, value) => around(() => set(value)), home),
      ),
  };
}

/**
 * A setting that a method changes.
 * @param argumentsNow Gives the arguments that would leave it as it is.
 */
function method<Target>(
  holder: Holder,
  name: string,
  argumentsNow: (target: Target) => unknown[],
  group?: number,
): Setting {
  const leading = group === undefined ? [] : [group];
  return {
    read: (host) =>
      name in (holder.of(host) ?? {}) ? new Arguments(argumentsNow(holder.of(host) as Target)) : undefined,
    write(host, value) {
      const target = holder.of(host);
      if (target && value)
        Reflect.apply(Reflect.get(target, name) as Method, target, [...leading, ...(value as Arguments).values]);
    },
    watch: (host, around) =>
      holder.follow(host, (target) =>
        name in target ? intercept(target, name, (call, ...values) => around(() => call(...values))) : () => {},
      ),
  };
}

class Arguments {
  constructor(readonly values: readonly unknown[]) {}
}

export const isSameValue = (first: unknown, second: unknown): boolean =>
  first instanceof Arguments && second instanceof Arguments
    ? first.values.every((value, at) => Object.is(value, second.values[at]))
    : Object.is(first, second);

const named = (prefix: string, holder: Holder, names: readonly string[], home?: PropertyHome) =>
  names.map((name): [string, Setting] => [prefix + name, property(holder, name, home)]);

function ofRenderingGroup(group: number): [string, Setting][] {
  const clearing = (host: Scene) => {
    const { autoClear, depth, stencil } = host.getAutoClearDepthStencilSetup(group);
    return [autoClear, depth, stencil];
  };
  return [
    [`clearing of group ${group}`, method(HOST, "setRenderingAutoClearDepthStencil", clearing, group)],
    [
      `order of group ${group}`,
      method(HOST, "setRenderingOrder", (host: Scene) => sortFunctionsOf(host, group), group),
    ],
  ];
}

const velocityLimitsOf = (plugin: IPhysicsEnginePluginV2) => [
  plugin.getMaxLinearVelocity(),
  plugin.getMaxAngularVelocity(),
];

/** A plugin has no getter for this, and does not tell its engine when a game sets it directly. */
const pluginGravities = new WeakMap<object, Vector3>();
const PLUGIN_GRAVITY = method(PHYSICS_PLUGIN, "setGravity", (plugin: object) => [pluginGravities.get(plugin)]);

function watchPluginGravity(host: Scene, around: (change: () => unknown) => unknown): Undo {
  const remember = (plugin: object) => {
    pluginGravities.set(plugin, physicsEngineFor(host)!.gravity.clone());
    return afterCall(plugin, "setGravity", (gravity: Vector3) => pluginGravities.set(plugin, gravity.clone()));
  };
  return undoAll([PHYSICS_PLUGIN.follow(host, remember), PLUGIN_GRAVITY.watch(host, around)]);
}

/** In the order in which they are restored. Those of the host itself go by their own names. */
export const SETTINGS = new Map<string, Setting>([
  ...named("", HOST, OF_HOST),
  ...named("", HOST, OF_MODULES, "module"),
  ...named("image processing ", IMAGE_PROCESSING, OF_IMAGE_PROCESSING),
  ...named("color curves ", COLOR_CURVES, OF_COLOR_CURVES),
  ...[0, 1, 2, 3].flatMap(ofRenderingGroup),
  [
    "lists kept between frames",
    property(
      fixed((host) => host.renderingManager),
      "maintainStateBetweenFrames",
    ),
  ],
  // Babylon has no way to take an octree away again.
  ["octree", property(HOST, FIELDS.octree)],
  // These two are undone in one direction only, since the other would leave the next level unplayable.
  ["frozen", { ...property(HOST, FIELDS.areMeshesFrozen), write: (host, was) => was || host.unfreezeActiveMeshes() }],
  [
    "input",
    { ...property(fixed(inputManagerOf), FIELDS.takesInput), write: (host, was) => was && host.attachControl() },
  ],
  [
    // Babylon notes the URL of every import, and forgets none.
    "number of imported files",
    {
      ...method(
        fixed((host) => host.importedMeshesFiles),
        "push",
        () => [],
      ),
      read: (host) => host.importedMeshesFiles.length,
      write: (host, count) => void host.importedMeshesFiles.splice(count as number),
    },
  ],
  [
    "physics gravity",
    {
      ...property(PHYSICS, "gravity"),
      write: (host, value) => value && physicsEngineFor(host)?.setGravity(value as Vector3),
    },
  ],
  ["gravity of the physics plugin", { ...PLUGIN_GRAVITY, watch: watchPluginGravity }],
  ["physics sub-step", method(PHYSICS, "setSubTimeStep", (engine: IPhysicsEngine) => [engine.getSubTimeStep()])],
  ["physics step", method(PHYSICS_PLUGIN, "setTimeStep", (plugin: IPhysicsEnginePluginV2) => [plugin.getTimeStep()])],
  ["physics speed limits", method(PHYSICS_PLUGIN, "setVelocityLimits", velocityLimitsOf)],
]);

/** The colours and vectors, which games change in place as often as they replace them. */
export const CHANGED_IN_PLACE = [
  ...words("clearColor ambientColor fogColor gravity"),
  ...["image processing vignetteColor", "physics gravity"],
];
