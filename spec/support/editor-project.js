// An export of Babylon Editor 5, written by hand, with one of each thing that its loader reads.
import { quarters } from "./gltf-builder.js";
import { wav } from "./media-files.js";
import { camera, light, material, mesh, node, png, quad } from "./scene-files.js";

export const script = (key, values = {}, enabled = true) => ({
  key: `scripts/${key}.ts`,
  enabled,
  values: Object.fromEntries(Object.entries(values).map(([name, [type, value]]) => [name, { type, value }])),
});

export const aggregate = (type, motionType, more = {}) => ({
  shape: { type, density: 500 },
  body: { motionType },
  massProperties: { mass: 1 },
  material: { friction: 0.4, restitution: 0.1 },
  ...more,
});

const texture = (name) => ({
  name,
  url: name,
  coordinatesIndex: 0,
  invertY: true,
  metadata: { baseSize: { width: 8, height: 8 } },
});

/** A cube of side 2, which a body can be fitted to. */
export const cube = (id, more = {}) => {
  const { positions, indices } = quad();
  const behind = positions.map((value, at) => (at % 3 === 2 ? 2 : value));
  const twice = (values) => [...values, ...values];
  const { normals, uvs } = quad();
  const shape = {
    positions: [...positions, ...behind],
    normals: twice(normals),
    uvs: twice(uvs),
    indices: [...indices, ...indices.map((at) => at + 4)],
  };
  return node(id, { ...shape, metadata: {}, ...more });
};

export const PIPELINE = {
  ...{
    samples: 1,
    fxaaEnabled: false,
    imageProcessingEnabled: true,
    exposure: 1.4,
    contrast: 1.2,
    fromLinearSpace: true,
  },
  ...{ toneMappingEnabled: true, toneMappingType: 1, ditheringEnabled: false, ditheringIntensity: 0 },
  ...{
    vignetteEnabled: true,
    vignetteColor: [0, 0, 1, 1],
    vignetteWeight: 2,
    colorCurvesEnabled: true,
    globalSaturation: -30,
  },
  ...{ bloomEnabled: false, bloomThreshold: 0.9, bloomWeight: 0.2, bloomScale: 0.5, bloomKernel: 8 },
  ...{
    sharpenEnabled: false,
    sharpenEdgeAmount: 0.3,
    sharpenColorAmount: 1,
    grainEnabled: false,
    grainIntensity: 0,
    grainAnimated: false,
  },
  ...{
    depthOfFieldEnabled: false,
    depthOfFieldBlurLevel: 0,
    lensSize: 50,
    fStop: 1.4,
    focusDistance: 2000,
    focalLength: 50,
  },
};

export const EFFECTS = {
  ssao2RenderingPipeline: {
    ...{ radius: 1, totalStrength: 1, samples: 4, maxZ: 100, minZAspect: 0.2, epsilon: 0.02, textureSamples: 1 },
    ...{ bypassBlur: true, bilateralSamples: 2, bilateralSoften: 0, bilateralTolerance: 0, expensiveBlur: false },
  },
  vlsPostProcess: {
    meshId: "wall",
    exposure: 0.3,
    decay: 0.9,
    weight: 0.5,
    density: 0.9,
    invert: true,
    useCustomMeshPosition: false,
    customMeshPosition: [0, 0, 0],
  },
  ssrRenderingPipeline: {
    ...{
      samples: 1,
      step: 4,
      thickness: 1,
      strength: 1,
      reflectionSpecularFalloffExponent: 1,
      maxSteps: 4,
      maxDistance: 10,
    },
    ...{
      roughnessFactor: 0.2,
      reflectivityThreshold: 0.04,
      blurDispersionStrehgth: 0,
      blurDownsample: 0,
      selfCollisionNumSkip: 1,
    },
    ...{ ssrDownsample: 0, backfaceDepthTextureDownsample: 0 },
  },
  motionBlurPostProcess: { isObjectBased: true, motionStrength: 1, motionBlurSamples: 4 },
  defaultRenderingPipeline: { ...PIPELINE, depthOfFieldEnabled: true, bloomEnabled: true, glowLayerEnabled: true },
  taaRenderingPipeline: {
    factor: 0.05,
    samples: 1,
    clampHistory: false,
    reprojectHistory: false,
    disableOnCameraMove: true,
  },
};

const LISTS = { morphTargetManagers: [], transformNodes: [], sounds: [] };

/** A lit wall that is seen through these effects. */
export const withEffects = (effects) => ({
  ...LISTS,
  activeCameraID: "eye",
  cameras: [camera("eye", { metadata: {} })],
  lights: [light("sky", { metadata: {} })],
  materials: [material("tiles", { diffuseTexture: texture("assets/tiles.png") })],
  meshes: [mesh("wall", { materialId: "tiles", metadata: {} })],
  metadata: { rendering: [{ cameraId: "eye", ...effects }] },
});

const sprite = (name, position, more = {}) => ({
  ...{
    name,
    position,
    color: [1, 1, 1, 1],
    width: 1.5,
    height: 1.5,
    angle: 0,
    cellIndex: 1,
    isVisible: true,
    invertU: false,
    invertV: false,
  },
  ...more,
});

const frame = (x) => ({
  frame: { x, y: 0, w: 4, h: 4 },
  spriteSourceSize: { x: 0, y: 0, w: 4, h: 4 },
  sourceSize: { w: 4, h: 4 },
});

const gui = (name, left) => ({
  name,
  guiType: "fullscreen",
  content: {
    root: {
      className: "Container",
      name: "root",
      children: [
        { className: "Rectangle", name, width: "40px", height: "40px", background: "orange", left, top: "-160px" },
      ],
    },
  },
});

/** A colour table that swaps red and blue. */
const SWAPPING_TABLE = [
  "0 1023",
  ...Array.from({ length: 8 }, (_, at) => [1, 2, 4].map((bit) => (at & bit ? 4095 : 0)).join(" ")),
].join("\n");

const PLAYER_VALUES = {
  speed: ["number", 3],
  title: ["string", "Ann"],
  tint: ["color3", [1, 0, 1]],
  offset: ["vector3", [1, 2, 3]],
  friend: ["entity", "ground"],
  hum: ["entity", "hum-id"],
  badge: ["texture", texture("assets/badge.png")],
  rules: ["asset", "assets/rules.json"],
  paint: ["asset", "assets/paint.material"],
  hud: ["asset", "assets/hud.gui"],
  crate: ["asset", "assets/props/crate.scene"],
};

const level = (particleSet) => ({
  activeCameraID: "eye",
  physicsEnabled: true,
  physicsEngine: "HavokPlugin",
  physicsGravity: [0, -981, 0],
  metadata: {
    physicsGravity: [0, -50, 0],
    scripts: [script("functions")],
    rendering: [
      {
        cameraId: "eye",
        ssao2RenderingPipeline: null,
        defaultRenderingPipeline: {
          ...PIPELINE,
          colorGradingEnabled: true,
          colorGradingTexture: { customType: "BABYLON.ColorGradingTexture", name: "assets/swap.3dl", level: 0.5 },
        },
      },
    ],
  },
  cameras: [camera("eye", { position: [0, 0, -16], metadata: { scripts: [script("plain")] } })],
  lights: [
    light("sky", { intensity: 0.4, metadata: {} }),
    light("sun", {
      type: 1,
      direction: [0.4, -0.3, 1],
      position: [-4, 3, -10],
      range: 1000,
      metadata: { refreshRate: 1, scripts: [script("plain")] },
    }),
  ],
  shadowGenerators: [{ lightId: "sun", mapSize: 512, bias: 0.001, renderList: [] }],
  materials: [material("tiles", { diffuseTexture: texture("assets/tiles.png") }), material("plain")],
  sounds: [{ name: "hum", id: "hum-id", url: "assets/hum.wav" }],
  morphTargetManagers: [
    {
      id: 1,
      meshId: "flag",
      targets: [
        {
          name: "wide",
          id: "wide",
          influence: 1,
          delayLoadingFile: "level/morphTargets/wide.bin",
          positionsCount: 12,
          positionsOffset: 8,
        },
      ],
    },
  ],
  transformNodes: [
    node("scenery", { metadata: { isStaticGroup: true, scripts: [script("plain"), script("player", {}, false)] } }),
    node("coins", {
      isSpriteManager: true,
      metadata: { scripts: [script("purse")] },
      spriteManager: {
        ...{ textureUrl: "assets/sheet.png", cellWidth: 4, cellHeight: 4, fogEnabled: false },
        sprites: [sprite("coin", [-8, 4, 0], { uniqueId: 9001, metadata: { scripts: [script("plain")] } })],
      },
    }),
    node("gems", {
      ...{ isSpriteManager: true, atlasJsonRelativePath: "assets/atlas/atlas.json", metadata: {} },
      spriteManager: { sprites: [sprite("gem", [-6, 4, 0], { cellIndex: 0, cellRef: "second", uniqueId: 9002 })] },
    }),
    node("tiles", {
      ...{ isSpriteMap: true, atlasJsonRelativePath: "assets/atlas/atlas.json", position: [7, 3, 0], metadata: {} },
      options: { layerCount: 1, stageSize: [4, 2], outputSize: [4, 2] },
      tiles: [
        { layer: 0, tile: 1, position: { x: 0, y: 0 }, repeatCount: { x: 1, y: 0 }, repeatOffset: { x: 1, y: 0 } },
      ],
    }),
  ],
  meshes: [
    mesh("wall", {
      parentId: "scenery",
      position: [0, 0, 3],
      scaling: [5, 5, 1],
      materialId: "tiles",
      receiveShadows: true,
      metadata: {},
    }),
    cube("ground", {
      position: [0, -5, 0],
      scaling: [9, 0.5, 1],
      materialId: "plain",
      metadata: { physicsAggregate: aggregate(3, 0) },
    }),
    cube("player", {
      materialId: "plain",
      metadata: {
        physicsAggregate: aggregate(3, 2, {
          massProperties: { mass: 3, inertia: [1, 2, 3], centerOfMass: [0, 0.5, 0] },
        }),
        scripts: [script("player", PLAYER_VALUES)],
      },
      instances: [
        node("twin", {
          position: [3, 0, 0],
          metadata: { physicsAggregate: aggregate(0, 1), scripts: [script("plain")] },
        }),
      ],
    }),
    mesh("flag", { position: [-7, 0, 0], materialId: "plain", morphTargetManagerId: 1, metadata: {} }),
    node("chimney", {
      position: [0, 900, 0],
      metadata: {},
      isNodeParticleSystemMesh: true,
      nodeParticleSystemSet: particleSet,
    }),
  ],
});

const widened = new Float32Array([0, 0, ...quad().positions.map((value, at) => (at % 3 === 0 ? value * 2 : value))]);

/** @param particleSet A serialized node particle set whose image is "assets/spark.png". */
export const editorProject = (particleSet) => ({
  "level.babylon": level(particleSet),
  "crate.babylon": {
    ...LISTS,
    materials: [material("wood", { diffuse: [0.6, 0.3, 0] })],
    meshes: [
      cube("crate", {
        position: [7, -2, 0],
        materialId: "wood",
        metadata: { physicsAggregate: aggregate(3, 0), scripts: [script("plain")] },
      }),
    ],
    metadata: { scripts: [script("functions")] },
  },
  "level/morphTargets/wide.bin": Buffer.from(widened.buffer),
  "assets/tiles.png": quarters(),
  "assets/badge.png": png([255, 0, 255]),
  "assets/paint.png": png([0, 255, 255]),
  "assets/spark.png": png([255, 255, 0]),
  "assets/sheet.png": quarters(),
  "assets/atlas/cells.png": quarters(),
  "assets/atlas/atlas.json": {
    frames: { first: frame(0), second: frame(4) },
    meta: { image: "cells.png", size: { w: 8, h: 8 } },
  },
  "assets/swap.3dl": SWAPPING_TABLE,
  "assets/hum.wav": wav(),
  "assets/rules.json": { lives: 3 },
  "assets/paint.material": material("paint", {
    customType: "BABYLON.StandardMaterial",
    diffuseTexture: texture("assets/paint.png"),
  }),
  "assets/hud.gui": gui("hud", "-40px"),
  "assets/menu.gui": gui("menu", "40px"),
});
